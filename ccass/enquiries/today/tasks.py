"""What waits for a participant's user, each with its value, its deadline and where to act."""

import datetime as dt
import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.urls import reverse

from ccass.core.actors import Actor, Right
from ccass.core.deadlines import closing, last_batch
from ccass.core.forecast import Outlook, Prospect
from ccass.core.language import _, listed
from ccass.core.phrases import sentences
from ccass.core.windows import STOCK_RELEASE
from ccass.core.words import TRADED, Cause, Currency, Market, Payment, Reason, Side, Status, Word
from ccass.enquiries.forecast import page_of
from ccass.enquiries.funding import funding_lines
from ccass.instructions import listings as instructions
from ccass.instructions.layouts import Term
from ccass.instructions.models import Instruction
from ccass.instructions.selectors import unanswered_instructions
from ccass.market.selectors import market_calendars
from ccass.market.valuation import Valuer
from ccass.settlement.forecast import forecasts, may_forecast
from ccass.settlement.why import Adviser, own_number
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
            tasks += [
                describe(each)._replace(
                    why=_("Input by {user}", user=each.input_by),
                    action=_("Authorise"),
                    url=reverse(screen, query={"number": each.number}),
                )
                for each in first
            ]
        longest = max(sizes, key=sizes.__getitem__)
        return self._group(Heading.AUTHORISE, tasks, sum(sizes.values()), reverse(longest))

    def _unmatched(self) -> Group:
        own = instructions.SIS.select(self._actor, self._now.date())
        first, size = self._first(own.filter(state=Status.UNMATCHED), "settlement_date")
        tasks = (self._instruction(si)._replace(why=_mismatch(si)) for si in first)
        compared = (each._replace(action=_("Compare"), url=each.page) for each in tasks)
        url = reverse("si-list", query={"status": Status.UNMATCHED})
        return self._group(Heading.UNMATCHED, compared, size, url)

    def _against_you(self) -> Group:
        first, size = self._first(unanswered_instructions(self._actor), "pk")
        tasks = map(self._alleged, first)
        return self._group(Heading.AGAINST_YOU, tasks, size, reverse("si-alleged"))

    def _failing(self) -> Group:
        tasks, size = [], 0
        for forecast in forecasts(self._actor.participant, self._now):
            failing = [each for each in forecast.prospects if each.outlook is Outlook.FAILS]
            first = sorted(failing, key=lambda each: -each.position.amount)[: self._most]
            adviser = Adviser(self._actor, forecast)
            valuer = Valuer(self._now.date(), (each.position.stock for each in first))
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

    def _instruction(self, si: Instruction) -> Task:
        money = (Currency.HKD, si.value) if si.payment == Payment.FOP else (si.currency, si.amount)
        return Task(
            _trade(si.type, si.quantity, si.stock_id, si.counterparty_id),
            *money,
            last_batch(self._now, si.settlement_date, self._calendars[si.market]),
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
        calendar = self._calendars[position.market]
        return Task(
            _trade(side, quantity, position.stock, other),
            *(currency, value),
            last_batch(self._now, position.due, calendar, of_trades=position.kind in TRADED),
            sentences(why.cause, why.cure),
            number,
            page_of(position.kind, number),
            why.action,
            why.url,
        )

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


def _mismatch(si: Instruction) -> str:
    if terms := listed(Term(name).label for name in si.differs.split()):
        return _("The nearest SI differs in {terms}", terms=terms)
    return Reason(si.mismatch).label if si.mismatch else _("Waits for the next matching run")
