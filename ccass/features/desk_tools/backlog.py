"""Read from the histories what a firm had outstanding, at any moment of a period."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any, TypeVar

from django.db.models import F, Q

from ccass.books.accounts.models import Balance, Movement
from ccass.books.market.selectors import market_calendar, market_calendars
from ccass.books.settlement.models import Position, PositionVersion
from ccass.core.amounts import ZERO
from ccass.core.calendar import DAY, PURGED_AFTER, Calendar, at
from ccass.core.deadlines import last_chance
from ccass.core.events import SlotKey
from ccass.core.language import _
from ccass.core.phrases import sentences
from ccass.core.schedule import moment_of
from ccass.core.words import BEFORE_MATCHING, Market, Payment, Reason, Region, Side, Status
from ccass.features.desk_tools import blame
from ccass.features.desk_tools.outstanding import Outstanding, Review
from ccass.features.desk_tools.words import Whose
from ccass.features.instructions.models import Instruction, InstructionVersion
from ccass.foundation.declarations.feature import features

V = TypeVar("V", PositionVersion, InstructionVersion)
_LAST_RUNS = {Region.HONG_KONG: SlotKey.FINAL_BATCH, Region.MAINLAND: SlotKey.CONNECT_SI_BATCH}
#: An instruction that stays unmatched is purged within this time, however long a holiday is.
_LONGEST_UNMATCHED = 2 * PURGED_AFTER


class Backlog:
    """It makes the same few queries however much the firm has, and none for each moment."""

    def __init__(self, firm: str, first: dt.date, due_by: dt.date | None = None) -> None:
        """Load what was open at any time from the settlement day before `first`.

        With `due_by`, it loads only what was due by that day and did not settle on time.
        """
        self._firm, self._calendars = firm, market_calendars()
        self._deadline = cache(self._last_chance)
        self._held = cache(self._balance_at)
        self._since = at(_settlement_day_before(first, self._calendars[Market.HKMK]), dt.time())
        self._positions = self._load_positions(due_by)
        states = PositionVersion.objects.filter(position__among=self._positions)
        self._states = _grouped(states.order_by("pk"), "position_id")
        self._unmatched = _grouped(self._load_unmatched(due_by), "instruction_id")
        own = Instruction.objects.filter(participant=firm, pk__among=self._own_numbers())
        self._references = dict(own.values_list("pk", "reference"))
        self._load_stock()
        self._reviews: list[Review] = [
            review(firm, self._since.date()) for each in features() for review in each.reviews
        ]

    def at(self, moment: dt.datetime) -> list[Outstanding]:
        """List all that was open. A fail that has since been cured keeps its last run's blame."""
        found = self._as_it_stood(moment)
        cured = {each.number: each.market for each in found if self._is_cured(each, moment)}
        before = {
            each.number: each
            for market in set(cured.values())
            for each in self._left_by(_last_run(moment, self._calendars[market]))
            if each.market == market
        }
        due = [
            _with_earlier_blame(each, before.get(each.number)) if each.number in cured else each
            for each in found
            if each.due <= moment.date()
        ]
        later = [each for each in found if each.due > moment.date()]
        return blame.along_chains(due, partial(self._held, moment)) + later

    def left_on(self, day: dt.date, now: dt.datetime) -> list[Outstanding]:
        """List the fails that a day's last batch runs left, if those have run."""
        left = []
        for market, calendar in self._calendars.items():
            moment = _last_run(min(now, at(day, dt.time.max)), calendar)
            if moment.date() == day:
                left += [e for e in self.at(moment) if e.market == market and e.has_failed(moment)]
        return left

    def chance_on(self, day: dt.date, each: Outstanding) -> dt.datetime | None:
        """Return the last moment of a day at which a fail could still have been settled."""
        if each.due == day:
            return each.deadline
        return self._deadline(day, each.market, each.kind, each.payment)

    def _is_cured(self, each: Outstanding, moment: dt.datetime) -> bool:
        """A short delivery keeps its reason until the next run, though its stock has come."""
        if not each.has_failed(moment):
            return False
        if not each.is_short:
            return not each.whose
        run = _last_run(moment, self._calendars[each.market])
        return self._held(run, each.holding) < each.quantity <= self._held(moment, each.holding)

    def _left_by(self, run: dt.datetime) -> list[Outstanding]:
        due = [each for each in self._as_it_stood(run) if each.due <= run.date()]
        return blame.along_chains(due, partial(self._held, run))

    def _as_it_stood(self, moment: dt.datetime) -> list[Outstanding]:
        found = [*self._matched_at(moment), *self._unmatched_at(moment)]
        for review in self._reviews:
            found = review(moment, found)
        return found

    def _matched_at(self, moment: dt.datetime) -> Iterator[Outstanding]:
        for state in _as_at(self._states.values(), moment):
            if state.closed_at:
                continue
            position = self._positions[state.position_id]
            delivers = position.deliverer == self._firm
            side = Side.DELIVER if delivers else Side.RECEIVE
            other = position.receiver if delivers else position.deliverer
            whose, why = blame.of_position(state, position.kind, side, other)
            lacks = state.reason in {Reason.INSUFFICIENT_STOCK, Reason.AWAITING_LINKED_RECEIPT}
            number = self._own_number(position)
            # The shares of a DVP ISI go on hold on its day, and are meant to move on the next.
            is_on_course = position.dvp_on_hold and state.status == Status.SHARES_ON_HOLD
            deadline = self._deadline(state.due, position.market, position.kind, position.payment)
            yield Outstanding(
                number=number,
                kind=position.kind,
                side=side,
                counterparty=other,
                market=position.market,
                stock=position.stock_id,
                account=state.deliverer_account if delivers else position.receiver_account,
                quantity=state.open_quantity,
                amount=ZERO if position.payment == Payment.FOP else state.open_amount,
                currency=position.currency,
                payment=position.payment,
                due=state.due,
                deadline=None if is_on_course else deadline,
                status=state.status,
                reference=self._references.get(number, position.trade),
                position=position.number,
                is_part=state.open_quantity < position.quantity,
                why=why,
                whose=whose,
                is_short=delivers and lacks and whose == Whose.YOURS,
            )

    def _unmatched_at(self, moment: dt.datetime) -> Iterator[Outstanding]:
        for si in _as_at(self._unmatched.values(), moment):
            if si.state in BEFORE_MATCHING:
                whose, why = blame.of_instruction(si)
                yield Outstanding(
                    number=si.instruction_id,
                    kind=si.kind,
                    side=si.type,
                    counterparty=si.counterparty_id,
                    market=si.market,
                    stock=si.stock_id,
                    account=si.account,
                    quantity=si.quantity,
                    amount=ZERO if si.payment == Payment.FOP else si.amount or ZERO,
                    currency=si.currency,
                    payment=si.payment,
                    due=si.settlement_date,
                    deadline=self._deadline(si.settlement_date, si.market, si.kind, si.payment),
                    status=si.state,
                    reference=si.reference,
                    why=why,
                    whose=whose,
                )

    def _load_positions(self, due_by: dt.date | None) -> dict[str, Position]:
        own = Position.objects.filter(Q(deliverer=self._firm) | Q(receiver=self._firm))
        still_open, closed = own.filter(closed_at=None), own.filter(closed_at__gte=self._since)
        if due_by:
            on_time = Q(status=Status.SETTLED, closed_at__date__lte=F("due"))
            still_open = still_open.filter(due__lte=due_by)
            closed = closed.filter(due__lte=due_by).exclude(on_time)
        return {each.number: each for each in (*still_open, *closed)}

    def _load_unmatched(self, due_by: dt.date | None) -> Iterable[InstructionVersion]:
        waited = InstructionVersion.objects.filter(
            participant=self._firm,
            state__in=BEFORE_MATCHING,
            at__gte=self._since - _LONGEST_UNMATCHED,
        )
        if due_by:
            on_time = Q(instruction__position__settled_at__date__lte=F("settlement_date"))
            waited = waited.filter(settlement_date__lte=due_by).exclude(on_time)
        numbers = set(waited.values_list("instruction", flat=True))
        return InstructionVersion.objects.filter(instruction__among=numbers).order_by("pk")

    def _load_stock(self) -> None:
        """Load the balances of the stocks that a run found short, and their recent movements."""
        stocks = {
            self._positions[number].stock_id
            for number, states in self._states.items()
            if self._positions[number].deliverer == self._firm and any(s.reason for s in states)
        }
        balances = Balance.objects.filter(participant=self._firm, stock__among=stocks)
        rows = balances.values_list("account", "stock", "quantity")
        self._balances = Counter({row[:2]: row[2] for row in rows})
        self._moves: dict[tuple[int, str], list[tuple[dt.datetime, int]]] = defaultdict(list)
        recent = Movement.objects.filter(stock__among=stocks, at__gte=self._since)
        for side, sign in (("to", 1), ("from", -1)):
            own = recent.filter(Q((f"{side}_participant", self._firm)))
            for account, stock, when, n in own.values_list(
                f"{side}_account", "stock", "at", "quantity"
            ):
                self._moves[account, stock].append((when, sign * n))

    def _balance_at(self, moment: dt.datetime, holding: tuple[int, str]) -> int:
        later = (change for when, change in self._moves[holding] if when > moment)
        return self._balances[holding] - sum(later)

    def _own_numbers(self) -> set[str]:
        return {self._own_number(each) for each in self._positions.values()}

    def _own_number(self, position: Position) -> str:
        delivers = position.deliverer == self._firm
        own = position.deliverer_instruction if delivers else position.receiver_instruction
        return own or position.number

    def _last_chance(
        self, due: dt.date, market: str, kind: str, payment: str
    ) -> dt.datetime | None:
        return last_chance(at(due, dt.time()), due, self._calendars[market], kind, payment)


