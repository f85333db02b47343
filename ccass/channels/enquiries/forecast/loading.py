"""Read one participant's books into memory for the forecast. Nothing is locked or written."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain

from django.db.models import Q, Sum

from ccass.books.accounts.models import HOLDING, Balance, Hold, StockAccount
from ccass.books.accounts.selectors import deliverable
from ccass.books.market import selectors
from ccass.books.market.models import Security
from ccass.books.money.selectors import defaulters
from ccass.books.participants.models import Participant
from ccass.books.settlement.models import Loan, Position
from ccass.books.settlement.selectors import from_spsas, open_parts
from ccass.channels.enquiries.forecast import loading_money, loading_nominee, loading_tsf
from ccass.core.accounts import CLEARING_ACCOUNT, TSF_ACCOUNTS, AccountKind, HoldKind
from ccass.core.amounts import ZERO
from ccass.core.calendar import DAY, HONG_KONG, Calendar, Calendars, at
from ccass.core.checks import Check
from ccass.core.collecting import last_settlement_day_of_week
from ccass.core.cover import Values
from ccass.core.events import Occasion
from ccass.core.parameters import Parameters
from ccass.core.payments import PaymentStatus
from ccass.core.positions import UNSTORED, Delivery, Holding
from ccass.core.projection import books as known
from ccass.core.projection.books import Awaiting, Books, Rules, Unmatched
from ccass.core.regions import rules_of
from ccass.core.schedule import markets_served, slots_on
from ccass.core.words import AWAITING_PAYMENT, Cause, Market, Region, Side, Status, TransferStatus
from ccass.features.clearing.models import TradingDay
from ccass.features.clearing.selectors import cleared_by, uncancelled_trades
from ccass.features.clearing.services.netting import positions_due
from ccass.features.instructions.models import Instruction
from ccass.features.instructions.services.pairing import OwnTerms, delivery_of, terms_of
from ccass.features.risk.selectors import specific_collateral
from ccass.features.transfers.models import Transfer

#: The forecast plays this many paying days past the last due date, so that all money is paid. A TSF
#: shortfall's money takes longer.
_DAYS_TO_PAY, _DAYS_WITH_TSF = 2, 4


def books_of(participant: str, now: dt.datetime) -> Books:
    firm, today = Participant.objects.get(pk=participant), now.date()
    calendars, parameters = selectors.market_calendars(), selectors.market_parameters()
    own = Position.objects.filter(Q(deliverer=firm.id) | Q(receiver=firm.id), closed_at=None)
    is_awaiting = Q(status__in=AWAITING_PAYMENT)
    positions = [_as_seen(firm.id, p) for p in open_parts(own.exclude(is_awaiting).order_by("pk"))]
    drawn = dict(own.filter(is_awaiting, deliverer=firm.id).values_list("pk", "from_reserved"))
    awaiting = [
        Awaiting(_as_seen(firm.id, each), drawn.get(each.number, 0))
        for each in open_parts(own.filter(is_awaiting).order_by("pk"))
    ]
    unnetted, sis = (
        list(_unnetted(firm.id)),
        _unmatched(firm.id, parameters.earliest_si_date(today)),
    )
    unmatched = [Unmatched(position_of(si), _day_of(si.input_at)) for si in sis]
    waiting = Transfer.objects.filter(participant=firm, status=TransferStatus.WAITING)
    transfers = [transfer_of(each) for each in waiting.order_by("input_at", "pk")]
    coming = [*positions, *unnetted, *(each.position for each in unmatched)]
    coming += [each.position for each in awaiting]

    holdings = set(Balance.objects.filter(participant=firm.id).values_list(*HOLDING))
    stock, (held, withheld), lent = deliverable(holdings), _held(firm.id), _lent(firm.id)
    stocks = {each[2] for each in (*holdings, *(t.target for t in transfers))}
    stocks |= {each.stock for each in coming}
    actions = loading_nominee.load(firm, stocks | lent.keys())
    stocks |= {each.terms.given_stock for each in actions}
    tsf = loading_tsf.load(firm, now, unnetted)
    money = loading_money.load(firm.id)

    last = max(
        chain(
            (each.due for each in coming),
            (each.due for each in tsf.due),
            (each.dates.payment for each in actions if each.terms.rate or each.choices),
            (each.due_at.date() for each in money.payments),
            [today],
        )
    )
    fees_paid = _fees_paid_on(last, calendars[Market.HKMK], parameters)
    for _day in range(_DAYS_WITH_TSF if tsf.due or tsf.earmarks else _DAYS_TO_PAY):
        last = max(each.next_that(each.is_paying_day, last) for each in calendars.values())
    last = max(last, fees_paid)
    mainland = Security.objects.filter(code__among=stocks).exclude(market=Market.HKMK)
    priced = {each.stock for each in coming}.union(*held.values())
    priced |= {each.terms.given_stock for each in actions}
    discounts = parameters.on_hold_discount, parameters.collateral_haircut
    rules = Rules(
        calendars,
        parameters,
        Values(selectors.prices_of(today, priced), selectors.rates_on(today), *discounts),
        list(_timetable(last, calendars, parameters)),
        frozenset(mainland.values_list("code", flat=True)),
        tsf.rmb_buy_rate,
    )
    early = own.exclude(market=Market.HKMK).filter(from_spsas()).values_list("pk", flat=True)
    from_spsa = frozenset([*early, *_may_be_from_spsas(firm, sis)])
    return Books(
        firm=firm.id,
        now=now,
        rules=rules,
        free=stock.free,
        reserved=stock.reserved,
        held=held,
        withheld=withheld,
        lent=lent,
        positions=positions,
        awaiting=awaiting,
        unnetted=unnetted,
        unmatched=unmatched,
        from_spsas=from_spsa,
        transfers=transfers,
        specific=list(_specific(firm.id, today)),
        bank=firm.bank,
        is_in_default=defaulters().filter(id=firm.id).exists(),
        corporate_actions=actions,
        fx_due=tsf.due,
        fx_settlements=tsf.settlements,
        earmarks=tsf.earmarks,
        non_exchange=frozenset(_non_exchange() if from_spsa else ()),
        **money._asdict(),
    )


def position_of(si: Instruction) -> Delivery:
    """Return the position that the SI would make if the counterparty simply agreed to it."""
    ours, terms = OwnTerms.of(si), terms_of(si)
    account = si.account if si.account in TSF_ACCOUNTS else CLEARING_ACCOUNT
    theirs = OwnTerms(account, False, False, "", si.market, "")
    if si.type == Side.DELIVER:
        return delivery_of(UNSTORED + si.number, Cause.SI, terms, ours, theirs)
    terms = terms._replace(participant=terms.counterparty, counterparty=terms.participant)
    return delivery_of(UNSTORED + si.number, Cause.SI, terms, theirs, ours)


def transfer_of(each: Transfer) -> known.Transfer:
    firm, stock = each.participant_id, each.stock_id
    return known.Transfer(
        each.number,
        each.market,
        (firm, each.from_account or 0, stock),
        each.quantity,
        (firm, each.to_account or 0, each.new_stock_id or stock),
        each.new_quantity or each.quantity,
        _day_of(each.input_at),
        each.currency,
        each.amount,
    )


def _day_of(moment: dt.datetime) -> dt.date:
    return moment.astimezone(HONG_KONG).date()


def _as_seen(firm: str, position: Delivery) -> Delivery:
    """Hide another firm's DI flag and linkage reference, which `firm` is not allowed to know."""
    if position.deliverer != firm and (position.di_required or position.deliverer_link):
        return position._replace(di_required=False, deliverer_link="")
    return position


