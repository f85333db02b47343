import datetime as dt
from collections.abc import Collection, Iterable
from itertools import islice
from typing import Any

from django.db.models import BigIntegerField, Case, Exists, F, OuterRef, Q, QuerySet, Value, When
from django.db.models.expressions import Combinable

from ccass.books.accounts.models import Hold, StockAccount
from ccass.books.market.selectors import applies, market_parameters, prices_of, rates_on
from ccass.books.money.models import LEDGER_ACCOUNT, MoneyBalance
from ccass.books.participants.models import Participant
from ccass.books.settlement.models import OPEN_PART, Part, Position
from ccass.core.accounts import AccountKind, HoldKind
from ccass.core.actors import Actor
from ccass.core.checks import Check
from ccass.core.cover import OnHold, Values, pools_of
from ccass.core.events import Event
from ccass.core.positions import Delivery, Ranking
from ccass.core.words import AWAITING_PAYMENT, Cause, ParticipantType, Payment, Region, Side
from ccass.foundation.db.compiled import any_where, compiled
from ccass.foundation.db.fields import ScaledField

_CHUNK = 20_000
_REPEATED = {
    "stock",
    "deliverer",
    "receiver",
    "payment",
    "currency",
    "due",
    "kind",
    "trade_date",
    "market",
}

_FROM_SPSA = StockAccount.objects.filter(
    kind=AccountKind.SPSA, participant=OuterRef("deliverer"), number=OuterRef("deliverer_account")
)
_TO_BROKER = Q(receiver__in=Participant.objects.filter(connect=True).values("id"))
#: This is `batch.gets_early_runs` in SQL.
_GETS_EARLY_RUNS = Q(
    deliverer__in=Participant.objects.filter(
        Q(type=ParticipantType.CUSTODIAN) | Q(non_exchange=True)
    ).values("id")
)
_TAKEN_BY = {
    Event.BATCH: Q(),
    Event.CNS_BATCH: Q(kind=Cause.CNS),
    Event.SPSA_BATCH: Q(kind=Cause.CNS),
    Event.SI_BATCH: Q(kind__in=(Cause.SI, Cause.CLAIM)),
}


def due_positions(today: dt.date) -> QuerySet[Position]:
    return Position.objects.filter(closed_at=None, due__lte=today)


def unclosed_before(moment: dt.datetime | Combinable) -> QuerySet[Position]:
    """Select the positions that are open, or that closed at that moment or later."""
    return Position.objects.filter(Q(closed_at=None) | Q(closed_at__gte=moment))


def any_due(today: dt.date, markets: Collection[str]) -> bool:
    return any_where(Position, closed_at=None, due__lte=today, market__among=markets)


def taken_in_run(
    now: dt.datetime, event: Event, markets: Collection[str], *, is_final: bool = False
) -> QuerySet[Position]:
    taken = _TAKEN_BY[event]
    if event is Event.SPSA_BATCH:
        taken |= from_spsas() & (_GETS_EARLY_RUNS if applies(Check.EARLY_SPSA_RUNS) else Q())
    due = due_positions(now.date()).filter(taken, market__in=markets)
    due = due.exclude(status__in=AWAITING_PAYMENT)
    return due.exclude(payment=Payment.RDP) if is_final else due


def from_spsas() -> Q:
    """Match the SIs from an SPSA to a China Connect broker, which may go in an early run."""
    return Q(Exists(_FROM_SPSA)) & _TO_BROKER


def ranking_on(day: dt.date) -> Ranking:
    return Ranking(rates_on(day), market_parameters().seed)


def open_parts(positions: QuerySet[Position]) -> list[Delivery]:
    """Load what is open of each position.

    Equal codes and dates share one object, since a run holds a whole day's positions in memory.
    """
    deliveries: list[Delivery] = []
    rows, shared = positions.values_list(*OPEN_PART).iterator(_CHUNK), dict[Any, Any]()
    while chunk := list(islice(rows, _CHUNK)):
        columns = (
            map(shared.setdefault, column, column) if name in _REPEATED else column
            for name, column in zip(OPEN_PART, zip(*chunk, strict=True), strict=True)
        )
        deliveries += map(Delivery._make, zip(*columns, strict=True))
    return deliveries


def own_positions(actor: Actor, today: dt.date) -> QuerySet[Any]:
    """Select the participant's positions, with its own account, and + for what it receives."""
    out = Q(deliverer=actor.participant)
    return Position.objects.filter(out | Q(receiver=actor.participant)).annotate(
        type=Case(When(out, then=Value(Side.DELIVER)), default=Value(Side.RECEIVE)),
        account=Case(When(out, then="deliverer_account"), default="receiver_account"),
        counterparty=Case(When(out, then="receiver"), default="deliverer"),
        stock_change=stock_signed(out, F("quantity")),
        money_change=money_signed(out, F("amount")),
        stock_left=stock_signed(out, F("open_quantity")),
        money_left=money_signed(out, F("open_amount")),
        overdue=Q(due__lt=today, closed_at__isnull=True),
    )


def own_due_positions(actor: Actor, today: dt.date) -> QuerySet[Any]:
    return own_positions(actor, today).filter(closed_at=None, due__lte=today)


def own_parts(participant: str) -> QuerySet[Any]:
    out = Q(position__deliverer=participant)
    return Part.objects.filter(out | Q(position__receiver=participant)).annotate(
        stock_change=stock_signed(out, F("quantity")), money_change=money_signed(out, F("amount"))
    )


def stock_signed(delivers: Q, quantity: Combinable) -> Case:
    return Case(When(delivers, then=-quantity), default=quantity, output_field=BigIntegerField())


def money_signed(delivers: Q, amount: Combinable) -> Case:
    return Case(When(delivers, then=amount), default=-amount, output_field=ScaledField(places=2))


def on_hold(today: dt.date, participants: Collection[str], stocks: Iterable[str] = ()) -> OnHold:
    """Load participants' securities-on-hold and debts, with the prices of any further `stocks`."""
    pools = pools_of(_money_of(participants))
    for firm, market, stock, n in _held_by(participants):
        pools[firm, Region.of(market)].held[stock] = n
    codes = {*stocks, *(stock for pool in pools.values() for stock in pool.held)}
    given = market_parameters()
    prices = prices_of(today, codes)
    values = Values(prices, rates_on(today), given.on_hold_discount, given.collateral_haircut)
    return OnHold(pools, values)


@compiled
def _money_of(participants: Collection[str]) -> QuerySet[Any, tuple[Any, ...]]:
    accounts = MoneyBalance.objects.filter(participant__among=participants).exclude(amount=0)
    return accounts.values_list(*LEDGER_ACCOUNT, "amount")


@compiled
def _held_by(participants: Collection[str]) -> QuerySet[Any, tuple[Any, ...]]:
    holds = Hold.objects.filter(kind=HoldKind.CNS, participant__among=participants, quantity__gt=0)
    return holds.values_list("participant", "stock__market", "stock", "quantity")
