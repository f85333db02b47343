import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from django.db.models import Case, Exists, OuterRef, Q, QuerySet, Sum, TextField, Value, When

from ccass.books.accounts.models import Earmark
from ccass.books.market.selectors import rates_on
from ccass.books.money.models import PaymentInstruction
from ccass.books.settlement.models import Position
from ccass.books.settlement.words import OF_CORPORATE_ACTIONS
from ccass.core import fx
from ccass.core.accounts import DEPOSITORY
from ccass.core.amounts import ZERO
from ccass.core.calendar import Calendar
from ccass.core.fx import Pair, Portion, Progress, Quote, Session, StockPosition
from ccass.core.payments import MADE, PaymentPurpose
from ccass.core.words import Cause, Currency, Status
from ccass.features.tsf.models import FxRate, FxSettlement, FxTransaction, StandingPayment
from ccass.features.tsf.words import OF_TRADES, RATE_BASES, FxSource, RateKind, ReleaseOutcome
from ccass.foundation.db.history import newest


class Key(NamedTuple):
    participant: str
    due: dt.date
    date: dt.date
    stock: str


def final_quote(
    date: dt.date, session: Session, *, mark: int | None = None, rate_mark: int | None = None
) -> Quote | None:
    """Return the half day's final rates, or else the last before it, or else the market's CNY rate.

    `mark` and `rate_mark` are the last ids to read among the TSF's rates and the market's.
    """
    rates = FxRate.objects.filter(
        kind=RateKind.FINAL, **({} if mark is None else {"pk__lte": mark})
    )
    so_far = (
        Q(date__lte=date)
        if session is Session.AFTERNOON
        else Q(date__lt=date) | Q(date=date, session=session)
    )
    # "afternoon" sorts before "morning".
    if found := rates.filter(so_far).order_by("-date", "session", "-pk").first():
        return Quote(found.buy, found.sell)
    plain = rates_on(date, mark=rate_mark).get(Currency.CNY)
    return Quote(plain, plain) if plain else None


def expected_quote(now: dt.datetime) -> tuple[Quote | None, str]:
    """Return the rates for a request accepted now, and a phrase that says how sure they are."""
    date, session = now.date(), Session.at(now.time())
    entered = FxRate.objects.filter(date=date, session=session).order_by("kind", "-pk").first()
    if entered is None:
        return final_quote(date, session), RATE_BASES[None, session]
    return Quote(entered.buy, entered.sell), RATE_BASES[entered.kind, session]


def last_day(earmark: Earmark, calendar: Calendar) -> dt.date:
    return fx.last_day_to_earmark(earmark.due, calendar)


def currencies_paid(settlements: Iterable[FxSettlement]) -> dict[str, set[str]]:
    """Map each settlement's number to the currencies in which it has been paid."""
    made = PaymentInstruction.objects.filter(
        purpose=PaymentPurpose.TSF,
        status__in=MADE,
        subject__among=[each.number for each in settlements],
    )
    paid = defaultdict(set)
    for number, currency in made.values_list("subject", "currency"):
        paid[number].add(currency)
    return paid


def release_outcome() -> Case:
    """Work out the `ReleaseOutcome`, if any, of the outer query's release.

    All of a firm's releases that are due on one day share one FX settlement.
    """
    own = FxTransaction.objects.filter(
        participant=OuterRef(OuterRef("participant")),
        reference=OuterRef(OuterRef("number")),
        kind=FxSource.RELEASE,
    )
    settlement = FxSettlement.objects.filter(
        participant=OuterRef("participant"), portion=Portion.RELEASE, date__in=own.values("due")
    )
    ends = {Progress.FAILED: ReleaseOutcome.UNPAID, Progress.SETTLED: ReleaseOutcome.SETTLED}
    return Case(
        *(When(Exists(settlement.filter(status=end)), then=Value(n)) for end, n in ends.items()),
        output_field=TextField(),
    )


def chats_payers() -> set[str]:
    standing = newest(StandingPayment, "participant").filter(chats=True)
    return set(standing.values_list("participant", flat=True))


def stock_positions(
    transactions: QuerySet[FxTransaction],
    due: str = "due",
    cns: Iterable[Position] | None = None,
    unsaved: Iterable[FxTransaction] = (),
) -> dict[Key, StockPosition]:
    """Net the transactions, and any that are still `unsaved`, into TSF FX Positions by stock.

    Give `cns` to use those CNS positions in place of the stored ones.
    """
    groups = transactions.filter(kind__in=OF_TRADES).values_list(
        "participant", due, "date", "stock"
    )
    sums = {
        Key(*row[:4]): row[4:] for row in groups.annotate(Sum("shares"), Sum("cny"), Sum("hkd"))
    }
    for new in (each for each in unsaved if each.kind in OF_TRADES):
        shares, cny, hkd = sums.get(
            key := Key(new.participant, new.due, new.date, new.stock_id), (0, ZERO, ZERO)
        )
        sums[key] = shares + new.shares, cny + new.cny, hkd + new.hkd
    if cns is None:
        cns = Position.objects.filter(
            trade_date__in={key.date for key in sums}, stock__among={key.stock for key in sums}
        ).exclude(status=Status.WITHDRAWN)
    beside = {}
    for each in (each for each in cns if each.origin not in OF_CORPORATE_ACTIONS):
        if each.kind == Cause.CNS and each.currency == Currency.CNY:
            firm, sign = (
                (each.receiver, 1) if each.deliverer == DEPOSITORY else (each.deliverer, -1)
            )
            beside[firm, each.trade_date, each.stock_id] = sign * each.quantity, -sign * each.amount
    return {
        key: StockPosition(
            shares, Pair(cny, hkd), *beside.get((key.participant, *key[2:]), (0, ZERO))
        )
        for key, (shares, cny, hkd) in sorted(sums.items())
        if shares or cny or hkd
    }


def final_positions(
    transactions: QuerySet[FxTransaction],
    positions: Mapping[Key, StockPosition],
    due: str = "due",
    unsaved: Iterable[FxTransaction] = (),
) -> dict[tuple[str, dt.date, Portion], Pair]:
    """Total the FX to be paid by participant, due date and portion, leaving out zeros."""
    parts: dict[tuple[str, dt.date, Portion], list[Pair]] = defaultdict(list)
    for key, position in positions.items():
        parts[key.participant, key.due, Portion.AFTERNOON].append(position.afternoon)
        parts[key.participant, key.due, Portion.EVENING].append(position.evening)
    apart = transactions.exclude(kind__in=OF_TRADES).values_list("participant", due)
    for firm, day, cny, hkd in apart.annotate(Sum("cny"), Sum("hkd")):
        parts[firm, day, Portion.RELEASE].append(Pair(cny, hkd))
    for new in (each for each in unsaved if each.kind not in OF_TRADES):
        parts[new.participant, new.due, Portion.RELEASE].append(Pair(new.cny, new.hkd))
    totals = {key: fx.total(pairs) for key, pairs in sorted(parts.items())}
    return {key: pair for key, pair in totals.items() if any(pair)}
