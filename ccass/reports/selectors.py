from django.db.models import QuerySet, Subquery

from ccass.core.actors import Actor, Right
from ccass.core.refusals import Code, Refusal
from ccass.core.schedule import ReportId
from ccass.participants.models import ParticipantVersion
from ccass.reports.catalogue import REPORTS
from ccass.reports.definition import Copy
from ccass.reports.models import Edition


def editions(actor: Actor) -> QuerySet[Edition]:
    """Those made since the participant was admitted."""
    admitted = ParticipantVersion.objects.filter(participant=actor.participant).order_by("pk")
    return Edition.objects.filter(participant_mark__gte=Subquery(admitted.values("pk")[:1]))


def own_copy(actor: Actor, participant: str, edition: int) -> Copy:
    actor.require(Right.REPORT_DOWNLOAD)
    if participant != actor.participant or not editions(actor).filter(pk=edition).exists():
        raise Refusal(Code.NOT_FOUND, "You have no such report. Report Download lists yours.")
    return copy_of(participant, edition)


def copy_of(participant: str, edition: int) -> Copy:
    found = Edition.objects.select_related("run").get(pk=edition)
    return Copy(REPORTS[ReportId(found.report)], found, participant)
