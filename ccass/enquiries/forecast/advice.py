from typing import NamedTuple

from django.urls import reverse

from ccass.core.actors import Actor, Right


class Why(NamedTuple):
    cause: str
    cure: str = ""
    #: A section of the Operational Procedures.
    rule: str = ""
    #: The function that cures it: its name, and an address that fills it in.
    action: str = ""
    url: str = ""

    def linked(
        self, actor: Actor, right: Right, action: str, screen: str, /, *keys: str, **query: object
    ) -> "Why":
        """To that function, if the actor may use it."""
        if not actor.may(right):
            return self
        asked = {name: str(value) for name, value in query.items()}
        return self._replace(action=action, url=reverse(screen, args=keys, query=asked))
