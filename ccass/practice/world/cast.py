"""Who has a desk, and whom the world plays."""

from typing import NamedTuple

from django.db.models import Exists, OuterRef, QuerySet

from ccass.books.market.selectors import market_parameters
from ccass.books.participants.models import Participant, User
from ccass.core.actors import CLERK_RIGHTS, Actor
from ccass.core.words import ParticipantType
from ccass.features.desk_tools.words import DeskRight
from ccass.features.instructions.selectors import barred_firms
from ccass.foundation.db.compiled import compiled
from ccass.practice.simulation.models import Counterparty

#: This is the user ID under which the world's firms input.
CLERK = "(world)"
#: This starts the reference of an SI that one of them inputs against the wrong firm.
NOT_THEIRS = "NOT-"
#: They deliver from the first of these accounts, and from the second if they are to lack stock.
STOCKED_ACCOUNT, EMPTY_ACCOUNT = 15, 16


class Cast(NamedTuple):
    #: These firms have users, and so get clients' orders.
    desks: list[str]
    #: These have none, so the world inputs their SIs.
    played: list[str]
    #: These input their own, as the operator has set them to.
    simulated: list[str]
    #: The world answers the chases of these, which are all that have no users to do so.
    unstaffed: set[str]


def cast() -> Cast:
    found, barred = Cast([], [], [], set()), barred_firms(market_parameters())
    for firm, has_users, is_simulated in _firms():
        if firm not in barred:
            group = found.desks if has_users else found.played
            (found.simulated if is_simulated else group).append(firm)
            if not has_users:
                found.unstaffed.add(firm)
    return found


def clerk_of(firm: str) -> Actor:
    return Actor(CLERK, firm, CLERK_RIGHTS | {DeskRight.FAILS})


@compiled
def _firms() -> QuerySet[Participant, tuple[str, bool, bool]]:
    no_sis = ParticipantType.BANK.value, ParticipantType.INVESTOR.value
    firms = Participant.objects.filter(suspended=False).exclude(type__in=no_sis)
    return firms.order_by("pk").values_list(
        "pk",
        Exists(User.objects.filter(participant=OuterRef("pk"), ssa=None)),
        Exists(Counterparty.objects.filter(participant=OuterRef("pk"))),
    )
