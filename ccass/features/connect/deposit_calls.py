"""Work out the calls for the two Mainland deposits, their refunds and their interest."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache, partial
from itertools import chain, product

from django.db.models import Q, Sum

from ccass.books.market.models import Run
from ccass.books.market.selectors import market_parameters
from ccass.books.money.models import MoneyBalance, Posting
from ccass.books.money.selectors import Account
from ccass.books.participants.models import Default, Participant
from ccass.books.participants.selectors import of_participant
from ccass.core import deposits
from ccass.core.accounts import DEPOSITORY, SECURITY_DEPOSITS, SETTLEMENT_DEPOSITS, SubAccount
from ccass.core.amounts import ZERO
from ccass.core.calendar import DAY, at
from ccass.core.deposits import Turnover
from ccass.core.events import Event
from ccass.core.language import _
from ccass.core.words import Currency, Region
from ccass.core.working import Heading, Working
from ccass.features.connect.turnover import Key, months_before, turnover_between
from ccass.features.risk.collateral_values import total_of
from ccass.features.risk.models import Call
from ccass.features.risk.services.calls import Draft
from ccass.features.risk.words import CallKind

_BILLED = SubAccount.CONNECT_MISCELLANEOUS
_DEPOSITS = (*SETTLEMENT_DEPOSITS.values(), *SECURITY_DEPOSITS.values())
#: This lists the dated changes to each deposit, by participant and sub-account.
_Changes = dict[tuple[str, str], list[tuple[dt.date, Decimal]]]


def intraday_drafts(
    turnover: Mapping[Key, Turnover], held: Mapping[Account, Decimal]
) -> list[Draft]:
    rate, drafts = market_parameters().settlement_deposit_rate, []
    for (firm, market), day in sorted(turnover.items()):
        required, lines = deposits.daily(day, rate)
        account = SETTLEMENT_DEPOSITS[market]
        has = held.get((firm, account, Currency.CNY), ZERO)
        lines += [
            deposits.required_line(_("The daily requirement"), required),
            _held(account.label, has),
        ]
        call = _call(firm, CallKind.INTRADAY_DEPOSIT, market, min(has - required, ZERO), required)
        drafts.append(Draft(call, lines, by_cpi=account))
    return drafts


class Deposits:
    """Draft the daily deposit calls for one participant or for all, without writing anything.

    It remembers its drafts, so the forecast can ask about one day after another.
    """

    def __init__(self, participant: str = "") -> None:
        self._participant, self._rates = participant, market_parameters()
        self.books = _books(participant)
        dates = Run.objects.order_by("-pk").values_list("date", flat=True)
        events = (Event.CLEARING, Event.SECURITY_DEPOSIT)
        last = {each: dates.filter(event=each).first() or dt.date.min for each in events}
        #: These are the last days of the daily calls, and of any run that could pay interest.
        self._last_day = last[Event.CLEARING]
        self._interest_day = max(last.values())
        self._stored_turnover = cache(partial(turnover_between, participant=participant))
        self._security_required = cache(partial(_security_in_force, participant=participant))
        #: These remember the days drafted so far, which are not in the database.
        self._turnover: dict[dt.date, Mapping[Key, Turnover]] = {}
        self._changes: _Changes = defaultdict(list)

    def reckon(
        self, today: dt.date, markets: Sequence[str], turnover: Mapping[Key, Turnover]
    ) -> list[Draft]:
        """Draft the calls after netting, and any of the month's that no run has yet made."""
        drafts = self._interest_due(today)
        is_refund_day = self._last_day < today.replace(day=self._rates.deposit_refund_day) <= today
        for book in self.books:
            self._call_security_deposits(book, today, markets)
            for market in markets if book.is_active else ():
                required, lines = deposits.settlement_deposit(
                    turnover.get((book.firm, market), Turnover()),
                    self._history(today, 1, (book.firm, market)),
                    self._rates.settlement_deposit_rate,
                )
                book.required[SETTLEMENT_DEPOSITS[market]] = required
                book.call(CallKind.SETTLEMENT_DEPOSIT, market, SETTLEMENT_DEPOSITS[market], lines)
            for market in markets if is_refund_day else ():
                book.refund(market)
            drafts += self._take_drafts(book, today)
        self._last_day, self._turnover[today] = today, turnover
        return drafts

    def reckon_month(self, today: dt.date, markets: Sequence[str]) -> list[Draft]:
        """Draft only the month's Security Deposits, and the interest if a quarter has ended."""
        drafts = self._interest_due(today)
        for book in self.books:
            self._call_security_deposits(book, today, markets)
            drafts += self._take_drafts(book, today)
        return drafts

    def suppose_paid(self, today: dt.date, account: str, amount: Decimal) -> None:
        """Count a CPI into a deposit as paid. Use it only when drafting for one participant."""
        for book in self.books:
            book.held[account] += amount
            self._changes[book.firm, account].append((today, amount))

    def _interest_due(self, today: dt.date) -> list[Draft]:
        """Draft last quarter's interest, unless an earlier run of this quarter has paid it."""
        quarter = months_before(today, (today.month - 1) % 3)
        is_paid, self._interest_day = self._interest_day >= quarter, today
        if is_paid:
            return []
        changes = _stored_changes(self._participant)
        for key, more in self._changes.items():
            changes[key] += more
        return list(_interest(changes, quarter, self._rates.deposit_interest))

    def _take_drafts(self, book: "_Book", today: dt.date) -> list[Draft]:
        """Remember what the book's drafts change, and clear the book for the next run."""
        drafts, book.drafts = book.drafts, []
        book.required.clear()
        for account, change in chain.from_iterable(each.entries for each in drafts):
            self._changes[book.firm, account].append((today, change))
        return drafts

    def _call_security_deposits(
        self, book: "_Book", today: dt.date, markets: Sequence[str]
    ) -> None:
        """Call for each Security Deposit that has not yet been worked out this month."""
        for market in set(SECURITY_DEPOSITS) - set(markets):
            # A closed market's deposit has no surplus, unless this month's call shows one.
            book.required[SECURITY_DEPOSITS[market]] = book.held[SECURITY_DEPOSITS[market]]
        if not book.is_active:
            return
        secured, workings = self._security_required(today.replace(day=1))[book.firm], {}
        for market in (each for each in markets if each not in secured):
            secured[market], workings[market] = deposits.security_deposit(
                self._history(today, 6, (book.firm, market)),
                self._rates.security_deposit_rate,
                self._rates.security_deposit_least,
            )
        book.required |= {SECURITY_DEPOSITS[market]: n for market, n in secured.items()}
        for market, lines in workings.items():
            book.call(CallKind.SECURITY_DEPOSIT, market, SECURITY_DEPOSITS[market], lines)

    def _history(self, today: dt.date, months: int, key: Key) -> list[Turnover]:
        """Return the daily turnover in that many whole months before the present one."""
        start, end = months_before(today, months), today.replace(day=1)
        days = (found for day, found in self._turnover.items() if start <= day < end)
        return [*self._stored_turnover(start, end)[key], *(e[key] for e in days if key in e)]


