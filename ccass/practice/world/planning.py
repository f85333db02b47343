"""Make up a day: each desk's orders, and what their counterparties will do about them."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Sequence
from operator import attrgetter

from django.db.models import Exists, OuterRef, QuerySet

from ccass.books.market.selectors import market_calendar, market_parameters
from ccass.books.market.services.numbers import numbers_take
from ccass.core.calendar import Calendar, at
from ccass.core.events import SlotKey
from ccass.core.nominee.lines import Ground
from ccass.core.positions import Holding
from ccass.core.records import as_text
from ccass.core.schedule import moment_of
from ccass.core.words import Side
from ccass.features.nominee.models import Entitlement
from ccass.foundation.db import bulk
from ccass.foundation.db.compiled import compiled, rows_where
from ccass.practice.world.cast import NOT_THEIRS, STOCKED_ACCOUNT, cast
from ccass.practice.world.chance import Chance
from ccass.practice.world.counterparties import mirrored, stock_give
from ccass.practice.world.models import ClientOrder, Cue
from ccass.practice.world.news import REFERENCE
from ccass.practice.world.ordering import Clients, Setting
from ccass.practice.world.selectors import in_force
from ccass.practice.world.stock import ACCOUNTS, Spare, quotes
from ccass.practice.world.words import ALTERATIONS, Act, Flaw, OrderKind

_MORNING = dt.time(9)
#: A counterparty that behaves has input its side this long before the final batch run.
_IN_GOOD_TIME = dt.timedelta(hours=2, minutes=15)


def orders_make(now: dt.datetime) -> int:
    """Store the day's orders and its counterparties' cues, and count the orders."""
    today, calendar, firms = now.date(), market_calendar(), cast()
    coming = rows_where(ClientOrder, due__gte=today, participant__among=firms.desks)
    earlier = {
        firm: [
            e
            for e in in_force((o for o in coming if o.participant == firm), now).values()
            if e.due >= today
        ]
        for firm in firms.desks
    }
    spare = Spare(today, firms.desks, (each for own in earlier.values() for each in own))
    others = firms.played or firms.simulated
    setting = Setting(now, calendar, _coming_days(today, calendar), quotes(today), spare, others)
    electable, count = _electable(today, firms.desks), market_parameters().desk_activity
    orders: list[ClientOrder] = []
    for firm in firms.desks:
        own = list({e.dividend_id: e for e in electable if e.payee == firm}.values())
        orders += Clients(setting, firm, earlier[firm], own).orders(count)
    _store(orders)
    if firms.played:
        deals = [each for each in orders if each.type and each.flaw != Flaw.DUPLICATE]
        deals = [each for each in deals if each.true_terms["counterparty"] in firms.played]
        cues = [cue for each in deals for cue in _cues(each, setting)]
        bulk.insert_objects(Cue, cues)
        counterparties_stock(deals, cues)
    return len(orders)


def _store(orders: list[ClientOrder]) -> None:
    """Number the orders as they will arrive, so that a program can page through them."""
    orders.sort(key=attrgetter("arrives_at"))
    firsts: dict[tuple[str, str], str] = {}
    for each, number in zip(orders, numbers_take("OR", len(orders)), strict=True):
        each.number = number
        first = firsts.setdefault((each.participant, each.reference), number)
        if each.concerns == each.reference:  # The order that it alters had no number yet.
            each.concerns = first
    bulk.insert_objects(ClientOrder, orders)


def _cues(order: ClientOrder, setting: Setting) -> Iterator[Cue]:
    chance, firm = Chance.about("deal", order.number), order.true_terms["counterparty"]

    def cue(when: dt.datetime, act: Act) -> Cue:
        return Cue(at=when, act=act, firm=firm, subject=order.concerns or order.number)

    if order.kind in ALTERATIONS:
        yield cue(order.arrives_at + chance.minutes(0, 90), Act.AGREE)
        return
    latest = moment_of(SlotKey.FINAL_BATCH, order.due, setting.calendar) - _IN_GOOD_TIME
    when = min(order.arrives_at + chance.minutes(-120, 180), latest)
    if not chance.goes_wrong():
        yield cue(when, Act.AGREE)
    else:
        # With None, it inputs nothing until it is chased, or the day after the deal was due.
        troubles = [Act.DIFFER, Act.HOLD, None, *[Act.LACK] * 2 * (order.type == Side.RECEIVE)]
        if trouble := chance.choice(troubles):
            yield cue(when, trouble)
        yield cue_to_mend(order, setting.calendar)
    if chance.goes_wrong(one_in=3):
        yield from _allegement(order, setting, chance)


def cue_to_mend(order: ClientOrder, calendar: Calendar) -> Cue:
    """A counterparty that nobody chases puts its side right on the morning after the due day."""
    when = at(calendar.day_after(order.due, settling=True), _MORNING)
    return Cue(at=when, act=Act.AGREE, firm=order.true_terms["counterparty"], subject=order.number)


def _allegement(like: ClientOrder, setting: Setting, chance: Chance) -> Iterator[Cue]:
    """Have a firm input an SI that is meant for somebody else. It is larger than most orders."""
    lot = setting.quotes[like.stock].lot
    terms = mirrored(like.participant, like.true_terms)
    quantity = lot * chance.randint(13, 30)
    amount = terms["amount"] and round(terms["amount"] * quantity / terms["quantity"], 2)
    terms |= {"quantity": quantity, "amount": amount}
    common = {"firm": chance.choice(setting.counterparties), "subject": NOT_THEIRS + like.number}
    texts = {name: as_text(value) for name, value in terms.items()}
    yield Cue(at=like.arrives_at + chance.minutes(-60, 60), act=Act.ALLEGE, terms=texts, **common)
    after = setting.calendar.day_after(like.due, settling=True)
    yield Cue(at=at(after, _MORNING), act=Act.WITHDRAW, **common)


def counterparties_stock(deals: Sequence[ClientOrder], cues: Sequence[Cue]) -> None:
    """Give the world's firms the stock that they are to deliver."""
    needs = Counter[Holding]()
    for each in (e for e in deals if e.kind == OrderKind.RECEIVE):
        terms = each.true_terms
        needs[terms["counterparty"], STOCKED_ACCOUNT, each.stock] += terms["quantity"]
    for cue in (each for each in cues if each.terms.get("type") == Side.DELIVER):
        needs[cue.firm, STOCKED_ACCOUNT, cue.terms["stock"]] += int(cue.terms["quantity"])
    stock_give(needs)


def _coming_days(today: dt.date, calendar: Calendar) -> list[dt.date]:
    days, day = [], today
    for _each in range(3):
        day = calendar.day_after(day, settling=True)
        if day.year in calendar.years and (day - today).days <= market_parameters().si_days_ahead:
            days.append(day)
    return days


@compiled
def _electable(today: dt.date, desks: Sequence[str]) -> QuerySet[Entitlement]:
    """Select the holdings for made-up scrip dividends about which no client has spoken yet."""
    asked = ClientOrder.objects.filter(
        due__gte=today, participant=OuterRef("payee"), announcement=OuterRef("dividend")
    )
    held = Entitlement.objects.filter(
        ~Exists(asked),
        dividend__reference__startswith=REFERENCE,
        dividend__effective_deadline__gt=today,
        dividend__cancelled=False,
        payee__among=desks,
        ground=Ground.HOLDING.value,
        account__in=ACCOUNTS,
    )
    return held.select_related("dividend").order_by("quantity", "pk")
