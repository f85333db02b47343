"""How a scenario's step reaches a service. The scenario player reads the step's fields."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.db.models import QuerySet

from ccass.core.actors import Actor
from ccass.core.records import Layout
from ccass.core.words import Word


class Lookup(NamedTuple):
    """How a step names the thing that it acts on, since a scenario cannot know its number."""

    #: What the thing is called, for the message that it was not found.
    noun: str
    #: Gives the number, or None, from the actor and the value of the step's field `key`.
    number: Callable[[Actor, str], Any]
    key: str = "ref"


def latest_with(
    name: str, noun: str, rows: Callable[[Actor], QuerySet[Any]], key: str = "ref"
) -> Lookup:
    """Find the last of the `rows` whose field `name` has the value that the step gives."""

    def number(actor: Actor, value: str) -> object:
        return rows(actor).filter(**{name: value}).values_list("number", flat=True).last()

    return Lookup(noun, number, key)


@dataclass(frozen=True)
class Step:
    #: The operator's steps are taken by the system, and the others by the firm that `as` names.
    right: Word | None
    layout: Layout
    #: Takes `actor` and `record`, and also `number` if there is a `lookup`.
    take: Callable[..., object]
    lookup: Lookup | None = None
    #: Whether the step changes something, and so may leave out required fields.
    partial: bool = False
    #: Takes `actor` and `numbers`, and authorises what `take` left pending. A scenario calls it as
    #: a second user, unless the step names its user.
    authorise: Callable[..., Sequence[Any]] | None = None
    #: The fields that may be written as a list or a mapping, each with what joins its items.
    joined: Mapping[str, str] = field(default_factory=dict)
