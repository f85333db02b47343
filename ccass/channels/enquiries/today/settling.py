"""Today's tasks about stock: what will fail, what may, what has, and what else lacks shares."""

import datetime as dt
from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property
from heapq import nlargest

from django.db.models import Q, Sum
from django.urls import reverse

from ccass.books.money.models import Charge
from ccass.books.settlement.models import Position
from ccass.channels.enquiries.forecast.advice import address, described, own_number, page_of
from ccass.channels.enquiries.forecast.selectors import Forecast
from ccass.channels.enquiries.forecast.why import Adviser
from ccass.core.actors import Actor, Right
from ccass.core.amounts import ZERO, in_hkd, market_value
from ccass.core.calendar import DAY, PURGED_AFTER
from ccass.core.deadlines import last_chance
from ccass.core.fails import days_overdue, default_fee
from ccass.core.forecast import Outlook, Prospect, Verdict, shares_done
from ccass.core.language import _
from ccass.core.payments import BEFORE_DELIVERY, PaymentStatus
from ccass.core.phrases import sentences
from ccass.core.positions import Delivery
from ccass.core.tariff import Fee
from ccass.core.words import TRADED, UNINSTRUCTED, BankMode, Cause, Currency, Reason
from ccass.features.clearing.selectors import cancellable, trade_positions
from ccass.features.fails.selectors import refunds_in_doubt
from ccass.foundation.terminal.today import Group, Heading, Task, age_told, purge_told

_OF_POSITIONS = (Heading.FAILING, Heading.AT_RISK, Heading.OVERDUE, Heading.AWAITED)

_WAITS_FOR_RDP = _("The shares are on hold, and wait for the RDP payment.")
_WAITS_FOR_EPI = _("The shares are on hold until the payment is confirmed, on the morning after.")


