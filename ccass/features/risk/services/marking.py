"""Work out marks and margin, and call for what is not covered (10.10, 10.10A, 10A.10)."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property
from itertools import groupby
from operator import itemgetter
from typing import Any

from django.db.models import Case, F, Q, Sum, When

from ccass.books.market.models import Security
from ccass.books.market.selectors import market_calendar
from ccass.books.money.selectors import uninstructed
from ccass.books.participants.models import Participant
from ccass.books.settlement.models import Position
from ccass.books.settlement.selectors import money_signed, stock_signed
from ccass.core import margin
from ccass.core.accounts import DEPOSITORY, OUTSIDERS, SubAccount
from ccass.core.amounts import ZERO
from ccass.core.language import _
from ccass.core.marks import Exposure, Listed, Mark, marks, netted
from ccass.core.payments import PaymentStatus
from ccass.core.windows import CHATS
from ccass.core.words import Cause, Currency, Market
from ccass.core.working import Heading, Working
from ccass.features.risk import selectors
from ccass.features.risk.collateral_values import Cover, covers, requirement, total_of
from ccass.features.risk.models import Call, Demand
from ccass.features.risk.services.calls import Draft, calls_make, calls_make_in_run
from ccass.features.risk.words import OF_COLLATERAL, CallKind
from ccass.foundation.db.compiled import any_where

#: The most that one call can be, so that absurd prices or rates cannot overflow the books.
_MOST = Decimal(10**14)


def marks_run(now: dt.datetime, kind: CallKind) -> int:
    """Mark the open positions to market, make the calls, and count those that ask for money.

    Margin is worked out again only at day end.
    """
    if _is_nothing_at_risk():
        return 0
    calculator, opened = CallCalculator(now.date()), _exposures(Q())
    if not (firms := {*opened, *calculator.with_calls} - OUTSIDERS):
        return 0
    late = _exposures(Q(due__lt=now.date())) if kind is CallKind.DAY_END else {}
    # A stock whose positions cancel out is not among the open ones, but some may still be overdue.
    calculator.stocks = {e.stock for found in (*opened.values(), *late.values()) for e in found}
    drafts = []
    for firm in Participant.objects.filter(id__among=firms).order_by("id"):
        exposures = opened.pop(firm.id, []), late.get(firm.id, [])
        drafts.append(calculator.reckon(firm, kind, now, *exposures))
        drafts += calculator.returns(firm) if kind is CallKind.DAY_END else []
    return calls_make_in_run(now, drafts)


def _is_nothing_at_risk() -> bool:
    """Say whether there is no open CNS position, and no firm that `with_calls` could name."""
    return not (
        any_where(Position, closed_at=None, kind=Cause.CNS)
        or any_where(Demand, released_at=None)
        or any(map(any, selectors.in_force().values()))
        or any(account == SubAccount.CALLED_CASH for _firm, account, _unit in uninstructed())
    )


def further_call(now: dt.datetime, firm: Participant) -> Call:
    """Call a firm at once, on the marks and margin in force.

    Outside the hours of CPIs, the next DDI collects the money.
    """
    calculator = CallCalculator(now.date(), firm.id)
    marked, margined = calculator.in_force.get(firm.id, (ZERO, ZERO))
    draft = calculator.draft(firm, CallKind.FURTHER, now, [], marked, margined)
    calls_make(now, [draft])
    return draft.call


class CallCalculator:
    """Drafts calls at that day's prices, on one participant or on all. It writes nothing."""

    def __init__(self, today: dt.date, participant: str = "") -> None:
        self._today, self._calendar = today, market_calendar()
        self.conversion, self.in_force = (
            selectors.conversion_on(today),
            selectors.in_force(participant),
        )
        self.demands, self.covers = selectors.open_demands(participant), covers(today, participant)
        #: These balances include cash that a CPI is still collecting, so that it is not called
        #: twice.
        self.called = defaultdict(Decimal, uninstructed(participant))
        self._preferred = selectors.preferred_currencies(participant)
        #: Every stock that is to be marked. Set it before the first call of `reckon`.
        self.stocks: set[str] = set()

    @property
    def with_calls(self) -> set[str]:
        """The firms that get a call even if they have no open position."""
        return {
            *self.demands,
            *(firm for firm, amounts in self.in_force.items() if any(amounts)),
            *(firm for firm, account, _unit in self.called if account == SubAccount.CALLED_CASH),
        }

    @cached_property
    def _listed(self) -> dict[str, Listed]:
        return selectors.listed_on(self._today, self.stocks)

    @cached_property
    def _returns(self) -> margin.Returns:
        return selectors.scenario_returns(self.stocks)

    @cached_property
    def _mainland(self) -> set[str]:
        mainland = Security.objects.filter(code__among=self.stocks).exclude(market=Market.HKMK)
        return set(mainland.values_list("code", flat=True))

    def reckon(
        self,
        firm: Participant,
        kind: CallKind,
        now: dt.datetime,
        exposures: Sequence[Exposure],
        overdue: Sequence[Exposure],
    ) -> Draft:
        """Draft a firm's call from its exposures. Margin is worked out again only at day end."""
        listed, conversion = self._listed, self.conversion
        net, lines = marks(exposures, listed, conversion)
        margined, on_overdue = self.in_force.get(firm.id, (ZERO, ZERO))[1], ZERO
        if kind is CallKind.DAY_END:
            in_hong_kong = (each for each in exposures if each.stock not in self._mainland)
            held = list(margin.positions(in_hong_kong, listed, conversion))
            margined, more = margin.margin(
                held, self._returns, firm.margin_multiplier, conversion.risk, net
            )
            lines += more
            on_overdue = max(-marks(overdue, listed, conversion)[0], ZERO)
        return self.draft(firm, kind, now, lines, max(-net, ZERO), margined, on_overdue)

    def returns(self, firm: Participant) -> list[Draft]:
        """Draft the return, at day end, of cash that was called before a change of currency."""
        return [
            Draft(
                Call(
                    participant=firm.id,
                    kind=CallKind.FORMER_CURRENCY,
                    currency=currency,
                    amount=held,
                ),
                [Working(Heading.RESULT, SubAccount.CALLED_CASH.label, currency, held)],
                [(SubAccount.CALLED_CASH, -held), (SubAccount.MARGIN, held)],
            )
            for (_account, currency), held in self._in_former_currencies(firm).items()
        ]

    def _currency_of(self, firm: Participant) -> str:
        return Currency.CNY if firm.clearing_house else self._preferred[firm.id]

    def _in_former_currencies(self, firm: Participant) -> dict[tuple[str, str], Decimal]:
        others = (each for each in Currency if each != self._currency_of(firm))
        accounts = ((SubAccount.CALLED_CASH, each) for each in others)
        return {each: held for each in accounts if (held := self.called.get((firm.id, *each)))}

    def suppose_made(self, call: Call) -> None:
        """Make later drafts assume that this call has been made and paid."""
        if call.kind in OF_COLLATERAL:
            self.in_force[call.participant] = call.marks or ZERO, call.margin or ZERO
        self.called[call.participant, SubAccount.CALLED_CASH, call.currency] -= call.amount

    def draft(
        self,
        firm: Participant,
        kind: CallKind,
        now: dt.datetime,
        lines: Sequence[Working | Mark],
        marked: Decimal,
        margined: Decimal,
        overdue: Decimal = ZERO,
    ) -> Draft:
        """Draft the call for what collateral leaves uncovered of the marks, margin and demands.

        `overdue` is how much of the marks is on overdue positions. Cash that was called in a former
        currency counts until day end, when it goes back.
        """
        conversion, cover = self.conversion, self.covers[firm.id]
        required, in_any_form = requirement(marked, margined, self.demands.get(firm.id, []))
        given = cover.cash_lines(conversion, SubAccount.GENERAL_CASH)
        if kind is not CallKind.DAY_END:
            former = Cover(self._in_former_currencies(firm))
            given += former.cash_lines(conversion, SubAccount.CALLED_CASH)
        given += cover.stock_lines(conversion, in_any_form)
        uncovered = max(-total_of([*required, *given]), ZERO)

        currency = self._currency_of(firm)
        needed = min(conversion.cash_for(uncovered, currency), _MOST)
        held = self.called.get((firm.id, SubAccount.CALLED_CASH, currency), ZERO)
        amount = held - needed if kind is CallKind.DAY_END else min(held - needed, ZERO)
        told = _("Cash needed for the HKD {amount:,.2f} that is not covered", amount=uncovered)
        if needed == _MOST:
            told = _("{working}, up to the most that can be called", working=told)
        lines = [
            *(*lines, *required, *given),
            Working(Heading.RESULT, told, currency, -needed),
            Working(Heading.RESULT, SubAccount.CALLED_CASH.label, currency, held),
        ]
        call = Call(
            participant=firm.id,
            kind=kind,
            currency=currency,
            required=min(conversion.cash_for(-total_of(required), currency), _MOST),
            amount=amount,
            marks=min(marked, _MOST),
            margin=min(margined, _MOST),
        )
        if kind is not CallKind.DAY_END and not CHATS.closure(now, self._calendar):
            return Draft(call, lines, by_cpi=SubAccount.CALLED_CASH)
        on_overdue = min(max(amount, -conversion.cash_for(overdue, currency)), ZERO)
        entries: list[tuple[str, Decimal]] = [
            (SubAccount.CALLED_CASH, -amount),
            (SubAccount.OVERDUE_MARKS, on_overdue),
            (SubAccount.MARGIN, amount - on_overdue),
        ]
        return Draft(call, lines, entries)


