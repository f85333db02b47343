"""A participant's funding for the day: what is to be paid or received, and by when."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal

from django.db.models import Case, F, Q, Sum, Value, When

from ccass.banking.selectors import awaiting_epis
from ccass.core.accounts import HELD_CASH, SubAccount
from ccass.core.actors import Actor
from ccass.core.amounts import ZERO
from ccass.core.calendar import Calendar, at
from ccass.core.language import _
from ccass.core.phrases import in_english, labelled
from ccass.core.regions import RULES, rules_of
from ccass.core.schedule import (
    CONNECT_CUT_OFF,
    CONNECT_SI_BATCH,
    CPI_CUT_OFF,
    FINAL_BATCH,
    MORNING_FINALITY,
    Event,
    final_at,
    timetable,
)
from ccass.core.words import Cause, Market, Payment, Region, Status
from ccass.market.selectors import market_calendars, market_parameters
from ccass.money.selectors import payments, uninstructed
from ccass.money.words import OUTSTANDING, Instrument, Object, Stage
from ccass.settlement.selectors import own_due_positions
from ccass.terminal.columns import Row

TO_BE_ISSUED = _("To be issued")
_TO_COME: dict[str, str] = {
    SubAccount.MISCELLANEOUS: _("TSF: what is left of today's FX"),
    SubAccount.CONNECT_SETTLEMENT: _("CPI: China Connect net money"),
    SubAccount.COLLATERAL: _("Return of collateral"),
    SubAccount.CONNECT_COLLATERAL: _("Return of collateral"),
}


#: Which event instructs a sub-account's balance, if not Hong Kong's payment runs.
_ISSUED_BY: dict[str, tuple[Region, Event]] = {
    SubAccount.COLLATERAL: (Region.HONG_KONG, Event.FINALITY),
    SubAccount.CONNECT_COLLATERAL: (Region.MAINLAND, Event.NET_CREDITS),
    SubAccount.CONNECT_DVP: (Region.MAINLAND, Event.PAYMENTS),
    SubAccount.CONNECT_MISCELLANEOUS: (Region.MAINLAND, Event.PAYMENTS),
}
_LAST_RUN = {Region.HONG_KONG: FINAL_BATCH, Region.MAINLAND: CONNECT_SI_BATCH}


def funding(
    actor: Actor, now: dt.datetime, fx: Mapping[str, Decimal], more: Iterable[Row]
) -> list[Row]:
    """What is to be paid or received, + for what is received, in order of currency and time.

    `fx` is what is about to be posted to Miscellaneous, by currency.
    """
    plan = _Plan()
    lines = [
        *(*_instructed(actor), *more),
        *(*_in_the_ledger(actor, now, fx, plan), *_still_to_settle(actor, now, plan)),
    ]
    return sorted(lines, key=lambda each: (each["currency"], each["by"], in_english(each["what"])))


def funding_day(now: dt.datetime, calendar: Calendar) -> dt.date:
    """That of the market's next batch run."""
    today = now.date()
    settles = today.year in calendar.years and calendar.is_settlement_day(today)
    if settles and now.time() < _LAST_RUN[calendar.region]:
        return today
    return calendar.day_after(today, settling=True)


def net_of(lines: list[Row]) -> list[Row]:
    totals: dict[str, list[Decimal]] = defaultdict(list)
    for each in lines:
        totals[each["currency"]].append(each["amount"])
    return [
        {
            "currency": currency,
            "to_pay": -sum((each for each in amounts if each < 0), ZERO),
            "to_receive": sum((each for each in amounts if each > 0), ZERO),
            "net": sum(amounts, ZERO),
        }
        for currency, amounts in totals.items()
    ]


def line(currency: str, what: str, stage: str, amount: Decimal, by: dt.datetime) -> Row:
    return {"currency": currency, "what": what, "stage": stage, "amount": amount, "by": by}


def _instructed(actor: Actor) -> Iterator[Row]:
    outstanding = payments(actor.participant).filter(status__in=OUTSTANDING)
    paying = Case(When(payer=actor.participant, then=Value(True)), default=Value(False))
    names = ("currency", "kind", "purpose", "sub_account", "status", "due_at", "paying")
    groups = outstanding.annotate(paying=paying).values(*names).annotate(total=Sum("change"))
    for group in groups:
        about = SubAccount(group["sub_account"]) if group["purpose"] == Object.BALANCE else None
        what = labelled(group["kind"], (about or Object(group["purpose"])).label)
        yield line(
            group["currency"], what, Stage(group["status"]).label, group["total"], group["due_at"]
        )


