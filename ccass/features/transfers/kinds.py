"""The kinds of transfer, with their fields, rights and windows."""

from dataclasses import dataclass, replace

from ccass.books.accounts.layouts import STOCK_ACCOUNT
from ccass.books.market.layouts import MONEY_CURRENCY, STOCK
from ccass.core import parse, windows
from ccass.core.actors import Right
from ccass.core.language import _
from ccass.core.phrases import in_english
from ccass.core.records import Field, Layout
from ccass.core.windows import Window
from ccass.core.words import Cause, Payment
from ccass.features.transfers.models import Transfer

_FROM = Field("from_account", _("From account"), parse.account, required=True, aliases=("from",))
_TO = Field("to_account", _("To account"), parse.account, required=True, aliases=("to",))
_QUANTITY = Field("quantity", _("Quantity"), parse.quantity, required=True, aliases=("qty",))
_NOTES = (
    Field("reference", _("Internal reference"), parse.Text(40), aliases=("ref",)),
    Field("remarks", _("Remarks"), parse.Text(140)),
)
_MONEY = (
    Field(
        "payment",
        _("Payment instruction"),
        parse.payment,
        default=Payment.FOP,
        help=_("If blank, FOP. DVP is only out of an SSA, and pays its recipient."),
    ),
    Field("amount", _("Money value"), parse.amount_or_zero, default=None, help=_("For DVP.")),
    MONEY_CURRENCY,
)
_NEW_STOCK = Field("new_stock", _("Convert to stock"), parse.stock_code, required=True)

MASS = Window(_("Mass ATI and Mass STI"), key="mass_transfers")
UPLOAD = Window(_("ATI and STI upload"), key="transfer_upload")
DEPOSITS = Window(_("Deposit and withdrawal input"), key="deposits")
#: On a stock's shareholding date, its deposits and withdrawals keep these hours too (6.2 note i).
LAST_REGISTRATION: dict[str, Window] = {
    Cause.DEPOSIT: Window(_("Deposits, on a shareholding date"), key="last_deposit"),
    Cause.WITHDRAWAL: Window(_("Withdrawals, on a shareholding date"), key="last_withdrawal"),
}


@dataclass(frozen=True)
class Kind:
    cause: Cause
    #: Of its numbers.
    prefix: str
    right: Right
    window: Window
    layout: Layout

    @property
    def name(self) -> str:
        """In the API's schema."""
        return str(in_english(self.cause.label))


ATI = Kind(
    Cause.ATI,
    "A",
    Right.ATI_INPUT,
    windows.TRANSFERS,
    Layout(_FROM, _TO, STOCK, _QUANTITY, *_NOTES),
)
STI = Kind(
    Cause.STI,
    "T",
    Right.STI_INPUT,
    windows.TRANSFERS,
    Layout(_FROM, _TO, STOCK, _QUANTITY, *_MONEY, *_NOTES),
)
DEPOSIT = Kind(
    Cause.DEPOSIT,
    "D",
    Right.DEPOSIT_INPUT,
    DEPOSITS,
    Layout(STOCK, _QUANTITY, STOCK_ACCOUNT, *_NOTES),
)
WITHDRAWAL = replace(DEPOSIT, cause=Cause.WITHDRAWAL, prefix="W")
CONVERSION = Kind(
    Cause.CONVERSION,
    "V",
    Right.CONVERSION_INPUT,
    windows.TRANSFERS,
    Layout(STOCK, _QUANTITY, _NEW_STOCK, STOCK_ACCOUNT, *_NOTES),
)
KINDS: dict[str, Kind] = {kind.cause: kind for kind in (ATI, STI, DEPOSIT, WITHDRAWAL, CONVERSION)}


def window_of(transfer: Transfer) -> Window:
    """Return the hours in which a transfer can be authorised, affirmed or deleted."""
    return MASS if transfer.mass else KINDS[transfer.kind].window


#: An ATI, or an STI, for each stock that an account has free.
WHOLE_ACCOUNT = Layout(_FROM, _TO, *_NOTES)
