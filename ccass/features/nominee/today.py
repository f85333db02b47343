"""Today's tasks: each deadline with what doing nothing would mean, and SIs left in old shares."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Exists, OuterRef, QuerySet, Subquery, Sum
from django.urls import reverse

from ccass.books.accounts.models import Balance
from ccass.books.market.models import Split
from ccass.books.market.selectors import market_calendar, prices_of
from ccass.books.market.valuation import revalue
from ccass.books.participants.today import movement_task
from ccass.core.actors import Actor
from ccass.core.language import _, dated
from ccass.core.nominee.lines import Line, cash, holdings_of
from ccass.core.nominee.terms import Kind
from ccass.core.phrases import labelled, sentences
from ccass.core.words import CHANGEABLE, Action
from ccass.features.instructions.models import InstructionVersion
from ccass.features.instructions.selectors import instructions as own_sis
from ccass.features.instructions.today import dealt
from ccass.features.nominee.models import Announcement, CorporateInstruction
from ccass.features.nominee.selectors import concerning, instructions, lines_of, live
from ccass.features.nominee.windows import TAKES, deadline_at
from ccass.features.nominee.words import InstructionKind, InstructionStatus, NomineeRight
from ccass.foundation.terminal.today import Task

_VERBS = {
    InstructionKind.ELECTION: _("Elect"),
    InstructionKind.SUBSCRIPTION: _("Subscribe"),
    InstructionKind.VOTE: _("Vote"),
}


class _Stake(NamedTuple):
    """What doing nothing would mean."""

    told: str
    value: Decimal | None = None


def closing(actor: Actor, today: dt.date) -> QuerySet[Announcement]:
    coming = live().filter(effective_deadline__gte=today)
    return coming.filter(concerning(actor.participant)).order_by("effective_deadline", "pk")


def deadlines(actor: Actor, now: dt.datetime, found: list[Announcement]) -> Iterator[Task]:
    firm, numbers, calendar = actor.participant, [each.pk for each in found], market_calendar()
    lines, given = lines_of(numbers, firm), instructions(actor).filter(announcement__among=numbers)
    own = list(given.filter(status__in=(InstructionStatus.ACCEPTED, InstructionStatus.PENDING)))
    codes = {each.rights_stock_id or each.stock_id for each in found}
    balances = Balance.objects.filter(participant=firm, stock__among=codes).values_list("stock")
    held = Counter(dict(balances.annotate(Sum("quantity"))))
    prices = prices_of(now.date(), (each.stock_id for each in found))
    for each in found:
        its = [one for one in own if one.announcement_id == each.pk]
        in_force = [one for one in its if not one.is_pending]
        closes = deadline_at(each.kind, each.effective_deadline or now.date(), calendar)
        if not_yet := _not_yet_open(each):
            stake = _Stake(not_yet)
        elif each.kind in {Kind.DIVIDEND, Kind.MEETING}:
            stake = _unused_holding(each, lines[each.pk], in_force)
        else:
            stake = _unused_stock(each, held[each.rights_stock_id or each.stock_id], prices)
        pending = _("An instruction that is pending counts only once it is authorised.")
        why = sentences(stake.told, pending if len(in_force) < len(its) else "")
        what, page = labelled(Kind(each.kind).label, each.stock_id), _page(each.pk)
        task = Task(
            what, each.currency if stake.value else "", stake.value, closes, why, each.pk, page
        )
        if now >= closes:
            yield task._replace(why=_("Instructions have closed."), currency="", value=None)
        elif not_yet or not actor.may(NomineeRight.INSTRUCT):
            yield task
        else:
            url = reverse(f"{TAKES[each.kind]}-input", query={"announcement": each.pk})
            yield task._replace(action=_VERBS[TAKES[each.kind]], url=url)


def pending(now: dt.datetime, found: list[CorporateInstruction]) -> Iterator[Task]:
    revalue(now.date(), found)
    calendar = market_calendar()
    announcements = Announcement.objects.in_bulk({each.announcement_id for each in found})
    for each in found:
        of = announcements[each.announcement_id]
        closes = deadline_at(of.kind, of.effective_deadline or now.date(), calendar)
        yield movement_task(InstructionKind(each.kind), each, closes, "corporate-instruction")


def in_old_shares(actor: Actor, _today: dt.date) -> QuerySet[Any]:
    """Select the firm's unmatched SIs that nobody has changed since their stock was split."""
    splits = Split.objects.filter(stock=OuterRef("stock"), at__gt=OuterRef("input_at"))
    changes = InstructionVersion.objects.filter(
        instruction=OuterRef("pk"), action=Action.CHANGE, at__gte=OuterRef("split_at")
    )
    sis = own_sis(actor).filter(state__in=CHANGEABLE, stock__in=Split.objects.values("stock"))
    split = sis.annotate(split_at=Subquery(splits.order_by("-pk").values("at")[:1]))
    return split.filter(~Exists(changes), split_at__isnull=False).order_by("pk")


