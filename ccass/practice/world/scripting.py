"""Give a desk a client's order that a scenario states, in place of the day's made-up ones."""

import datetime as dt
from dataclasses import replace

from ccass.books.accounts.selectors import account_kinds
from ccass.books.market.selectors import counters, market_calendar, market_parameters
from ccass.books.market.services.lock import market_lock
from ccass.books.market.services.numbers import numbers_take
from ccass.core import parse
from ccass.core.actors import Actor, Right
from ccass.core.calendar import DAY
from ccass.core.records import Field, Layout, Record, as_text, require_sound
from ccass.core.refusals import Code, Refusal
from ccass.core.words import Market, Payment, Side, Word
from ccass.features.instructions.layouts import SI
from ccass.foundation.journal.services import journal
from ccass.practice.world.cast import Cast, cast
from ccass.practice.world.models import ClientOrder, Cue, PlannedDay
from ccass.practice.world.planning import counterparties_stock, cue_to_mend
from ccass.practice.world.words import ALTERATIONS, Act, Flaw, OrderKind, WorldTopic


class Conduct(Word):
    """What the counterparty of a stated order does, until it is chased."""

    AGREES = "agrees"
    DIFFERS = "differs"
    HOLDS = "holds"
    SILENT = "silent"


_FIRST_ACTS = {Conduct.AGREES: Act.AGREE, Conduct.DIFFERS: Act.DIFFER, Conduct.HOLDS: Act.HOLD}
_KIND = parse.Choice(OrderKind, without=(*ALTERATIONS, OrderKind.ELECT))
ORDER = Layout(
    Field("participant", "The participant", parse.participant_id, required=True),
    Field("client", "The client", parse.Text(60), required=True),
    Field("kind", "The kind", _KIND, required=True),
    *(replace(SI.fields[name], required=True) for name in ("reference", "stock")),
    *(SI.fields[name] for name in ("settlement_date", "quantity", "account")),
    *(replace(SI.fields[name], required=False) for name in ("counterparty", "payment")),
    Field("amount", "The amount", parse.amount, default=None),
    Field("to_account", "The account to move it to", parse.account, default=None),
    Field("meant_quantity", "The quantity meant", parse.quantity, default=None),
    Field("meant_amount", "The amount meant", parse.amount, default=None),
    Field("conduct", "The counterparty's conduct", parse.Choice(Conduct)),
)
_OF_A_DEAL = ("counterparty", "payment", "amount", "meant_quantity", "meant_amount", "conduct")
_NOT_STORED = ("meant_quantity", "meant_amount", "conduct")


def order_send(*, actor: Actor, record: Record) -> ClientOrder:
    """Have an order arrive now. If the day's orders and news are not made up yet, none will be."""
    with market_lock(actor, Right.OPERATE) as now:
        if not market_parameters().desk_activity:
            raise Refusal(Code.NOT_AVAILABLE, "Set desk_activity above 0, so that clients reply.")
        record, firms = record.over(ORDER.defaults), cast()
        require_sound([record])
        _require_its_fields(record)
        _require_known(record, firms)
        _require_settlement_day(record["settlement_date"], now.date())
        order = _order_of(record, now)
        (order.number,) = numbers_take("OR", 1)
        order.save(force_insert=True)
        PlannedDay.objects.get_or_create(date=now.date())
        if order.counterparty in firms.played:
            _cue_counterparty(order, record["conduct"] or Conduct.AGREES)
        journal(actor, now, WorldTopic.ORDER, "add", {order.number: record.values})
        return order


def _require_its_fields(record: Record) -> None:
    needed: tuple[str, ...]
    barred: tuple[str, ...]
    if record["kind"] == OrderKind.MOVE:
        what, needed, barred = "A move", ("to_account",), _OF_A_DEAL
    elif record["payment"] == Payment.FOP:
        what, needed = "A free deal", ("counterparty",)
        barred = "to_account", "amount", "meant_amount"
    else:
        what, needed, barred = "A deal", ("counterparty", "payment", "amount"), ("to_account",)
    for name in needed:
        if not record[name]:
            raise Refusal(Code.REQUIRED, f"{what} needs this.", field=name)
    for name in barred:
        if record[name]:
            raise Refusal(Code.INVALID, f"{what} does not take this.", field=name)
    if record["meant_quantity"] and record["meant_amount"]:
        raise Refusal(Code.INVALID, "An order has one wrong figure at most.", field="meant_amount")
    for name, like in (
        *(("meant_quantity", "quantity"), ("meant_amount", "amount")),
        *(("to_account", "account"), ("counterparty", "participant")),
    ):
        if record[name] and record[name] == record[like]:
            raise Refusal(Code.INVALID, f"It must differ from the {like}.", field=name)


def _require_known(record: Record, firms: Cast) -> None:
    firm, other = record["participant"], record["counterparty"]
    if firm not in firms.desks:
        message = f"{firm} has no desk. It must have a user, and be able to input SIs."
        raise Refusal(Code.UNKNOWN_PARTICIPANT, message, field="participant")
    if other and other not in (*firms.desks, *firms.played, *firms.simulated):
        message = f"{other} is not a participant that can input SIs."
        raise Refusal(Code.UNKNOWN_PARTICIPANT, message, field="counterparty")
    if record["conduct"] and other not in firms.played:
        message = f"{other} has users or is simulated, and so acts for itself."
        raise Refusal(Code.INVALID, message, field="conduct")
    accounts = account_kinds([firm])
    for name in ("account", "to_account"):
        if record[name] and (firm, record[name]) not in accounts:
            raise Refusal(Code.ACCOUNT_NOT_ALLOWED, f"{firm} has no such account.", field=name)
    if ClientOrder.objects.filter(participant=firm, reference=record["reference"]).exists():
        raise Refusal(Code.DUPLICATE, "Another order has that reference.", field="reference")


def _require_settlement_day(day: dt.date, today: dt.date) -> None:
    last = today + DAY * market_parameters().si_days_ahead
    if not today <= day <= last:
        message = f"Give a date from {today} to {last}."
        raise Refusal(Code.DATE_OUT_OF_RANGE, message, field="settlement_date")
    if not market_calendar().is_settlement_day(day):
        message = f"{day} is not a settlement day."
        raise Refusal(Code.NOT_SETTLEMENT_DAY, message, field="settlement_date")


def _order_of(record: Record, now: dt.datetime) -> ClientOrder:
    counter = counters([record["stock"]]).get(record["stock"])
    if counter is None or counter.market != Market.HKMK:
        raise Refusal(Code.UNKNOWN_STOCK, "Give a Hong Kong stock.", field="stock")
    given = {name: value for name, value in record.values.items() if name not in _NOT_STORED}
    order = ClientOrder(**given, arrives_at=now, due=record["settlement_date"], is_needed=True)
    order.stock = counter.domain_code_id
    if order.kind != OrderKind.MOVE:
        order.type = Side.DELIVER if order.kind == OrderKind.DELIVER else Side.RECEIVE
        order.currency = counter.currency
    for name in ("quantity", "amount"):
        if meant := record[f"meant_{name}"]:
            order.flaw, order.faulty_field = Flaw.WRONG_FIGURE, name
            order.given, order.meant = as_text(record[name]), as_text(meant)
    return order


def _cue_counterparty(order: ClientOrder, conduct: Conduct) -> None:
    if act := _FIRST_ACTS.get(conduct):
        Cue.objects.create(
            at=order.arrives_at, act=act, firm=order.counterparty, subject=order.number
        )
    if conduct != Conduct.AGREES:
        cue_to_mend(order, market_calendar()).save()
    counterparties_stock([order], [])
