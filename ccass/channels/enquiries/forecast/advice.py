"""The advice on an unsettled position gives its cause, its cure, and a link to start the cure."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from django.urls import reverse

from ccass.core.positions import Delivery
from ccass.core.projection.playing import Input
from ccass.core.words import UNINSTRUCTED, Side
from ccass.features.instructions.today import dealt


class Step(NamedTuple):
    """A step of a cure is an input that the user could make, or one that awaits approval."""

    #: This sentence tells the user what to do.
    text: str
    #: This function applies the step to the forecast's copy of the books.
    play: Input
    #: These are the label of the step's button, and the address of a screen that is filled in for
    #: it.
    action: str
    url: str
    #: This says why the user cannot take the step now. It is empty if they can.
    bar: str = ""
    #: A cure has at most one step with each key, so that no step is taken twice.
    key: object = None
    #: This is the step's shares or money. A larger step replaces a smaller one with the same key.
    size: Decimal | int = 0


class Why(NamedTuple):
    cause: str
    cure: str = ""
    #: This is the section of the Operational Procedures that gives the rule.
    rule: str = ""
    #: These are the cure's steps in order. There are none if no cure is offered.
    steps: Sequence[Step] = ()

    @property
    def action(self) -> str:
        return self.steps[0].action if self.steps else ""

    @property
    def url(self) -> str:
        return self.steps[0].url if self.steps else ""


def address(screen: str, /, *keys: str, **query: object) -> str:
    return reverse(screen, args=keys, query={name: str(value) for name, value in query.items()})


def own_number(participant: str, position: Delivery) -> str:
    """Return the number by which the participant knows a position.

    That is its own instruction's number if it has one, and otherwise the position's. Trades that
    are not yet netted have no number.
    """
    is_deliverer = position.deliverer == participant
    own = position.deliverer_instruction if is_deliverer else position.receiver_instruction
    return own or (position.number if position.is_stored else "")


def page_of(kind: str, number: str) -> str:
    """Return the address of a position's or an SI's page, or "" if it has no number yet."""
    return reverse("position" if kind in UNINSTRUCTED else "si", args=[number]) if number else ""


def described(participant: str, position: Delivery) -> str:
    if position.deliverer == participant:
        return dealt(Side.DELIVER, position.quantity, position.stock, position.receiver)
    return dealt(Side.RECEIVE, position.quantity, position.stock, position.deliverer)