def _unnetted(firm: str) -> Iterator[Delivery]:
    for day in TradingDay.objects.filter(netted=False).order_by("date", "market"):
        for each in positions_due(uncancelled_trades().filter(cleared_by(firm), **day.own), day):
            if firm in (each.deliverer, each.receiver):
                number = f"{UNSTORED}{day.date} {each.stock} {each.currency} {each.trade}"
                yield each._replace(number=number)


def _unmatched(firm: str, earliest: dt.date) -> list[Instruction]:
    """Return the firm's unmatched SIs that could still match.

    One dated before `earliest` counts only until a matching run has tried it. Its other side may be
    there unseen, but can no longer be input.
    """
    own = Instruction.objects.filter(participant=firm, state=Status.UNMATCHED)
    return list(own.filter(Q(settlement_date__gte=earliest) | Q(mismatch="")).order_by("pk"))


def _may_be_from_spsas(firm: Participant, sis: Sequence[Instruction]) -> Iterator[str]:
    if not (northbound := [si for si in sis if si.market != Market.HKMK]):
        return
    own = StockAccount.objects.filter(participant=firm, kind=AccountKind.SPSA)
    spsas = set(own.values_list("number", flat=True))
    brokers = set(Participant.objects.filter(connect=True).values_list("id", flat=True))
    for si in northbound:
        is_out = si.account in spsas and si.counterparty_id in brokers
        if is_out if si.type == Side.DELIVER else firm.connect:
            yield UNSTORED + si.number


