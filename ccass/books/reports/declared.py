"""The reports that the installed packages declare, and which of them follow a run."""

from ccass.books.market.models import Run
from ccass.books.market.selectors import market_parameters
from ccass.books.reports.definition import Report
from ccass.core.events import Event, Slot
from ccass.core.words import Region
from ccass.foundation.declarations.feature import Vocabulary, features

REPORT_IDS = Vocabulary(lambda feature: (report.id for report in feature.reports))


def all_reports() -> dict[str, Report]:
    """Every declared report, by its ID."""
    return {report.id: report for feature in features() for report in feature.reports}


def reports_of(slot: Slot) -> list[str]:
    """The reports that always follow a slot. Hong Kong's day end takes any that has no time."""
    if (slot.region, slot.event) != (Region.HONG_KONG, Event.DAY_END):
        return list(slot.reports)
    named = {report for each in market_parameters().timetable for report in each.reports}
    untimed = (r.id for r in all_reports().values() if r.id not in named and not r.also_after)
    return [*slot.reports, *untimed]


def reports_after(slot: Slot, run: Run) -> list[str]:
    """The slot's own reports, and any that the work of this run calls for."""
    called_for = (r.id for r in all_reports().values() if r.also_after and r.also_after(run))
    return list(dict.fromkeys([*reports_of(slot), *sorted(called_for)]))