def to_restate(_actor: Actor, _now: dt.datetime, sis: list[Any]) -> Iterator[Task]:
    latest = Split.objects.filter(stock__among={si.stock_id for si in sis}).order_by("pk")
    splits = {each.stock: each for each in latest}
    for si in sis:
        split = splits[si.stock_id]
        why = _(
            "It was input before the split of {date}, and was not converted. In new shares it "
            "would be {quantity:,} of {stock}.",
            date=dated(split.date),
            quantity=split.convert(si.quantity),
            stock=split.new_stock,
        )
        what = dealt(si.type, si.quantity, si.stock_id, si.counterparty_id)
        page = reverse("si", args=[si.pk])
        yield Task(what, "", None, None, why, si.pk, page, _("See it"), page)


def _page(number: str) -> str:
    return reverse("announcement", args=[number])


def _not_yet_open(of: Announcement) -> str:
    if of.effective_rights_date and not of.rights_credited_at:
        date = dated(of.effective_rights_date)
        return _("Instructions open when the rights are credited, on {date}.", date=date)
    if not of.recorded_at and of.kind != Kind.TAKEOVER:
        date = dated(of.effective_record_date)
        return _("Instructions open once holdings are fixed, at the end of {date}.", date=date)
    return ""


def _unused_holding(
    of: Announcement, lines: Sequence[Line], in_force: Sequence[CorporateInstruction]
) -> _Stake:
    held, used = holdings_of(lines), Counter[tuple[int, int | None]]()
    for each in in_force:
        used[each.account, each.resolution] += each.quantity
    if not held:
        return _Stake(_("You held none on the shareholding date, so you have no say in it."))
    if of.kind == Kind.MEETING:
        numbers = range(1, len(of.resolution_titles) + 1)
        left = [sum(n - used[key[1], each] for key, n in held.items()) for each in numbers]
        told = _(
            "If you do nothing, up to {votes:,} votes go uncast. Resolutions with votes left: "
            "{count}.",
            votes=max(left),
            count=sum(map(bool, left)),
        )
        return _Stake(told if any(left) else _("You have cast all your votes."))
    if not any(left := [n - used[key[1], None] for key, n in held.items()]):
        return _Stake(_("You have elected for all that you held."))
    value = sum((cash(each, of.rate) for each in left), Decimal())
    told = _("If you do nothing, {quantity:,} shares get this in cash.", quantity=sum(left))
    return _Stake(told, value)


def _unused_stock(of: Announcement, held: int, prices: dict[str, tuple[Decimal, str]]) -> _Stake:
    money = {"quantity": held, "currency": of.currency, "amount": cash(held, of.price)}
    if not held:
        return _Stake(_("You hold nothing more to use for it."))
    if of.kind == Kind.TAKEOVER:
        told = _("If you do nothing, you keep {quantity:,} shares, for which this is offered.")
        return _Stake(told.format(**money), cash(held, of.price))
    told = _(
        "If you do nothing, {quantity:,} rights lapse. Taking them up costs {currency} "
        "{amount:,.2f}.",
        **money,
    )
    price, currency = prices.get(of.stock_id, (None, ""))
    if currency != of.currency:
        return _Stake(told)
    if (gain := cash(held, price) - cash(held, of.price)) <= 0:
        return _Stake(sentences(told, _("At the last price, the shares cost no more to buy.")))
    return _Stake(sentences(told, _("The value is what they gain at the last price.")), gain)