def _in_the_ledger(
    actor: Actor, now: dt.datetime, fx: Mapping[str, Decimal], plan: "_Plan"
) -> Iterator[Row]:
    firm = actor.participant
    left = defaultdict(Decimal, uninstructed(firm))
    # Each delivery has an EPI of its own, so what is paid is not set against what is received.
    for account in (rules.dvp for rules in RULES.values()):
        own = awaiting_epis(account).filter(Q(payer=firm) | Q(payee=firm))
        paid, got = Sum("amount", filter=Q(payer=firm)), Sum("amount", filter=Q(payee=firm))
        for currency, *totals in own.values_list("currency").annotate(paid=paid, got=got):
            for sign, total in zip((-1, 1), totals, strict=True):
                if total is not None:
                    left[firm, account, currency] -= sign * total
                    by = plan.paid_by(now, account, currency, total)
                    what = _("EPIs for what has settled")
                    yield line(currency, what, TO_BE_ISSUED, sign * total, by)
    for currency, amount in fx.items():
        left[firm, SubAccount.MISCELLANEOUS, currency] += amount
    for (_firm, sub_account, currency), amount in left.items():
        if amount and sub_account not in HELD_CASH:
            kind = Instrument.DDI if amount < 0 else Instrument.DCI
            what = _TO_COME.get(sub_account, labelled(kind, SubAccount(sub_account).label))
            by = plan.paid_by(now, sub_account, currency, amount)
            yield line(currency, what, TO_BE_ISSUED, amount, by)


class _Plan:
    """When what is in a sub-account at some moment will have been paid."""

    def __init__(self) -> None:
        self.calendars, self._slots = market_calendars(), timetable(market_parameters())

    def paid_by(
        self, now: dt.datetime, sub_account: str, currency: str, amount: Decimal
    ) -> dt.datetime:
        if sub_account == SubAccount.CONNECT_SETTLEMENT:
            if amount > 0:
                return self._next(now, Region.MAINLAND, Event.NET_CREDITS)
            return at(self._next(now, Region.MAINLAND, Event.NET_CPIS).date(), CONNECT_CUT_OFF)
        region, event = _ISSUED_BY.get(sub_account, (Region.HONG_KONG, Event.PAYMENTS))
        since = max(now, at(now.date(), MORNING_FINALITY)) if event is Event.FINALITY else now
        issued, calendar = self._next(since, region, event), self.calendars[Market.HKMK]
        if issued.year not in calendar.years:
            return issued
        return final_at(issued, calendar, sub_account, currency)

    def _next(self, now: dt.datetime, region: Region, event: Event) -> dt.datetime:
        times = [slot.time for slot in self._slots if (slot.region, slot.event) == (region, event)]
        listed = (self.calendars[market] for market in region.markets if market in self.calendars)
        calendar, today = next(listed, self.calendars[Market.HKMK]), now.date()
        left = [time for time in times if time > now.time()]
        if left and today.year in calendar.years and calendar.is_paying_day(today):
            return at(today, left[0])
        first = times[-1] if event is Event.FINALITY else times[0]
        return at(calendar.next_that(calendar.is_paying_day, today), first)


def _still_to_settle(actor: Actor, now: dt.datetime, plan: _Plan) -> Iterator[Row]:
    """If all of it settles in the runs that are left."""
    apart = Case(When(kind=Cause.CNS, then=Value("")), default="type")
    how = Case(When(kind=Cause.CNS, then=Value("CNS")), default=F("payment"))
    for market, calendar in plan.calendars.items():
        day, rules = funding_day(now, calendar), rules_of(market)
        due = own_due_positions(actor, day).filter(market=market).exclude(open_amount=0)
        due = due.exclude(status=Status.SHARES_ON_HOLD).annotate(how=how, apart=apart)
        settled = at(day, _LAST_RUN[calendar.region]) - dt.timedelta(minutes=1)
        groups = due.values_list("currency", "how", "apart").annotate(Sum("money_left"))
        for currency, basis, _apart, total in groups:
            account = rules.settlement if basis == "CNS" else rules.dvp
            by = plan.paid_by(settled, account, currency, total)
            by = at(day, CPI_CUT_OFF) if basis == Payment.RDP else by
            what = _(
                "{basis} positions in {market} due by {day}", basis=basis, market=market, day=day
            )
            yield line(currency, what, _("If they settle"), total, by)