@dataclass
class _Book:
    """A book holds one participant's four deposits: two kinds in each of two markets."""

    firm: str
    #: A participant that has left China Connect, or was closed out, need hold no deposit.
    is_active: bool = False
    held: dict[str, Decimal] = field(default_factory=lambda: defaultdict(Decimal))
    required: dict[str, Decimal] = field(default_factory=lambda: defaultdict(Decimal))
    drafts: list[Draft] = field(default_factory=list)

    def surplus(self, account: str) -> Decimal:
        return max(self.held[account] - self.required[account], ZERO)

    def call(self, kind: CallKind, market: str, account: SubAccount, lines: list[Working]) -> None:
        """Draft a call for a deposit's shortfall.

        Any surplus of the Security Deposits is used first, starting with the same market's.
        """
        lines = [*lines, _held(account.label, self.held[account])]
        whole = left = max(self.required[account] - self.held[account], ZERO)
        entries: list[tuple[str, Decimal]] = []
        for of in sorted(SECURITY_DEPOSITS, key=lambda each: each != market):
            source = SECURITY_DEPOSITS[of]
            if taken := min(left, self.surplus(source)):
                left -= taken
                entries.append((source, -taken))
                item = _("Taken from the surplus of the {deposit}", deposit=source.label)
                lines.append(_held(item, taken))
        call = _call(self.firm, kind, market, -left, self.required[account])
        self._keep(Draft(call, lines, [*entries, (account, whole), (_BILLED, -left)]))

    def refund(self, market: str) -> None:
        accounts = SETTLEMENT_DEPOSITS[market], SECURITY_DEPOSITS[market]
        if surpluses := {each: self.surplus(each) for each in accounts if self.surplus(each)}:
            lines = [_held(self._surplus_working(each), n) for each, n in surpluses.items()]
            total = total_of(lines)
            entries: list[tuple[str, Decimal]] = [(each, -n) for each, n in surpluses.items()]
            call = _call(self.firm, CallKind.REFUND, market, total)
            self._keep(Draft(call, lines, [*entries, (_BILLED, total)]))

    def _surplus_working(self, account: SubAccount) -> str:
        sums = {"held": self.held[account], "required": self.required[account]}
        return _("{deposit}: {held:,.2f} less {required:,.2f}", deposit=account.label, **sums)

    def _keep(self, draft: Draft) -> None:
        for account, change in draft.entries:
            self.held[account] += change
        self.drafts.append(draft)


