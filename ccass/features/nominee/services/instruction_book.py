"""Check one participant's instructions against its announcements, holdings and free stock."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable
from functools import cached_property

from ccass.books.accounts.selectors import account_kinds
from ccass.books.accounts.services import unusable
from ccass.books.market.selectors import market_calendar, market_parameters
from ccass.books.market.valuation import Valuer
from ccass.books.money.services.fees import Line as FeeLine
from ccass.books.money.services.fees import fees_charge
from ccass.books.settlement.services.stock import require_available, stock_at_hand, stock_keep
from ccass.core.actors import Actor
from ccass.core.language import _, dated, either
from ccass.core.nominee.lines import (
    Option,
    cash,
    holdings_of,
    taken,
)
from ccass.core.nominee.terms import Kind
from ccass.core.positions import Holding
from ccass.core.records import Record
from ccass.core.refusals import Code, Refusal
from ccass.core.stock import Stock
from ccass.core.tariff import Fee
from ccass.features.nominee.checks import MOST_IN_ALL
from ccass.features.nominee.models import Announcement, CorporateInstruction
from ccass.features.nominee.selectors import instructions, lines_of
from ccass.features.nominee.services.booking import lines_book_at_once
from ccass.features.nominee.windows import TAKES, WINDOWS, deadline_at
from ccass.features.nominee.words import TITLES, InstructionKind, InstructionStatus, Progress

_VOTES = ("votes_for", "votes_against", "abstentions")


class InstructionBook:
    """Loads what any number of instructions need once, and keeps up as each is accepted."""

    def __init__(self, actor: Actor, now: dt.datetime, numbers: Iterable[str | None]) -> None:
        self._firm, self._now, self._calendar = actor.participant, now, market_calendar()
        found = Announcement.objects.filter(pk__among={*filter(None, numbers)})
        self._announcements = {each.pk: each for each in found.select_related("stock")}
        self._accounts = account_kinds([self._firm])
        self._lines = lines_of(self._announcements, self._firm)
        self._held = {number: holdings_of(lines) for number, lines in self._lines.items()}
        stocks = {each.stock_id for each in self._announcements.values()}
        self._valuer = Valuer(now.date(), stocks)
        #: This counts the shares that accepted instructions have used.
        self._used: Counter[tuple[object, ...]] = Counter()
        self._subscribed: set[str] = set()
        in_force = instructions(actor).filter(status=InstructionStatus.ACCEPTED)
        for each in in_force.filter(announcement__among=self._announcements):
            self._note(each)
        self._subscriptions: list[CorporateInstruction] = []

    def fill(self, each: CorporateInstruction, record: Record) -> None:
        """Give an instruction the record's values, and note on the record whatever is wrong."""
        record.refuse_if_closed(WINDOWS[each.kind].closure(self._now, self._calendar))
        if record.is_faulty("announcement"):
            return
        try:
            of = self._open_for(record["announcement"], each.kind)
            if not record.faults:
                self._fill(each, of, record)
        except Refusal as fault:
            record.refuse(fault.field, fault.code, fault.message)

    def set_aside(self, each: CorporateInstruction) -> None:
        """Leave out an instruction that is about to be changed."""
        if each.status == InstructionStatus.ACCEPTED:
            self._used[_use(each)] -= each.quantity

    def accept(self, each: CorporateInstruction) -> None:
        each.status = InstructionStatus.ACCEPTED
        self._note(each)
        if each.kind == InstructionKind.SUBSCRIPTION:
            self._subscriptions.append(each)
            if each.option != Option.EXCESS:
                self._stock.withdraw(self._source(each), each.quantity)

    def write(self) -> None:
        """Take the stock and the money of the subscriptions that were accepted, and their fees."""
        if not self._subscriptions:
            return
        tariff = market_parameters()
        pairs = [(self._announcements[e.announcement_id], e) for e in self._subscriptions]
        lines_book_at_once(self._now, [(of, taken(of.terms, each.choice)) for of, each in pairs])
        stock_keep(self._stock)
        fees = (
            FeeLine(
                self._firm,
                Fee.CORPORATE_ACTION,
                *tariff.corporate_action(e.quantity, of.stock.lot),
                e.pk,
            )
            for of, e in pairs
        )
        fees_charge(self._now, fees)

    def require_in_time(self, number: str) -> None:
        of = self._announcements[number]
        if not of.effective_deadline:
            return
        if self._now >= (closes := deadline_at(of.kind, of.effective_deadline, self._calendar)):
            message = _("Instructions for {number} closed at {time:%H:%M} on {date}.")
            told = message.format(number=number, time=closes, date=dated(closes.date()))
            raise Refusal(Code.CLOSED, told, field="announcement")

    def _open_for(self, number: str, kind: str) -> Announcement:
        if not (of := self._announcements.get(number)):
            raise _of_announcement(Code.INVALID, _("There is no announcement {number}."), number)
        if of.cancelled:
            raise _of_announcement(Code.WRONG_STATUS, _("{number} has been cancelled."), number)
        if not of.effective_deadline:
            raise _of_announcement(Code.INVALID, _("{number} takes no instruction."), number)
        if TAKES[of.kind] != kind:
            message = _("{number} needs {function} instead.")
            raise _of_announcement(Code.INVALID, message, number, function=TITLES[TAKES[of.kind]])
        self.require_in_time(number)
        if of.effective_rights_date and not of.rights_credited_at:
            message = _("{number} opens when its rights are credited, on {date}.")
            raise _of_announcement(
                Code.NOT_DUE, message, number, date=dated(of.effective_rights_date)
            )
        if of.status == Progress.ANNOUNCED and of.kind != Kind.TAKEOVER:
            message = _("{number} opens once holdings are fixed, at the end of {date}.")
            raise _of_announcement(
                Code.NOT_DUE, message, number, date=dated(of.effective_record_date)
            )
        return of

    def _fill(self, each: CorporateInstruction, of: Announcement, record: Record) -> None:
        each.announcement, each.stock_id = of, of.stock_id
        each.account, each.reference = record["account"], record["reference"]
        each.currency, each.amount = "", None
        if each.kind == InstructionKind.SUBSCRIPTION:
            self._fill_subscription(each, of, record)
        elif each.kind == InstructionKind.VOTE:
            _fill_vote(each, of, record)
            self._require_held(each, "votes_for")
        else:
            _fill_election(each, of, record)
            self._require_held(each, "quantity")
        each.value = self._valuer.value(each.stock_id, each.quantity, each.amount, each.currency)

    def _fill_subscription(
        self, each: CorporateInstruction, of: Announcement, record: Record
    ) -> None:
        is_offer, account = of.kind == Kind.TAKEOVER, each.account
        each.quantity, each.excess = record["quantity"], record["excess"]
        each.option = (
            Option.EXCESS if record["excess"] else Option.ACCEPT if is_offer else Option.RIGHTS
        )
        if why := unusable(account, self._accounts.get((self._firm, account))):
            raise Refusal(Code.ACCOUNT_NOT_ALLOWED, why, field="account")
        if each.option != Option.EXCESS:
            require_available(self._stock, self._source(each), each.quantity)
        elif is_offer:
            raise Refusal(Code.INVALID, _("A takeover offer has no excess."), field="excess")
        elif not self._is_entitled(of):
            message = _("Only a firm that was given rights, or has taken some up, can apply.")
            raise Refusal(Code.NOT_AVAILABLE, message, field="excess")
        if (money := cash(each.quantity, of.price)) > MOST_IN_ALL:
            raise Refusal(Code.INVALID, _("It costs too much. Apply for fewer."), field="quantity")
        if not is_offer:
            each.currency, each.amount = of.currency, money

    def _is_entitled(self, of: Announcement) -> bool:
        given = (line.shares for line in self._lines[of.pk] if line.payee == self._firm)
        return of.pk in self._subscribed or any(given)

    def _require_held(self, each: CorporateInstruction, field: str) -> None:
        held = self._held.get(each.announcement_id, Counter())[self._firm, each.account]
        if each.quantity > held - (used := self._used[_use(each)]):
            message = _(
                "Account {account} held {held:,} on the shareholding date. Other instructions have "
                "used {used:,}, which leaves {left:,}."
            )
            told = message.format(account=each.account, held=held, used=used, left=held - used)
            raise Refusal(Code.INSUFFICIENT_STOCK, told, field=field)

    def _note(self, each: CorporateInstruction) -> None:
        self._used[_use(each)] += each.quantity
        if each.option == Option.RIGHTS:
            self._subscribed.add(each.announcement_id)

    def _source(self, each: CorporateInstruction) -> Holding:
        of = self._announcements[each.announcement_id]
        return self._firm, each.account, of.rights_stock_id or of.stock_id

    @cached_property
    def _stock(self) -> Stock:
        codes = {e.rights_stock_id or e.stock_id for e in self._announcements.values()}
        holdings = {(*account, code) for account in self._accounts for code in codes}
        return stock_at_hand(self._now.date(), holdings)


