"""Read the corporate actions that may yet move a participant's stock or money."""

from collections.abc import Collection

from django.db.models import Q, QuerySet

from ccass.books.participants.models import Participant
from ccass.books.settlement.models import Position
from ccass.books.settlement.selectors import open_parts
from ccass.core.nominee.lines import Ground, Line, Stage
from ccass.core.nominee.terms import Kind
from ccass.core.projection.books import CorporateAction
from ccass.core.words import Market
from ccass.features.nominee.models import Announcement
from ccass.features.nominee.selectors import LIVE, choices_of, lines_of
from ccass.foundation.db.compiled import compiled


def load(firm: Participant, stocks: Collection[str]) -> list[CorporateAction]:
    """`stocks` are those that the firm holds or expects."""
    if not (under_way := _under_way()):
        return []
    numbers = [each.pk for each in under_way]
    lines, choices = lines_of(numbers, firm.id), choices_of(numbers, firm.id)
    waiting = {e.pk: [line for line in lines[e.pk] if _waits(e, line)] for e in under_way}
    claims = (line for own in waiting.values() for line in own if line.ground == Ground.CLAIM)
    failed = Position.objects.filter(pk__among=[each.subject for each in claims if each.shares])
    parents = {each.number: each for each in open_parts(failed)}
    return [
        CorporateAction(
            *(each.pk, each.terms, each.dates),
            waiting[each.pk] if each.recorded_at else None,
            *(choices[each.pk], parents, bool(each.paid_at)),
            bears_fee=each.stock.market == Market.HKMK and not firm.clearing_house,
        )
        for each in under_way
        if lines[each.pk] or each.stock_id in stocks or each.rights_stock_id in stocks
    ]


@compiled
def _under_way() -> QuerySet[Announcement]:
    found = Announcement.objects.filter(~Q(kind=Kind.MEETING), status__in=LIVE)
    return found.select_related("stock").order_by("pk")


def _waits(of: Announcement, line: Line) -> bool:
    return line.stage == Stage.PAYMENT or (line.stage == Stage.RIGHTS and not of.rights_credited_at)
