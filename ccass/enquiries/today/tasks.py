"""What waits for a participant's user, each with its value, its deadline and where to act."""

import datetime as dt
import re
from collections.abc import Iterable
from decimal import Decimal
from functools import partial
from heapq import nlargest
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.urls import reverse

from ccass.banking import listings as banking
from ccass.core.actors import Actor, Right
from ccass.core.deadlines import closing, last_chance
from ccass.core.forecast import Outlook, Prospect
from ccass.core.language import _, listed
from ccass.core.limits import is_within_limit
from ccass.core.phrases import labelled, sentences
from ccass.core.windows import STOCK_RELEASE
from ccass.core.words import TRADED, Cause, Currency, Market, Payment, Reason, Side, Status, Word
from ccass.enquiries.forecast.selectors import forecasts, may_forecast
from ccass.enquiries.forecast.summary import page_of
from ccass.enquiries.forecast.why import Adviser, own_number
from ccass.enquiries.funding import funding_lines
from ccass.instructions import listings as instructions
from ccass.instructions.layouts import Term
from ccass.instructions.models import Instruction
from ccass.instructions.selectors import unanswered_numbers
from ccass.market.selectors import market_calendars
from ccass.market.valuation import Valuer, revalue
from ccass.money.words import Object
from ccass.participants.authorisable import Authorisable
from ccass.transfers import listings as transfers
from ccass.transfers.kinds import KINDS
from ccass.transfers.models import Transfer
from ccass.tsf import listings as tsf
from ccass.tsf.models import Release


class Heading(Word):
    AUTHORISE = "authorise", _("To authorise")
    UNMATCHED = "unmatched", _("Unmatched")
    AGAINST_YOU = "against_you", _("Input against you")
    FAILING = "failing", _("Will fail")
    TO_PAY = "to_pay", _("To pay")
    TO_ANSWER = "to_answer", _("Payments to answer")


class Task(NamedTuple):
    what: str
    currency: str
    value: Decimal | None
    deadline: dt.datetime | None
    why: str = ""
    number: str = ""
    #: The address of what it is about.
    page: str = ""
    #: The function that deals with it, and its address.
    action: str = ""
    url: str = ""


class Group(NamedTuple):
    heading: Heading
    #: The most pressing of them.
    tasks: list[Task]
    size: int
    #: The address of the list of them all.
    url: str


