"""A firm asks for the messages of corporate actions, or asks for no more of them."""

from django.db.models import QuerySet

from ccass.books.market.services.lock import market_lock
from ccass.channels.swift.models import CorporateService
from ccass.channels.swift.selectors import own_bic
from ccass.core import parse
from ccass.core.actors import Actor
from ccass.core.language import _
from ccass.core.records import Field, Layout, Record, require_sound
from ccass.core.refusals import Code, Refusal
from ccass.features.nominee.words import NomineeRight
from ccass.foundation.db.history import last_id
from ccass.foundation.journal.models import Occurrence
from ccass.foundation.journal.services import journal

WANTED = Layout(
    Field(
        "wanted",
        _("Send and receive them"),
        parse.flag,
        required=True,
        help=_("This holds from now on. Messages that you already have stay as they are."),
    )
)


def services(firm: str) -> QuerySet[CorporateService]:
    return CorporateService.objects.filter(participant=firm)


def is_wanted(firm: str) -> bool:
    return services(firm).filter(until=None).exists()


def corporate_messages_set(*, actor: Actor, record: Record) -> CorporateService:
    """Start or stop the firm's MT564 to MT567."""
    with market_lock(actor, NomineeRight.INSTRUCT) as now:
        require_sound([record])
        firm, last = actor.participant, last_id(Occurrence)
        service = services(firm).filter(until=None).first()
        if bool(service) == record["wanted"]:
            raise Refusal(Code.WRONG_STATUS, _("That is so already."), field="wanted")
        if service:
            service.until = last
        else:
            service = CorporateService(participant_id=firm, bic=own_bic(actor), after=last)
        service.save()
        journal(actor, now, "swift", "set", {firm: {"corporate_actions": record["wanted"]}})
        return service
