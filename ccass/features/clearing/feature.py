import datetime as dt
from typing import Any

from django.db.models import Count, Q, QuerySet

from ccass.books.market.registers import Register
from ccass.books.market.selectors import market_clock
from ccass.core.actors import Actor, Right
from ccass.core.events import Occasion
from ccass.core.language import _
from ccass.core.records import Record
from ccass.core.work import Work
from ccass.features.clearing import actions, api, audit, layouts, listings, models, reports, views
from ccass.features.clearing.selectors import latest_trades, position_of, uncancelled_trades
from ccass.features.clearing.services import capture
from ccass.features.clearing.services.netting import netting_run
from ccass.features.clearing.windows import ISOLATION
from ccass.features.clearing.working import trade_history
from ccass.foundation.db.compiled import compiled
from ccass.foundation.declarations.feature import Feature
from ccass.foundation.declarations.finding import Queue, Search
from ccass.foundation.declarations.functions import Actions, Detail, Enquiry, MenuHeading, Page
from ccass.foundation.declarations.steps import Lookup, Step
from ccass.foundation.declarations.work import counted, counting

TRADES = Register(
    "trades",
    "trade",
    layouts.TRADE,
    ("reference",),
    capture.trades_save,
    uncancelled_trades,
    _("trades"),
)


def _trade(_actor: Actor, reference: str) -> str | None:
    return (
        reference.upper() if latest_trades().filter(reference=reference.upper()).exists() else None
    )


def _position(actor: Actor, reference: str) -> str | None:
    """A position goes by the reference of any trade that is in it."""
    trade = latest_trades().filter(reference=reference.upper()).first()
    return position_of(actor, market_clock().read().now.date(), trade) if trade else None


def _amend(*, actor: Actor, number: str, record: Record) -> None:
    capture.trade_amend(actor=actor, reference=number, record=record)


def _count_late_trades(run: Occasion) -> str:
    late = sum(count for (_date, count) in _late_trades(run.at.date()))
    return counted(_("Trades captured or changed since netting"), late)


@compiled
def _late_trades(day: dt.date) -> QuerySet[Any, tuple[Any, ...]]:
    late = models.Trade.objects.filter(date=day, late=True)
    return late.values_list("date").annotate(Count("pk"))


_TRADE, POSITION = Lookup("trade", _trade), Lookup("position that holds a trade", _position)
FEATURE = Feature(
    headings=(MenuHeading("CL", _("Clearing"), 30, is_usual=True),),
    functions=(
        Enquiry("trades/", views.Trades, "trades", "CL1"),
        Enquiry("trade-positions/", views.Positions, "trade-positions", "CL2"),
        Enquiry("cns-parts/", views.Parts, "parts", "CL3"),
        Page("trade-positions/di/", views.Shorts, "shorts", "CL4"),
        Enquiry("trades/isolate/", views.Isolable, "trades-isolable", "CL5", "isolable-trades/"),
        Enquiry(
            "trade-positions/cancel/",
            views.Cancellable,
            "cancellable",
            "CL8",
            "cancellable-positions/",
        ),
        Enquiry("multi-counter-mapping/", views.Counters, "multi-counter-mapping", "MA9"),
        Enquiry("operator/cancellable-positions/", views.AllCancellable, "all-cancellable", "OP10"),
        Page("operator/trades/", views.Exchange, "exchange", "OP2"),
        Page("operator/trades/input/", views.InputTrade, "trade-input", "OP3"),
        # A reference is in capitals, so none can be mistaken for a word of the paths above.
        Page("trades/<slug:reference>/", views.TradeDetails, "trade"),
        Page("operator/trades/<slug:reference>/", views.AmendTrade, "trade-amend"),
        Page("trade-positions/<slug:position>/", views.PositionDetails, "position"),
        Actions({"isolate": actions.ASK_ISOLATION}, "trades/{}/", "ask_isolation", _TRADE),
        Actions(actions.POSITION_ACTIONS, "trade-positions/{}/", "position_{}", POSITION),
        Actions(
            {"apply-to-cancel": actions.APPLY_TO_CANCEL}, "trade-positions/{}/", "{}", POSITION
        ),
        Actions(
            {"cancel": actions.CANCEL_POSITION},
            "operator/cancellable-positions/{}/",
            "{}_position",
            POSITION,
        ),
        Actions(actions.OPERATOR_ACTIONS, "operator/trades/{}/", "{}_trade", _TRADE),
        Detail("trades/<slug:reference>/", listings.TRADES, trade_history),
        Detail("trade-positions/<slug:position>/", listings.POSITIONS),
    ),
    routes={
        "trade-positions/<slug:position>/trades/": api.PositionTrades,
        "operator/trades/<slug:reference>/": api.OperatorTrade,
    },
    steps={"amend_trade": Step(Right.OPERATE, layouts.AMENDMENT, _amend, _TRADE, partial=True)},
    windows=(ISOLATION,),
    work={
        Work.NET_TRADES: counting(_("Positions opened"), netting_run),
        Work.COUNT_LATE_TRADES: _count_late_trades,
    },
    reports=reports.REPORTS,
    histories=(models.Trade, models.Adjustment),
    registers=(TRADES,),
    checks={
        _("Positions agree with their trades"): audit.trades_netted,
        _("CNS longs less shorts, plus loans, are what HKSCC holds"): audit.unallocated_stock,
        _("Each CNS position's parts add up to it"): audit.parts_add_up,
        _("CNS parts and ledger rows agree"): audit.parts_booked,
        _("Replaced positions agree with their successors"): audit.successors_add_up,
    },
    searches=(
        Search("position", _("Position"), listings.POSITIONS, "position"),
        Search("trade", _("Trade"), listings.TRADES, "trade", numbers=("reference",)),
    ),
    queues=(
        Queue(
            _("Trades that the other side asks to isolate"),
            "trades-isolable?asked=they",
            listings.ISOLABLE,
            Q(they_ask=True),
        ),
        Queue(
            _("Positions that the other side applies to cancel"),
            "cancellable",
            listings.CANCELLABLE,
            Q(they_apply=True),
        ),
        Queue(
            _("Cancellations applied for"),
            "all-cancellable",
            listings.ALL_CANCELLABLE,
            Q(applied=True),
        ),
    ),
)