class Agenda:
    """`most` is how many tasks of each group to describe."""

    def __init__(self, actor: Actor, now: dt.datetime, most: int) -> None:
        self._actor, self._now, self._most = actor, now, most
        self._calendars = market_calendars()

    def groups(self) -> list[Group]:
        """Each that the actor has the right to see, even if it is empty."""
        actor = self._actor
        finders = (
            (actor.may(Right.AUTHORISE), self._to_authorise),
            (actor.may(Right.SI_ENQUIRE), self._unmatched),
            (actor.may(Right.SI_ENQUIRE), self._against_you),
            (may_forecast(actor), self._failing),
            (actor.may(Right.MONEY_ENQUIRE), self._to_pay),
            (actor.may(Right.BANK), self._to_answer),
        )
        return [find() for is_allowed, find in finders if is_allowed]

    def _to_authorise(self) -> Group:
        actor, tasks, sizes = self._actor, [], {}
        for screen, listing, order, describe in (
            ("si-pending", instructions.PENDING, "settlement_date", self._instruction),
            ("transfers-pending", transfers.PENDING, "pk", self._transfer),
            ("releases-pending", tsf.PENDING, "pk", self._release),
        ):
            pending = listing.select(actor, self._now.date())
            of_others = pending.exclude(makers__regex=f"(^| ){re.escape(actor.username)}( |$)")
            first, sizes[screen] = self._first(of_others, order)
            revalue(self._now.date(), first if screen != "releases-pending" else ())
            tasks += [self._authorising(describe(each), each, screen) for each in first]
        longest = max(sizes, key=sizes.__getitem__)
        return self._group(Heading.AUTHORISE, tasks, sum(sizes.values()), reverse(longest))

    def _authorising(self, task: Task, pending: Authorisable, screen: str) -> Task:
        if not is_within_limit(self._actor, pending.value):
            return task._replace(why=_("It is over your limit too"))
        url = reverse(screen, query={"number": task.number})
        why = _("Input by {user}", user=pending.input_by)
        return task._replace(why=why, action=_("Authorise"), url=url)

    def _unmatched(self) -> Group:
        own = instructions.SIS.select(self._actor, self._now.date())
        first, size = self._first(own.filter(state=Status.UNMATCHED), "settlement_date")
        tasks = (_mismatched(self._instruction(si), si) for si in first)
        url = reverse("si-list", query={"status": Status.UNMATCHED})
        return self._group(Heading.UNMATCHED, tasks, size, url)

    def _against_you(self) -> Group:
        numbers = unanswered_numbers(self._actor)
        first = Instruction.objects.filter(pk__among=numbers[: self._most]).order_by("pk")
        tasks = map(self._alleged, first)
        return self._group(Heading.AGAINST_YOU, tasks, len(numbers), reverse("si-alleged"))

    def _failing(self) -> Group:
        tasks, size = [], 0
        for forecast in forecasts(self._actor.participant, self._now):
            failing = [each for each in forecast.prospects if each.outlook is Outlook.FAILS]
            adviser = Adviser(self._actor, forecast)
            valuer = Valuer(self._now.date(), (each.position.stock for each in failing))
            first = nlargest(self._most, failing, key=partial(_worth, valuer))
            tasks += [self._fail(each, adviser, valuer) for each in first]
            size += len(failing)
        return self._group(Heading.FAILING, tasks, size, reverse("forecast"))

    def _to_pay(self) -> Group:
        url = reverse("funding")
        link = {"action": _("See the funding"), "url": url}
        tasks = [
            Task(line["what"], line["currency"], -line["amount"], line["by"], line["stage"], **link)
            for line in funding_lines(self._actor, self._now)
            if line["amount"] < 0
        ]
        return self._group(Heading.TO_PAY, tasks, len(tasks), url)

    def _to_answer(self) -> Group:
        first, size = self._first(banking.TO_ANSWER.select(self._actor, self._now.date()), "due_at")
        url = reverse("bank-answer")
        tasks = [
            Task(labelled(each.kind, each.payer), each.currency, each.amount, each.due_at)._replace(
                why=Object(each.purpose).label,
                number=each.number,
                action=_("Answer Payments"),
                url=f"{url}?number={each.number}",
            )
            for each in first
        ]
        return self._group(Heading.TO_ANSWER, tasks, size, url)

    def _instruction(self, si: Instruction) -> Task:
        money = (Currency.HKD, si.value) if si.payment == Payment.FOP else (si.currency, si.amount)
        return Task(
            _trade(si.type, si.quantity, si.stock_id, si.counterparty_id),
            *money,
            self._last_chance(si.settlement_date, si.market, si.kind, si.payment),
            number=si.number,
            page=reverse("si", args=[si.number]),
        )

    def _alleged(self, si: Instruction) -> Task:
        """It has only what the counterparty may see."""
        firm = si.participant_id
        task = Task(_("{firm} hides its terms", firm=firm), "", None, None, number=si.number)
        if not si.hidden:
            what = _trade(Side(si.type).opposite, si.quantity, si.stock_id, firm)
            task = self._instruction(si)._replace(
                what=what, why=_("You have no SI like it"), page=""
            )
            if si.settlement_date < self._now.date():
                why = _("Its date has passed, so the counterparty must change it.")
                return task._replace(why=why, deadline=None)
        if not self._actor.may(Right.SI_INPUT):
            return task
        url = reverse("si-answer", args=[si.number])
        return task._replace(action=_("Input the other side"), url=url)

    def _transfer(self, transfer: Transfer) -> Task:
        kind = KINDS[transfer.kind]
        return Task(
            _moving(kind.cause, transfer.quantity, transfer.stock_id),
            *(Currency.HKD, transfer.value),
            closing(self._now, kind.window, self._calendars[transfer.market]),
            number=transfer.number,
            page=reverse("transfer", args=[transfer.number]),
        )

    def _release(self, release: Release) -> Task:
        return Task(
            _moving(Cause.RELEASE, release.quantity, release.stock_id),
            *(Currency.HKD, release.value),
            closing(self._now, STOCK_RELEASE, self._calendars[Market.HKMK]),
            number=release.number,
            page=reverse("release", args=[release.number]),
        )

    def _fail(self, prospect: Prospect, adviser: Adviser, valuer: Valuer) -> Task:
        position, why, firm = prospect.position, adviser.why(prospect), self._actor.participant
        side, other = (Side.RECEIVE, position.deliverer)
        if position.deliverer == firm:
            side, other = Side.DELIVER, position.receiver
        quantity, number = position.quantity - prospect.delivers, own_number(firm, position)
        currency, value = position.currency, position.split(quantity)[0].amount or None
        if not value:
            currency, value = Currency.HKD, valuer.value(position.stock, quantity, None, currency)
        return Task(
            _trade(side, quantity, position.stock, other),
            *(currency, value),
            self._last_chance(position.due, position.market, position.kind, position.payment),
            sentences(why.cause, why.cure),
            number,
            page_of(position.kind, number)
            if position.kind in TRADED or self._actor.may(Right.SI_ENQUIRE)
            else "",
            why.action,
            why.url,
        )

    def _last_chance(
        self, due: dt.date, market: str, kind: str, payment: str
    ) -> dt.datetime | None:
        return last_chance(self._now, due, self._calendars[market], kind, payment)

    def _first(self, rows: QuerySet[Any], order: str) -> tuple[list[Any], int]:
        return list(rows.order_by(order, "pk")[: self._most]), rows.count()

    def _group(self, heading: Heading, tasks: Iterable[Task], size: int, url: str) -> Group:
        soonest = sorted(tasks, key=lambda task: (not task.deadline, task.deadline or self._now))
        return Group(heading, soonest[: self._most], size, url)


def _trade(side: str, quantity: int, stock: str, firm: str) -> str:
    words = _("Receive {quantity:,} of {stock} from {firm}")
    if side == Side.DELIVER:
        words = _("Deliver {quantity:,} of {stock} to {firm}")
    return words.format(quantity=quantity, stock=stock, firm=firm)


def _moving(cause: Cause, quantity: int, stock: str) -> str:
    return _("{kind}: {quantity:,} of {stock}", kind=cause.label, quantity=quantity, stock=stock)


def _mismatched(task: Task, si: Instruction) -> Task:
    if terms := listed(Term(name).label for name in si.differs.split()):
        why = _("The nearest SI differs in {terms}", terms=terms)
        return task._replace(why=why, action=_("Compare"), url=task.page)
    why = Reason(si.mismatch).label if si.mismatch else _("Waits for the next matching run")
    return task._replace(why=why, action=_("See why"), url=task.page)


def _worth(valuer: Valuer, prospect: Prospect) -> Decimal:
    position = prospect.position
    terms = position.stock, position.quantity, position.amount, position.currency
    return valuer.value(*terms) or position.amount
