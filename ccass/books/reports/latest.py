"""The latest edition of each report, and whether it has anything for the participant."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from django.core.cache import caches
from django.db import connection
from django.db.models import Max

from ccass.books.reports.declared import all_reports
from ccass.books.reports.definition import ReportCopy
from ccass.books.reports.models import Edition
from ccass.books.reports.selectors import editions
from ccass.core.actors import Actor


def latest_editions(actor: Actor, report: str = "") -> list[Edition]:
    """Return the latest edition in each market, of every report or only of `report`."""
    own = editions(actor).filter(report=report) if report else editions(actor)
    last = own.values("market", "report").annotate(last=Max("pk")).values("last")
    return list(Edition.objects.filter(pk__in=last).order_by("report", "market"))


def with_rows(participant: str, among: Sequence[Edition]) -> list[Edition]:
    """Keep the editions that have rows for the participant.

    An edition never changes, so each answer is kept. Its real time tells it from the edition that
    has its number in another market, or in this one before a reset.
    """
    keys = {e: f"{e.pk}:{e.made_at.isoformat()}:{participant}" for e in among}
    answers = caches["editions"].get_many(keys.values())
    if unknown := [edition for edition in among if keys[edition] not in answers]:
        found = dict(
            zip((keys[each] for each in unknown), _have_rows(participant, unknown), strict=True)
        )
        caches["editions"].set_many(found)
        answers |= found
    return [edition for edition in among if answers[keys[edition]]]


def _have_rows(participant: str, among: Sequence[Edition]) -> Sequence[bool]:
    """One query answers for them all."""
    copies = [ReportCopy(all_reports()[e.report], e, str(e.pk), participant) for e in among]
    conditions = {f"has_{copy.key}": copy.report.has_rows(copy) for copy in copies}
    with _without_jit():
        answers = Edition.objects.annotate(**conditions).values_list(*conditions)
        return list(answers.get(pk=among[0].pk))


@contextmanager
def _without_jit() -> Iterator[None]:
    """PostgreSQL would take far longer to compile a query of so many parts than to run it."""
    if connection.vendor != "postgresql":
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT set_config('jit', 'off', false)")
        yield
        cursor.execute("SELECT set_config('jit', NULL, false)")
