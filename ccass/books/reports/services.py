import datetime as dt
from collections.abc import Sequence

from django.db.models import QuerySet

from ccass.books.market.models import Run
from ccass.books.market.selectors import market_calendars, market_parameters
from ccass.books.participants.models import ParticipantVersion
from ccass.books.reports.declared import all_reports
from ccass.books.reports.models import Edition
from ccass.core.calendar import Calendar
from ccass.core.checks import Check
from ccass.core.words import EVERY_MARKET, Market, Region
from ccass.foundation.db import bulk
from ccass.foundation.db.compiled import compiled
from ccass.foundation.db.history import last_ids
from ccass.foundation.declarations.feature import features
from ccass.foundation.journal.models import Occurrence, Subject


def current_last_ids() -> dict[str, int]:
    """The last id of every feature's append-only tables, by table name."""
    models = [model for feature in features() for model in feature.histories]
    return dict(zip((model._meta.db_table for model in models), last_ids(models), strict=True))


def editions_publish(run: Run, reports: Sequence[str], markets: Sequence[str]) -> None:
    """Make an edition of each report, as the last step of a run, and announce it in the feed."""
    if not reports:
        return
    calendars, declared, ids = market_calendars(), all_reports(), current_last_ids()
    checks = frozenset(Check) - market_parameters().book.waived
    days = {
        market: _days_around(run.date, calendars.get(market, calendars[Market.HKMK]))
        for market in (EVERY_MARKET, *markets)
    }
    editions = (
        (report, market, " ".join(declared[report].names_under(checks)), *days[market])
        for report in reports
        for market in ([EVERY_MARKET] if declared[report].every_market else markets)
    )
    bulk.insert(
        Edition,
        ("report", "market", "columns", "next_day", "final_day"),
        editions,
        run=run.pk,
        at=run.at,
        made_at=run.finished_at,
        last_participant_version=ids[ParticipantVersion._meta.db_table],
        last_ids=ids,
        checks=" ".join(sorted(checks)),
    )
    ready = ((declared[report].audience, str(pk)) for report, pk in _made_by(run.pk))
    constants = {"subject": Subject.REPORT, "status": "ready", "action": "", "reason": ""}
    bulk.insert(Occurrence, ("participant", "number"), ready, at=run.at, **constants)
    for feature in features():
        for history, follow in feature.after_reports.items():
            if ids[history._meta.db_table]:
                follow(run)


def _days_around(today: dt.date, calendar: Calendar) -> tuple[dt.date, dt.date]:
    """Return the next settlement day, and the last day whose trades are final."""
    is_final_today = calendar.region is Region.MAINLAND
    final_day = today if is_final_today else calendar.business_day_before(today)
    return calendar.day_after(today, settling=True), final_day


@compiled
def _made_by(run: int) -> QuerySet[Edition, tuple[str, int]]:
    return Edition.objects.filter(run=run).order_by("pk").values_list("report", "pk")
