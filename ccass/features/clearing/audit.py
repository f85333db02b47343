"""Check that trades, positions and the ledgers tell one story."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from django.db.models import BigIntegerField, ExpressionWrapper, F, Q, QuerySet, Sum
from django.db.models.expressions import Combinable

from ccass.books.accounts.models import Balance, Movement
from ccass.books.money.models import Posting
from ccass.books.settlement.models import KeptShares, Loan, Part, Position, PositionVersion
from ccass.books.settlement.scopes import since_proof, unproved
from ccass.books.settlement.selectors import money_signed, stock_signed
from ccass.books.settlement.words import PositionOrigin
from ccass.core.accounts import CLEARING_ACCOUNT, DEPOSITORY
from ccass.core.language import _
from ccass.core.words import Action, Cause, Status
from ccass.features.clearing.models import Cancellation, Trade, TradingDay
from ccass.features.clearing.selectors import AMOUNT, uncancelled_trades
from ccass.foundation.db.scope import Scope
from ccass.foundation.db.sets import unbalanced

_CNS = Position.objects.filter(kind=Cause.CNS).exclude(status=Status.WITHDRAWN)
_UNITS = BigIntegerField[int, int]()


def unallocated_stock(_scope: Scope) -> Iterator[str]:
    longs = Sum(stock_signed(Q(receiver=DEPOSITORY), F("open_quantity")))
    owed = Counter(dict(_CNS.filter(closed_at=None).values_list("stock").annotate(net=longs)))
    owed.update(
        dict(Loan.objects.exclude(outstanding=0).values_list("stock").annotate(Sum("outstanding")))
    )
    owed.update(dict(KeptShares.objects.values_list("stock", "quantity")))
    holdings = Balance.objects.filter(participant=DEPOSITORY, account=CLEARING_ACCOUNT)
    held = dict(holdings.values_list("stock", "quantity"))
    for stock in sorted(owed.keys() | held.keys()):
        if (net := owed.get(stock, 0)) != (there := held.get(stock, 0)):
            told = _("In {stock} HKSCC owes {owed:,} more than it is owed; it holds {held:,}.")
            yield told.format(stock=stock, owed=net, held=there)


def parts_add_up(scope: Scope) -> Iterator[str]:
    done = (F(f"open_{name}") - F(name) for name in ("quantity", "amount"))
    changed = _CNS & unproved(scope)
    # A position that may have changed is added up again, from its earlier parts too.
    earlier = Part.objects.filter(pk__lte=scope.last_id(Part), position__in=changed.values("pk"))
    cancelled = Cancellation.objects.filter(position__in=changed.values("pk"))
    faulty = unbalanced(
        changed.values_list("number", *(ExpressionWrapper(each, _UNITS) for each in done)),
        *(
            parts.values_list("position", "quantity", "amount")
            for parts in (earlier, scope.new(Part), cancelled)
        ),
        sums=2,
    )
    for row in faulty:
        yield _("The parts of {number} and what is open do not add up to it.", number=row[0])


def successors_add_up(scope: Scope) -> Iterator[str]:
    successors = since_proof(scope, "opened_at").filter(origin=PositionOrigin.REPLACEMENT)
    replaced = Position.objects.filter(pk__in=successors.values("parent"), status=Status.WITHDRAWN)
    terms = ("trade", "stock", "deliverer", "receiver")
    for row in unbalanced(
        replaced.values_list("number", *terms, "quantity"),
        successors.values_list("parent", *terms, -F("quantity")),
    ):
        yield _("The positions that replaced {number} do not add up to it.", number=row[0])


def parts_booked(scope: Scope) -> Iterator[str]:
    """Each position's parts, summed, against the ledger rows that name it."""
    owed = money_signed(Q(position__deliverer=DEPOSITORY), F("amount"))
    paid = money_signed(~Q(payee=DEPOSITORY), F("amount"))
    pairs: dict[str, tuple[Any, Any]] = {
        _("The stock movements of {number} do not agree with its parts."): (
            scope.new(Part)
            .exclude(account=None)
            .values_list("position", "position__stock", "quantity"),
            scope.new(Movement)
            .filter(cause=Cause.CNS)
            .values_list("number", "stock", -F("quantity")),
        ),
        _("The money postings of {number} do not agree with its parts."): (
            scope.new(Part).values_list("position", "position__currency", owed),
            scope.new(Posting).filter(cause=Cause.CNS).values_list("number", "currency", paid),
        ),
    }
    for told, ledgers in pairs.items():
        yield from (told.format(number=row[0]) for row in unbalanced(*ledgers))


def trades_netted(scope: Scope) -> Iterator[str]:
    """For the last day netted and the one before, since earlier trades can no longer change."""
    netted = TradingDay.objects.filter(netted=True)
    days = netted.filter(date__in=list(netted.dates("date", "day", "DESC")[:2]))
    for day in (each for each in days if _is_unproved(each, scope)):
        positions = Position.objects.filter(trade_date=day.date, market=day.market)
        replaced = positions.filter(origin=PositionOrigin.REPLACEMENT).values("parent")
        withdrawn = Q(status=Status.WITHDRAWN) & ~Q(pk__in=replaced)
        positions = positions.filter(~withdrawn, origin=PositionOrigin.TRADES)
        trades = uncancelled_trades().filter(**day.own)
        for stock in sorted({*_unnetted(trades, positions), *_unisolated(trades, positions)}):
            told = _("The positions in {stock} do not agree with the trades of {date}.")
            yield told.format(stock=stock, date=day.date)


def _is_unproved(day: TradingDay, scope: Scope) -> bool:
    """Say whether the day has a new trade, or a position that is newly opened or withdrawn."""
    if not scope.last_id(Trade) or scope.new(Trade).filter(**day.own).exists():
        return True
    renetted = scope.new(PositionVersion).filter(action__in=(Action.OPEN, Action.WITHDRAW))
    return renetted.filter(position__trade_date=day.date, position__market=day.market).exists()


def _unnetted(trades: QuerySet[Any], positions: QuerySet[Any]) -> list[str]:
    """What a participant bought, less what it sold, is its long, less its short."""
    trades, positions = trades.filter(isolated=""), positions.filter(kind=Cause.CNS)
    bought, less = _signed(1, AMOUNT), _signed(-1, AMOUNT)
    faulty = unbalanced(
        trades.values_list("domain", "currency", "buy_clearer", *bought),
        trades.values_list("domain", "currency", "sell_clearer", *less),
        positions.filter(deliverer=DEPOSITORY).values_list(
            "stock", "currency", "receiver", *_signed(-1, F("amount"))
        ),
        positions.filter(receiver=DEPOSITORY).values_list(
            "stock", "currency", "deliverer", *_signed(1, F("amount"))
        ),
        sums=2,
    )
    return [row[0] for row in faulty]


def _unisolated(trades: QuerySet[Any], positions: QuerySet[Any]) -> list[str]:
    traded = ("domain", "currency", "reference", "sell_clearer", "buy_clearer")
    opened = ("stock", "currency", "trade", "deliverer", "receiver")
    faulty = unbalanced(
        trades.exclude(isolated="").values_list(*traded, *_signed(1, AMOUNT)),
        positions.exclude(kind=Cause.CNS).values_list(*opened, *_signed(-1, F("amount"))),
        sums=2,
    )
    return [row[0] for row in faulty]


def _signed(sign: int, amount: Combinable) -> list[Combinable]:
    return [ExpressionWrapper(each * sign, _UNITS) for each in (F("quantity"), amount)]
