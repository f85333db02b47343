import datetime as dt
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from django.db.models import Q, QuerySet

from ccass.books.market.selectors import ClosedDay, closed_days, rules_fixed
from ccass.core import parse, words
from ccass.core.actors import Actor, Right
from ccass.core.language import _
from ccass.core.words import Cause, Purpose, Reason, Side, Status
from ccass.features.instructions import selectors
from ccass.features.instructions.layouts import LAYOUTS, OF_CLIENT, STORED, Term
from ccass.features.instructions.models import Instruction
from ccass.foundation.db.compiled import compiled
from ccass.foundation.terminal import by
from ccass.foundation.terminal.columns import Column, Row, Style, paths
from ccass.foundation.terminal.listing import Filter, Listing, between

NUMBER = Column("number", _("Number"), Style.CODE)
TYPE = Column("type", _("Type"), words=Side)
DIFFERS = Column(
    "differs",
    _("Differs in"),
    Style.LIST,
    "differs",
    derive=lambda row: row["differs"].split(),
    words=Term,
)
VALUE = Column("value", _("Value in HKD"), Style.MONEY, brief=False)
DELIVERY_ACCOUNT = Column("delivery_account", _("Account that delivers"), Style.NUMBER, brief=False)

#: Both sides must agree on these columns.
TERMS = (
    Column("stock", _("Stock"), Style.CODE),
    Column("stock_name", _("Stock name"), source="stock__name", brief=False),
    Column("isin", "ISIN", Style.CODE, "stock__isin", brief=False),
    Column("settlement_date", _("Settlement date"), Style.DATE),
    Column("quantity", _("Quantity"), Style.QUANTITY),
    Column("payment", _("Payment"), Style.CODE),
    Column("currency", _("Ccy"), Style.CODE),
    Column("amount", _("Money value"), Style.MONEY),
)
#: These columns show all that the participant inputs.
INPUT = (
    Column("reference", _("Reference")),
    TYPE,
    Column("counterparty", _("Counterparty"), Style.CODE),
    Column("counterparty_name", _("Counterparty name"), source="counterparty__name", brief=False),
    *TERMS,
    Column("account", _("Stock account"), Style.NUMBER, brief=False),
    Column("purpose", _("Purpose"), words=Purpose, brief=False),
    Column("client_account", _("Client account"), brief=False),
    Column("client_name", _("Client name"), brief=False),
    Column("remarks", _("Remarks"), brief=False),
    Column("linkage", _("Linkage"), brief=False),
    Column("di_required", _("DI required"), Style.FLAG, brief=False),
    Column("hold", _("Your hold"), Style.FLAG, brief=False),
    Column("affirmation", _("With affirmation"), Style.FLAG, brief=False),
)
#: This input came later, so it is the last column wherever programs read columns by position.
DVP_ON_HOLD = Column("dvp_on_hold", _("DVP on hold"), Style.FLAG, brief=False)
ALL_INPUT = (*INPUT, DVP_ON_HOLD)
#: An SI and an ISI each show only the input columns that their kind has.
INPUT_OF = {
    kind: tuple(c for c in ALL_INPUT if c.name in layout.fields or c.name not in STORED)
    for kind, layout in LAYOUTS.items()
}
STATE = (
    Column("status", _("Status"), Style.STATUS, words=Status),
    Column("reason", _("Reason"), words=Reason),
    DIFFERS,
    Column("position", _("Position"), Style.CODE, brief=False),
    Column("settles", _("Amount that settles"), Style.MONEY, brief=False),
    Column("settled_at", _("Settled at"), Style.MOMENT, "position__settled_at", brief=False),
)
MAKING = (
    VALUE,
    Column("input_at", _("Input at"), Style.MOMENT, brief=False),
    Column("input_by", _("Input by"), brief=False),
    Column("authorised_by", _("Authorised by"), brief=False),
)
#: These columns are enough to recognise an instruction when acting on it.
BRIEFLY = (NUMBER, *(column for column in INPUT if column.brief))

_FILTERS = (
    by.NUMBER,
    by.REFERENCE,
    Filter("type", _("Type"), parse.Choice(Side)),
    by.COUNTERPARTY,
    by.STOCK,
    by.MARKET,
    *between("settlement_date"),
)

#: This lists SIs and ISIs together.


def _one_instruction(wanted: Q, actor: Actor, today: dt.date, number: str) -> list[Row]:
    with rules_fixed():
        return _own_instruction(actor.participant, number, wanted=wanted, closed=closed_days(today))


@compiled
def _own_instruction(
    firm: str, number: str, *, wanted: Q, closed: tuple[ClosedDay, ...]
) -> QuerySet[Any, Row]:
    own = Instruction.objects.filter(participant=firm, pk=number)
    return (
        selectors.with_dates(own, closed).filter(wanted).values("pk", *paths(INSTRUCTIONS.columns))
    )