def last_day_run(now: dt.datetime) -> dt.date:
    """Return the latest day on which Hong Kong's final batch run is past."""
    return _last_run(now, market_calendar()).date()


def _last_run(moment: dt.datetime, calendar: Calendar) -> dt.datetime:
    key, day = _LAST_RUNS[calendar.region], moment.date()
    is_settling = day.year in calendar.years and calendar.is_settlement_day(day)
    if not is_settling or moment < moment_of(key, day, calendar):
        day = _settlement_day_before(day, calendar)
    return moment_of(key, day, calendar)


def _settlement_day_before(day: dt.date, calendar: Calendar) -> dt.date:
    day -= DAY
    while day.year in calendar.years and not calendar.is_settlement_day(day):
        day -= DAY
    return day


def _with_earlier_blame(each: Outstanding, before: Outstanding | None) -> Outstanding:
    if before and before.whose:
        now = _("Nothing is known to stop it now.")
        why = sentences(_("At the last run: {why}", why=before.why), now)
        return replace(each, whose=before.whose, why=why, is_short=False)
    if each.whose:
        return each
    if each.status == Status.UNMATCHED:
        return each.blamed(Whose.YOURS, _("It was input or changed after the last matching run."))
    return each.blamed(Whose.UNCLEAR, _("No batch run has tried it yet."))


def _grouped(versions: Iterable[V], key: str) -> dict[str, list[V]]:
    groups: dict[Any, list[V]] = defaultdict(list)
    for each in versions:
        groups[getattr(each, key)].append(each)
    return groups


def _as_at(histories: Iterable[Sequence[V]], moment: dt.datetime) -> Iterator[V]:
    """Yield the last version, up to that moment, of each thing that had one."""
    for versions in histories:
        if last := next((each for each in reversed(versions) if each.at <= moment), None):
            yield last
