"""The fields of 12.1.2 (a) to (p), and a currency."""

from ccass.core import parse
from ccass.core.accounts import CLEARING_ACCOUNT
from ccass.core.records import Field, Layout
from ccass.core.words import Cause, Payment, Purpose, Side

SI = Layout(
    Field("type", "Instruction type", parse.Choice(Side), required=True),
    Field("counterparty", "Counterparty", parse.participant_id, required=True),
    Field("settlement_date", "Settlement date", parse.date, required=True, aliases=("date",)),
    Field("stock", "Stock code", parse.stock_code, help="Give this or the ISIN."),
    Field("isin", "ISIN", parse.isin),
    Field("quantity", "Quantity", parse.quantity, required=True),
    Field("payment", "Payment instruction", parse.Choice(Payment), required=True),
    Field("amount", "Money value", parse.amount, default=None, help="Needed for DVP."),
    Field("currency", "Currency", parse.currency, help="If blank, the stock's."),
    Field("account", "Stock account", parse.account, default=CLEARING_ACCOUNT, help="If blank, 1."),
    Field("reference", "Internal reference", parse.Text(40), aliases=("ref",)),
    Field("purpose", "Purpose", parse.Choice(Purpose), help="M needs a client account."),
    Field("client_account", "Client account", parse.Text(40)),
    Field("client_name", "Client name", parse.Text(60)),
    Field("remarks", "Remarks", parse.Text(140)),
    Field(
        "linkage",
        "SI linkage reference",
        parse.Text(40),
        help="The same on a receipt and a delivery ties them.",
    ),
    Field(
        "di_required",
        "DI required",
        parse.flag,
        default=False,
        help="On a delivery, keeps it out of the batch runs.",
    ),
    Field(
        "hold",
        "Hold matched SI",
        parse.flag,
        default=False,
        help="It matches, but does not settle.",
    ),
)

_NOT_IN_AN_ISI = {"purpose", "linkage", "hold"}
ISI = Layout(
    *(field for name, field in SI.fields.items() if name not in _NOT_IN_AN_ISI),
    Field(
        "affirmation",
        "With affirmation",
        parse.flag,
        default=False,
        help="Needed for all but a free delivery of your own.",
    ),
)
LAYOUTS: dict[str, Layout] = {Cause.SI: SI, Cause.ISI: ISI}

HIDE = Layout(SI.fields["counterparty"])
DI = Layout(
    Field("account", "Deliver from account", parse.account, default=None, help="If blank, its own.")
)

#: The ISIN only finds the stock.
STORED = tuple(name for name in SI.fields | ISI.fields if name != "isin")
#: What the counterparty must agree with.
MATCHING = ("settlement_date", "stock", "quantity", "payment", "currency", "amount")
#: All that it may see of an SI that is not hidden, and where each is stored.
DISCLOSED = {
    **{name: name for name in ("type", *MATCHING)},
    "stock_name": "stock__name",
    "isin": "stock__isin",
}
