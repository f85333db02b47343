import datetime as dt
from typing import Any, cast

from django.db import models

from ccass.books.settlement.models import WITHOUT_SI, Position
from ccass.books.settlement.selectors import money_signed, own_positions, stock_signed
from ccass.books.settlement.words import OF_CORPORATE_ACTIONS, PositionOrigin
from ccass.core.actors import Actor
from ccass.core.amounts import ZERO
from ccass.core.words import UNINSTRUCTED, Market, Status
from ccass.features.clearing.models import CancellationRequest, IsolationRequest, Trade, TradingDay
from ccass.features.clearing.words import Change, TradeSide
from ccass.foundation.db.fields import ScaledField

#: Only the clearer of a side may see these fields of that side.
PRIVATE = {
    "buy_clearer": ("buy_charges", "buy_origin", "buy_hedge", "tsf_buy"),
    "sell_clearer": (
        "sell_charges",
        "sell_origin",
        "sell_hedge",
        "tsf_sell",
        "short_sell",
        "investor_id",
    ),
}
#: This is what the buyer pays.
AMOUNT = models.F("value") + models.F("interest")


def latest_trades(mark: int | None = None) -> models.QuerySet[Trade]:
    """Return each trade's latest revision. If `mark` is given, ignore rows with a higher id."""
    rows = Trade.objects.all() if mark is None else Trade.objects.filter(pk__lte=mark)
    return rows.exclude(pk__in=rows.filter(replaces__isnull=False).values("replaces"))


def uncancelled_trades(mark: int | None = None) -> models.QuerySet[Trade]:
    return latest_trades(mark).exclude(action=Change.CANCEL)


def cleared_by(participant: str) -> models.Q:
    return models.Q(buy_clearer=participant) | models.Q(sell_clearer=participant)


def open_dates() -> list[dt.date]:
    """Return Hong Kong's trade dates that are not final.

    The result is a list, and is never empty, so that a query that filters by it can use an index.
    """
    days = TradingDay.objects.filter(market=Market.HKMK, final_at=None)
    return list(days.values_list("date", flat=True)) or [dt.date.max]


def with_days(trades: models.QuerySet[Trade]) -> models.QuerySet[Any]:
    """Annotate each trade with the date on which it is `due`, and whether it is `final`."""
    day = TradingDay.objects.filter(date=models.OuterRef("date"), market=models.OuterRef("market"))
    return trades.annotate(
        due=models.Subquery(day.values("due")), final=models.Exists(day.exclude(final_at=None))
    )


def from_side(trades: models.QuerySet[Trade], participant: str) -> models.QuerySet[Any]:
    """Return the trades that the participant clears, annotated as it may see them.

    Of another firm's side, it sees only the clearer and the broker number.
    """
    buys, sells = models.Q(buy_clearer=participant), models.Q(sell_clearer=participant)
    flat = buys & sells | models.Q(action=Change.CANCEL)
    return trades.filter(buys | sells).annotate(
        side=models.Case(
            models.When(buys & sells, then=models.Value(TradeSide.BOTH)),
            models.When(buys, then=models.Value(TradeSide.BUY)),
            default=models.Value(TradeSide.SELL),
        ),
        counterparty=models.Case(models.When(buys, then="sell_clearer"), default="buy_clearer"),
        seen_buyer=models.Case(models.When(buys, then="buyer"), default="buy_clearer"),
        seen_seller=models.Case(models.When(sells, then="seller"), default="sell_clearer"),
        stock_change=models.Case(
            models.When(flat, then=models.Value(0, models.BigIntegerField())),
            default=stock_signed(sells, models.F("quantity")),
        ),
        money_change=models.Case(
            models.When(flat, then=models.Value(ZERO, ScaledField(places=2))),
            default=money_signed(sells, AMOUNT),
        ),
        **{
            f"seen_{name}": models.Case(models.When(models.Q((clearer, participant)), then=name))
            for clearer, names in PRIVATE.items()
            for name in names
        },
    )


def own_trades(actor: Actor) -> models.QuerySet[Any]:
    """Return the firm's trades. Cancelled ones are included, with no stock and no money."""
    asked = IsolationRequest.objects.filter(trade=models.OuterRef("pk"))
    trades = latest_trades().annotate(
        you_ask=models.Exists(asked.filter(participant=actor.participant)),
        they_ask=models.Exists(asked.exclude(participant=actor.participant)),
    )
    return from_side(with_days(trades), actor.participant)


def trade_positions(actor: Actor, today: dt.date) -> models.QuerySet[Any]:
    return own_positions(actor, today).filter(WITHOUT_SI)


def exchange_positions() -> models.QuerySet[Any]:
    """Return every firm's positions that come from trades or from claims."""
    return Position.objects.filter(kind__in=UNINSTRUCTED)


def cancellable(positions: models.QuerySet[Any], today: dt.date) -> models.QuerySet[Any]:
    """Keep the overdue positions in stocks whose last trading day is past (13.6.1)."""
    overdue = positions.filter(closed_at=None, due__lt=today, open_quantity__gt=0)
    return overdue.filter(stock__last_trading_day__lt=today)


def has_applied(whose: models.Q) -> models.Exists:
    """Test whether a position has an application for its cancellation, among those `whose`."""
    return models.Exists(CancellationRequest.objects.filter(whose, position=models.OuterRef("pk")))


def with_applications(positions: models.QuerySet[Any], participant: str) -> models.QuerySet[Any]:
    own = models.Q(participant=participant)
    found = positions.annotate(you_apply=has_applied(own), they_apply=has_applied(~own))
    return cast("models.QuerySet[Any]", found)


def making(number: str) -> models.Q:
    """Match, among a participant's trades, those that make up the position with that number."""
    position = Position.objects.get(pk=number)
    if position.status == Status.WITHDRAWN or position.origin in OF_CORPORATE_ACTIONS:
        return models.Q(pk=None)
    if position.trade:
        return models.Q(reference=position.trade)
    alike = models.Q(date=position.trade_date, domain=position.stock_id, currency=position.currency)
    return alike & models.Q(isolated="") & ~models.Q(action=Change.CANCEL)


def position_of(actor: Actor, today: dt.date, trade: Trade) -> str:
    """Return the number of the firm's position that includes the trade, or "" if there is none."""
    if trade.action == Change.CANCEL:
        return ""
    found = trade_positions(actor, today).filter(
        trade_date=trade.date,
        stock=trade.domain_id,
        currency=trade.currency,
        trade=trade.reference if trade.isolated else "",
    )
    found = found.exclude(origin=PositionOrigin.CLAIM)
    # An isolated trade that was delivered in part has several, and the open one is the last.
    return found.exclude(status=Status.WITHDRAWN).values_list("number", flat=True).last() or ""