def _non_exchange() -> Iterator[str]:
    yield from Participant.objects.filter(non_exchange=True).values_list("id", flat=True)


def _held(firm: str) -> tuple[dict[Region, Counter[str]], dict[Holding, int]]:
    """Return the firm's securities-on-hold, and the shares withheld for its withdrawals."""
    held: dict[Region, Counter[str]] = defaultdict(Counter)
    withheld: dict[Holding, int] = {}
    holds = Hold.objects.filter(participant=firm, quantity__gt=0)
    names = ("kind", "stock__market", "account", "stock", "quantity")
    for kind, market, account, stock, quantity in holds.values_list(*names):
        if kind == HoldKind.CNS:
            held[Region.of(market)][stock] = quantity
        elif kind == HoldKind.WITHHELD:
            withheld[firm, account, stock] = quantity
    return held, withheld


def _lent(firm: str) -> dict[str, int]:
    loans = Loan.objects.filter(lender=firm, outstanding__gt=0)
    return dict(loans.values_list("stock").annotate(Sum("outstanding")))


def _specific(firm: str, today: dt.date) -> Iterator[known.Specific]:
    given = specific_collateral().filter(participant=firm).select_related("position", "payment")
    for each in given.order_by("pk"):
        if position := each.position:
            cpi = each.payment
            yield known.Specific(
                each.number,
                today if position.closed_at else position.due,
                position.stock_id,
                (each.quantity or 0) if each.account else 0,
                (rules_of(position.market).settlement, each.currency),
                each.amount or ZERO,
                cpi.number if cpi and cpi.status == PaymentStatus.ISSUED else "",
            )


def _fees_paid_on(day: dt.date, calendar: Calendar, parameters: Parameters) -> dt.date:
    """Return when the weekly EPI for that day's fees is paid, or that day if there is none."""
    if not parameters.on(day).applies(Check.WEEKLY_FEE_EPI):
        return day
    # If nothing settles in the rest of that week, the fees wait for the next week's EPI.
    first = calendar.day_after(day - DAY, settling=True)
    return calendar.day_after(last_settlement_day_of_week(first, calendar), settling=True)


def _timetable(last: dt.date, calendars: Calendars, parameters: Parameters) -> Iterator[Occasion]:
    """Yield the timetable from the clock's next slot, which may be overdue, to the day `last`."""
    clock = selectors.market_clock()
    day = first = _day_of(clock.next_at)
    while day <= last and day.year in calendars[Market.HKMK].years:
        for slot in slots_on(day, calendars, parameters):
            if day > first or slot.key in clock.slots_left:
                yield Occasion(at(day, slot.time), slot, markets_served(slot, day, calendars))
        day += DAY
