"""The fields of 12.1.2 (a) to (p), and a currency."""

from ccass.core import parse
from ccass.core.accounts import CLEARING_ACCOUNT
from ccass.core.records import Field, Layout
from ccass.core.words import Payment, Purpose, Side

SI = Layout(
    Field("type", "Instruction type", parse.Choice(Side), required=True),
    Field("counterparty", "Counterparty", parse.participant_id, required=True),
    Field("settlement_date", "Settlement date", parse.date, required=True),
    Field("stock", "Stock code", parse.stock_code, help="Give this or the ISIN."),
    Field("isin", "ISIN", parse.isin),
    Field("quantity", "Quantity", parse.quantity, required=True),
    Field("payment", "Payment instruction", parse.Choice(Payment), required=True),
    Field("amount", "Money value", parse.amount, default=None, help="Needed for DVP."),
    Field("currency", "Currency", parse.currency, help="If blank, the stock's."),
    Field("account", "Stock account", parse.account, default=CLEARING_ACCOUNT, help="If blank, 1."),
    Field("reference", "Internal reference", parse.Text(40)),
    Field("purpose", "Purpose", parse.Choice(Purpose)),
    Field("client_account", "Client account", parse.Text(40), help="Needed for purpose M."),
    Field("client_name", "Client name", parse.Text(60)),
    Field("remarks", "Remarks", parse.Text(140)),
    Field("linkage", "SI linkage reference", parse.Text(40), help="Not available: leave it blank."),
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

#: The ISIN only finds the stock.
STORED = tuple(name for name in SI.fields if name not in {"isin", "linkage"})
#: What the counterparty must agree with, and so may see.
MATCHING = ("settlement_date", "stock", "quantity", "payment", "currency", "amount")