def _books(participant: str) -> list[_Book]:
    closed_out = Q(
        suspended=True, id__in=Default.objects.exclude(net_sum=None).values("participant")
    )
    active = Participant.objects.filter(of_participant(participant, "id"), connect=True).exclude(
        closed_out
    )
    books = {firm: _Book(firm, is_active=True) for firm in active.values_list("id", flat=True)}
    balances = MoneyBalance.objects.filter(
        of_participant(participant), sub_account__in=_DEPOSITS
    ).exclude(participant=DEPOSITORY)
    for firm, account, amount in balances.values_list("participant", "sub_account", "amount"):
        books.setdefault(firm, _Book(firm)).held[account] = amount
    return [books[firm] for firm in sorted(books)]


def _security_in_force(month: dt.date, participant: str) -> dict[str, dict[str, Decimal]]:
    """Return the Security Deposits required so far this month, by participant and market."""
    found: dict[str, dict[str, Decimal]] = defaultdict(dict)
    calls = Call.objects.filter(
        of_participant(participant), kind=CallKind.SECURITY_DEPOSIT, at__gte=at(month, dt.time())
    )
    for firm, market, required in calls.values_list("participant", "market", "required"):
        found[firm][market] = required or ZERO
    return found


def _stored_changes(participant: str) -> _Changes:
    changes: _Changes = defaultdict(list)
    for side, sign in (("payee", 1), ("payer", -1)):
        postings = Posting.objects.filter(
            of_participant(participant, side),
            Q((f"{side}_account__in", _DEPOSITS)),
            ~Q((side, DEPOSITORY)),
        )
        days = postings.values_list(side, f"{side}_account", "at__date").annotate(Sum("amount"))
        for firm, account, day, amount in days:
            changes[firm, account].append((day, sign * amount))
    return changes


def _interest(changes: _Changes, end: dt.date, rate: Decimal) -> Iterator[Draft]:
    """Draft the interest on the deposits for the quarter before `end`."""
    start = months_before(end, 3)
    for firm, market in product(sorted({key[0] for key in changes}), Region.MAINLAND.markets):
        lines = []
        for account in (SETTLEMENT_DEPOSITS[market], SECURITY_DEPOSITS[market]):
            earned, working = deposits.interest(changes[firm, account], start, end, rate)
            item = _(
                "{deposit}, {start} to {end}: {working}",
                deposit=account.label,
                start=start,
                end=end - DAY,
                working=working,
            )
            lines.append(Working(Heading.TURNOVER, item, Currency.CNY, earned))
        if total := total_of(lines):
            yield Draft(_call(firm, CallKind.INTEREST, market, total), lines, [(_BILLED, total)])


def _held(item: str, amount: Decimal) -> Working:
    return Working(Heading.HELD, item, Currency.CNY, amount)


def _call(
    firm: str, kind: CallKind, market: str, amount: Decimal, required: Decimal | None = None
) -> Call:
    terms = {"currency": Currency.CNY, "amount": amount, "required": required}
    return Call(participant=firm, kind=kind, market=market, **terms)
