"""The columns of a firm's own files, and the fields of the desk's inputs."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal

from ccass.books.accounts.layouts import STOCK_ACCOUNT
from ccass.books.market.layouts import STOCK
from ccass.core import parse
from ccass.core.accounts import DEPOSITORY, SubAccount
from ccass.core.amounts import MAX_QUANTITY
from ccass.core.language import _
from ccass.core.records import Field, Layout
from ccass.core.words import Side
from ccass.features.desk_tools.words import Book, ChaseStatus

_DR_OR_CR = re.compile(r"(?P<number>.*?) ?(?P<side>DR|CR|-)", re.IGNORECASE)


@dataclass(frozen=True)
class _Balance(parse.Number):
    """Reads a sum that is negative if it has a minus sign at either end, brackets, or DR."""

    def __call__(self, text: str) -> Decimal:
        if text.startswith("(") and text.endswith(")"):
            text = f"-{text[1:-1]}"
        elif marked := _DR_OR_CR.fullmatch(text):
            text = ("+" if marked["side"].upper() == "CR" else "-") + marked["number"]
        return super().__call__(text)


def _firm_or_hkscc(text: str) -> str:
    return DEPOSITORY if text.upper() in {DEPOSITORY, "CNS"} else parse.participant_id(text)


_STOCK = replace(STOCK, aliases=(*STOCK.aliases, "security", "instrument"))
_QUANTITY = Field(
    "quantity",
    _("Quantity"),
    parse.Whole(-MAX_QUANTITY * 100, MAX_QUANTITY * 100),
    required=True,
    aliases=("qty", "balance", "shares", "holding", "position", "數量", "持股量"),
)
_CURRENCY = Field("currency", _("Currency"), parse.currency, aliases=("ccy", "貨幣"))
_SIDES = {"buy": Side.RECEIVE, "b": Side.RECEIVE, "sell": Side.DELIVER, "s": Side.DELIVER}
FILES: dict[str, Layout] = {
    Book.POSITIONS: Layout(replace(STOCK_ACCOUNT, default=None), _STOCK, _QUANTITY),
    Book.CASH: Layout(
        Field("sub_account", _("Sub-account"), parse.Choice(SubAccount), aliases=("account",)),
        replace(_CURRENCY, required=True),
        Field(
            "amount",
            _("Amount"),
            _Balance(places=2, digits=13, zero=True, signed=True),
            required=True,
            aliases=("balance", "金額", "結餘"),
        ),
    ),
    Book.DELIVERIES: Layout(
        Field("reference", _("Reference"), parse.Text(40), aliases=("ref", "internal reference")),
        Field("number", _("Number"), parse.Text(9)),
        Field(
            "type",
            _("Instruction type"),
            parse.Choice(Side, _SIDES),
            required=True,
            aliases=("side", "direction"),
        ),
        Field("counterparty", _("Counterparty"), _firm_or_hkscc),
        Field("settlement_date", _("Settlement date"), parse.date, aliases=("due", "date")),
        _STOCK,
        replace(_QUANTITY, parse=parse.Whole(0, MAX_QUANTITY * 100), aliases=("qty", "數量")),
        Field("payment", _("Payment"), str.upper),
        _CURRENCY,
        Field("amount", _("Money value"), _Balance(places=2, digits=13, zero=True, signed=True)),
    ),
}

RECONCILIATION = Layout(
    Field("kind", _("What the file holds"), parse.Choice(Book), required=True),
    Field(
        "date",
        _("Date"),
        parse.date,
        default=None,
        help=_("It is compared with the end of that day. If blank or today, with CCASS as it is."),
    ),
)
DAY = Layout(Field("date", _("Date"), parse.date, default=None))

_NOTE = Field("note", _("Note"), parse.Text(140))
_PROMISED = Field("promised", _("Promised for"), parse.date, default=None)
BREAK_NOTE = Layout(
    replace(_NOTE, help=_("If blank, each keeps its note.")),
    Field("owner", _("Owner"), parse.Text(50), help=_("Give the user ID of one of your users.")),
)
BREAK_CLOSING = Layout(replace(_NOTE, required=True, help=_("Say why the difference can stand.")))
FAIL_NOTE = Layout(replace(_NOTE, required=True), _PROMISED)
CHASE = Layout(
    Field(
        "subject",
        _("Number"),
        parse.Text(9),
        required=True,
        help=_("Give the number of your SI, ISI or isolated trade, or of an SI against you."),
    ),
    replace(_NOTE, help=_("The counterparty reads this, with the terms of the delivery.")),
)
ANSWER = Layout(
    Field(
        "status",
        _("Answer"),
        parse.Choice(ChaseStatus, without=(ChaseStatus.WAITING,)),
        required=True,
    ),
    _NOTE,
    replace(_PROMISED, help=_("A promise needs this.")),
)
