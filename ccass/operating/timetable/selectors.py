import datetime as dt
from typing import Any

from ccass.books.market.models import Run
from ccass.books.market.selectors import coming_slot, day_slots, market_clock
from ccass.books.reports.declared import reports_of
from ccass.core.actors import Right
from ccass.core.calendar import HONG_KONG
from ccass.core.events import Event
from ccass.core.language import _
from ccass.core.words import Region
from ccass.foundation.terminal.columns import Column, Style
from ccass.foundation.terminal.listing import Listing, between

RUNS = Listing(
    name="Run",
    right=Right.OPERATE,
    select=lambda *_: Run.objects.all(),
    columns=(
        Column("at", _("Market time"), Style.MOMENT),
        Column("region", _("Markets"), words=Region),
        Column("event", _("Event"), words=Event),
        Column("summary", _("Result")),
        Column("finished_at", _("Real time"), Style.MOMENT, real_time=True),
        Column("milliseconds", _("Milliseconds"), Style.QUANTITY, real_time=True),
    ),
    filters=between("date"),
)


def clock_state() -> dict[str, Any]:
    """Return the facts about the clock that every user may know."""
    clock = market_clock()
    now, work_due = clock.read()
    slot = coming_slot(clock)
    return {
        "now": now,
        "speed": clock.speed,
        "next_event": slot.event if slot else None,
        "next_label": slot.label if slot else None,
        "next_at": clock.work_at if slot else None,
        "running": work_due,
        "failed": bool(clock.failure),
    }


def day_plan(today: dt.date) -> list[dict[str, Any]]:
    """List each of the day's slots, with its run if it has had one."""
    clock = market_clock()
    if not clock.opened:
        return []
    left = clock.slots_left if clock.next_at.astimezone(HONG_KONG).date() == today else []
    return [
        {"slot": slot, "run": run, "next": slot.key in left[:1], "passed": slot.key not in left}
        | {"reports": reports_of(slot)}
        for slot, run in day_slots(today)
    ]