def _in_status(status: str) -> Q:
    """Before matching, the status is the instruction's own state, which has an index."""
    return Q(state=status) if status in words.BEFORE_MATCHING else Q(status=status)


INSTRUCTIONS = Listing(
    name="Instruction",
    right=Right.SI_ENQUIRE,
    select=selectors.with_status_on,
    fetch_one=partial(_one_instruction, Q()),
    columns=(
        NUMBER,
        Column("kind", _("Kind"), words=Cause, brief=False),
        *INPUT,
        *STATE,
        *MAKING,
        Column(
            "settles_from", _("Can settle from, if its date was closed"), Style.DATE, brief=False
        ),
        DELIVERY_ACCOUNT,
        DVP_ON_HOLD,
    ),
    filters=(
        Filter("status", _("Status"), parse.Choice(Status, without=words.OF_TRADES), _in_status),
        *_FILTERS,
    ),
    totals=("status", "type", "currency", "settles"),
)


def _with_open_position(statuses: Iterable[Status]) -> Q:
    """Match the instructions whose position is open and has one of these statuses.

    Open positions are few, so starting from them keeps the query quick.
    """
    return Q(position__status__in=statuses, position__closed_at=None)


def _only(
    right: Right, wanted: Q, *, show: tuple[str, ...] = (), omit: tuple[str, ...] = ()
) -> Listing:
    """List the instructions that one function can act on, with the columns that matter to it."""
    return replace(
        INSTRUCTIONS,
        right=right,
        select=lambda actor, today: selectors.with_status_on(actor, today).filter(wanted),
        fetch_one=partial(_one_instruction, wanted),
        columns=tuple(
            replace(column, brief=column.name in show) if column.name in show + omit else column
            for column in INSTRUCTIONS.columns
        ),
        filters=_FILTERS,
    )


_NO_REASON = ("reason", "differs")
SIS = replace(_only(Right.SI_ENQUIRE, Q(kind=Cause.SI)), filters=INSTRUCTIONS.filters)
ISIS = replace(
    _only(Right.SI_ENQUIRE, Q(kind=Cause.ISI), omit=("differs",)), filters=INSTRUCTIONS.filters
)
CHANGEABLE = _only(Right.SI_CHANGE, Q(state__in=words.CHANGEABLE))
DELETABLE = _only(Right.SI_DELETE, Q(state__in=words.BEFORE_MATCHING) & ~Q(input_by=""))
PENDING = _only(
    Right.AUTHORISE,
    Q(state=Status.PENDING),
    show=("value", "input_by"),
    omit=("status", *_NO_REASON),
)
HOLDABLE = _only(
    Right.SI_HOLD, _with_open_position(words.UNSETTLED), show=("hold",), omit=_NO_REASON
)
REVOCABLE = _only(Right.SI_REVOKE, _with_open_position(words.REVOCABLE), omit=("differs",))
DELIVERABLE = _only(
    Right.DI_INPUT,
    _with_open_position(words.UNSETTLED) & Q(type=Side.DELIVER),
    show=("account", "di_required"),
    omit=("type", "differs"),
)
UNAFFIRMED = _only(
    Right.ISI_INPUT,
    Q(state=Status.UNAFFIRMED, input_by=""),
    show=("dvp_on_hold",),
    omit=("reference", *_NO_REASON),
)

ALLEGED = Listing(
    name="CounterpartyInstruction",
    right=Right.SI_ENQUIRE,
    select=lambda actor, _: selectors.alleged_with_clients(actor),
    columns=(
        NUMBER,
        Column("participant", _("Input by"), Style.CODE),
        Column("participant_name", _("Name"), source="participant__name"),
        replace(TYPE, label=_("Its type"), source="shown_type", blank=_("(hidden)")),
        *(replace(column, source=f"shown_{column.name}") for column in TERMS),
        Column("reason", _("Reason"), source="mismatch", words=Reason, brief=False),
        DIFFERS,
        Column("hidden", _("Hidden"), Style.FLAG, brief=False),
        *(replace(c, source=f"shown_{c.name}") for c in INPUT if c.name in OF_CLIENT),
    ),
    filters=(
        by.NUMBER,
        Filter("participant", _("Input by"), parse.participant_id),
        replace(by.STOCK, lookup=lambda code: Q(hidden=False, stock__counters=code)),
    ),
)

HIDDEN_FROM = Listing(
    name="HiddenFrom",
    right=Right.SI_OPTIONS,
    select=lambda actor, _: selectors.hidden_from(actor),
    columns=(
        Column("counterparty", _("Counterparty"), Style.CODE),
        Column("name", _("Name"), source="counterparty__name"),
    ),
    order=("counterparty",),
)