def _exposures(wanted: Q) -> dict[str, list[Exposure]]:
    """Return each firm's open CNS totals by stock and currency, less specific collateral."""
    positions = Position.objects.filter(wanted, kind=Cause.CNS, closed_at=None)
    short = Q(receiver=DEPOSITORY)
    groups = positions.annotate(firm=Case(When(short, then="deliverer"), default="receiver"))
    totals = groups.values_list("firm", "stock", "currency").annotate(
        shares=Sum(stock_signed(short, F("open_quantity"))),
        money=Sum(money_signed(short, F("open_amount"))),
    )
    given = selectors.specific_collateral().filter(position__in=positions)
    covered = []
    for each in given.exclude(payment__status=PaymentStatus.ISSUED).select_related("position"):
        position: Any = each.position
        sign = 1 if position.deliverer == DEPOSITORY else -1
        terms = sign * position.open_quantity, -sign * position.open_amount
        whole = Exposure(position.stock_id, position.currency, *terms)
        covered.append((each.participant, whole.covered(each.quantity or 0)))
    found = {
        firm: [Exposure._make(row[1:]) for row in rows if row[3] or row[4]]
        for firm, rows in groupby(totals.order_by("firm", "stock", "currency"), itemgetter(0))
    }
    own = ((firm, each) for firm in dict(covered) for each in found[firm])
    return found | netted([*own, *covered])