class Settling:
    def __init__(self, actor: Actor, forecast: Forecast, most: int) -> None:
        self._actor, self._forecast, self._most = actor, forecast, most
        self._books, self._firm, self._now = forecast.books, actor.participant, forecast.books.now
        self._adviser = Adviser(actor, forecast)

    def groups(self) -> Iterator[Group]:
        found: dict[Heading, list[Prospect]] = {heading: [] for heading in _OF_POSITIONS}
        for each in self._forecast.prospects:
            if heading := self._heading_of(each):
                found[heading].append(each)
        for heading, prospects in found.items():
            first = nlargest(self._most, prospects, key=lambda each: self._worth(each.position))
            url = reverse("positions" if heading is Heading.OVERDUE else "forecast")
            more = self._awaiting_payment() if heading is Heading.AT_RISK else []
            tasks, size = [*more, *map(self._task, first)], len(more) + len(prospects)
            yield Group.of(heading, tasks, size, url, self._most)
        lacking = [*self._short_transfers(), *self._shortfalls()]
        yield Group.of(Heading.SHORT, lacking, len(lacking), reverse("transfers"), self._most)

    def _heading_of(self, prospect: Prospect) -> Heading | None:
        """What is unmatched has its own heading, unless it would fail even once it had matched."""
        if prospect.by_last_run is Verdict.NEVER and (prospect.is_matched or prospect.stop):
            return Heading.FAILING
        if self._is_overdue(prospect):
            return Heading.OVERDUE
        may_go_unpaid = prospect.is_matched and self._who_must_pay(prospect.position)
        if prospect.needs_cure(self._firm) or may_go_unpaid:
            return Heading.AT_RISK
        is_awaited = prospect.outlook is Outlook.RECEIPT and prospect.by_last_run is Verdict.UNSURE
        return Heading.AWAITED if is_awaited else None

    def _who_must_pay(self, position: Delivery) -> str:
        """Empty unless its shares wait for a payment that is not sure to be made."""
        if not position.awaits_payment:
            return ""
        if position.dvp_on_hold:
            is_sure = position.receiver == self._firm and self._books.bank != BankMode.MANUAL
            warning = _(
                "It fails if the bank of {firm} rejects the payment.", firm=position.receiver
            )
            return "" if is_sure else warning
        if position.deliverer == self._firm:
            return _("It fails unless the bank of {firm} pays in time.", firm=position.receiver)
        return (
            ""
            if self._books.bank == BankMode.PAYS
            else _("It fails unless your bank pays in time.")
        )

    def _awaiting_payment(self) -> list[Task]:
        """The deliveries whose shares are on hold now, for a payment that may not be made."""
        unpaid = (each for each in self._books.payments if each.stage is PaymentStatus.ISSUED)
        due_at = {each.subject: each.due_at for each in unpaid if each.purpose in BEFORE_DELIVERY}
        return [
            Task(
                described(self._firm, position),
                *(position.currency, position.amount, due_at[position.number]),
                sentences(_WAITS_FOR_RDP if position.is_rdp else _WAITS_FOR_EPI, warning),
                number := own_number(self._firm, position),
                self._page(position, number),
            )
            for position, _reserved in self._books.awaiting
            if position.number in due_at and (warning := self._who_must_pay(position))
        ]

    def _page(self, position: Delivery, number: str) -> str:
        may_open = position.kind in UNINSTRUCTED or self._actor.may(Right.SI_ENQUIRE)
        return page_of(position.kind, number) if may_open else ""

    def _is_overdue(self, prospect: Prospect) -> bool:
        """Whether its last chance to settle on its due day has gone."""
        position = prospect.position
        deadline = self._deadline(position)
        calendar = self._books.rules.calendars[position.market]
        due = calendar.day_after(position.due - DAY, settling=True)
        return prospect.is_matched and (deadline is None or deadline.date() > due)

    def _task(self, prospect: Prospect) -> Task:
        position, why = prospect.position, self._adviser.why(prospect)
        number, open_part = own_number(self._firm, position), self._at_stake(prospect)
        currency, value = open_part.currency, open_part.amount or None
        if not value:
            currency, value = Currency.HKD, self._market_value(open_part)
        days = None
        if self._is_overdue(prospect):
            calendar = self._books.rules.calendars[position.market]
            days = days_overdue(position.due, self._now.date(), calendar)
        cost, consequence = self._cost(open_part, is_overdue=days is not None)
        not_paid = (
            _("Its RDP payment was not made.")
            if position.is_rdp
            else _("Its payment was rejected.")
        )
        unless_paid = "" if prospect.by_last_run is Verdict.NEVER else self._who_must_pay(position)
        return Task(
            described(self._firm, open_part),
            currency,
            value,
            self._deadline(position),
            sentences(
                not_paid if position.number in self._unpaid else "",
                "" if days is None else age_told(days),
                *(why.cause, why.cure, unless_paid, consequence),
            ),
            number,
            self._page(position, number),
            why.action,
            why.url,
            days,
            cost,
        )

    def _at_stake(self, prospect: Prospect) -> Delivery:
        """What of it may be left after the day's last run; all of it, if none will be."""
        position = prospect.position
        whole = self._books.business[position.number]
        done = min(shares_done(play, whole, prospect.last_run_at) for play in self._forecast.plays)
        left = min(whole.quantity - done, position.quantity)
        return position.split(left)[0] if left and not self._is_overdue(prospect) else position

    def _cost(self, position: Delivery, *, is_overdue: bool) -> tuple[Decimal | None, str]:
        if position.kind not in TRADED:
            told = purge_told(position.due + PURGED_AFTER)
            return (ZERO, told) if is_overdue else (None, "")
        if position.number in self._cancellable and position.number not in self._refunded:
            told = _("Its stock has stopped trading, so you can apply to cancel it.")
            return self._charged.get(position.number, ZERO), told
        if position.kind != Cause.CNS or position.is_long:
            return (ZERO, _("It has no fee.")) if is_overdue else (None, "")
        if refunded := self._refunded.get(position.number):
            return refunded, _(
                "Its refunded default fee of HKD {fee:,.2f} is charged again, unless it is "
                "delivered on the settlement day after its due day.",
                fee=refunded,
            )
        if (charged := self._charged.get(position.number)) is not None:
            return charged, _(
                "Its default fee was HKD {fee:,.2f}, and it may be bought in.", fee=charged
            )
        if position.due < self._now.date():
            return ZERO, _("It may be bought in.")
        fee = default_fee(position, self._books.rules.values, self._books.rules.parameters).amount
        if is_overdue:
            return fee, _(
                "Its default fee will be HKD {fee:,.2f}, and it may be bought in.", fee=fee
            )
        return fee, _("Failing costs a default fee of HKD {fee:,.2f}.", fee=fee)

    def _short_transfers(self) -> Iterator[Task]:
        plays = self._forecast.plays
        for each in self._books.transfers:
            if all(each.number in play.transferred for play in plays):
                continue
            what = _(
                "Transfer {quantity:,} of {stock}", quantity=each.quantity, stock=each.source[2]
            )
            why = _("It waits for stock in account {account}.", account=each.source[1])
            if not any(each.number in play.transferred for play in plays):
                why = sentences(why, _("Nothing that is due would bring enough."))
            page = reverse("transfer", args=[each.number])
            yield Task(what, "", None, None, why, each.number, page, _("See it"), page)

    def _shortfalls(self) -> Iterator[Task]:
        worst: dict[str, tuple[int, dt.datetime]] = {}
        for at, stock, quantity in (each for p in self._forecast.plays for each in p.shortfalls):
            worst[stock] = max(worst.get(stock, (quantity, at)), (quantity, at))
        for stock, (quantity, at) in sorted(worst.items()):
            what = _("Earmark {quantity:,} of {stock}", quantity=quantity, stock=stock)
            why = _(
                "Unless they are free in account 1 by then, HKSCC sells their RMB back and "
                "charges a fee."
            )
            yield Task(what, "", None, at, why, action=_("See it"), url=address("tsf-earmarking"))

    def _deadline(self, position: Delivery) -> dt.datetime | None:
        calendar = self._books.rules.calendars[position.market]
        return last_chance(self._now, position.due, calendar, position.kind, position.payment)

    def _market_value(self, position: Delivery) -> Decimal | None:
        values = self._books.rules.values
        price, currency = values.prices.get(position.stock, (None, Currency.HKD))
        return in_hkd(market_value(position.quantity, price), currency, values.rates)

    def _worth(self, position: Delivery) -> Decimal:
        return max(self._market_value(position) or position.amount, position.amount)

    @cached_property
    def _unpaid(self) -> set[str]:
        own = Position.objects.filter(Q(deliverer=self._firm) | Q(receiver=self._firm))
        return set(own.filter(closed_at=None, reason=Reason.UNPAID).values_list("pk", flat=True))

    @cached_property
    def _cancellable(self) -> set[str]:
        today = self._now.date()
        own = cancellable(trade_positions(self._actor, today), today)
        return set(own.values_list("pk", flat=True))

    @cached_property
    def _refunded(self) -> dict[str, Decimal]:
        return dict(
            refunds_in_doubt().filter(participant=self._firm).values_list("pk", "default_fee")
        )

    @cached_property
    def _charged(self) -> dict[str, Decimal]:
        fees = Charge.objects.filter(participant=self._firm, fee=Fee.DEFAULT)
        return dict(fees.values_list("subject").annotate(Sum("amount")))