def _use(each: CorporateInstruction) -> tuple[object, ...]:
    return each.announcement_id, each.account, each.resolution


def _of_announcement(code: Code, message: str, number: str, **more: object) -> Refusal:
    return Refusal(code, message.format(number=number, **more), field="announcement")


def _fill_election(each: CorporateInstruction, of: Announcement, record: Record) -> None:
    each.option, each.quantity = record["option"], record["quantity"]
    offered = [*([Option.SCRIP.value] if of.scrip_price else []), *of.terms.other_currencies]
    if each.option not in offered:
        message = _("Elect {options}. Without an election, you get {currency}.")
        told = message.format(options=either(offered), currency=of.currency)
        raise Refusal(Code.INVALID, told, field="option")


def _fill_vote(each: CorporateInstruction, of: Announcement, record: Record) -> None:
    each.option, each.resolution = Option.VOTE, record["resolution"]
    each.votes_for, each.votes_against, each.abstentions = votes = [record[n] for n in _VOTES]
    each.quantity = sum(votes)
    if record["resolution"] > (count := len(of.resolution_titles)):
        message = _("The meeting's resolutions are numbered 1 to {count}.", count=count)
        raise Refusal(Code.INVALID, message, field="resolution")
    if not each.quantity:
        message = _("Give the votes for, the votes against, or the abstentions.")
        raise Refusal(Code.REQUIRED, message, field="votes_for")
