"""What can be uploaded. Each goes to the service that its screen uses."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Protocol

from django.db.models import QuerySet

from ccass.core.actors import Actor, Right
from ccass.core.language import _, listed
from ccass.core.records import Layout, Record
from ccass.core.refusals import Code, Refusal
from ccass.core.windows import SI_MAINTENANCE, Window
from ccass.core.words import Cause
from ccass.instructions.layouts import ISI, SI
from ccass.instructions.selectors import instructions
from ccass.instructions.services.maintenance import isi_input, si_input
from ccass.transfers import kinds
from ccass.transfers.selectors import transfers
from ccass.transfers.services.input import transfer_input


class Service(Protocol):
    def __call__(self, *, actor: Actor, records: Sequence[Record]) -> Sequence[Any]: ...


@dataclass(frozen=True)
class Uploadable:
    cause: Cause
    right: Right
    window: Window
    layout: Layout
    input: Service
    #: What the participant has input before.
    earlier: Callable[[Actor], QuerySet[Any]]


UPLOADABLE: dict[str, Uploadable] = {
    Cause.SI: Uploadable(Cause.SI, Right.SI_INPUT, SI_MAINTENANCE, SI, si_input, instructions),
    Cause.ISI: Uploadable(Cause.ISI, Right.ISI_INPUT, SI_MAINTENANCE, ISI, isi_input, instructions),
    **{
        k.cause: Uploadable(
            k.cause, k.right, k.window, k.layout, partial(transfer_input, kind=k), transfers
        )
        for k in (kinds.ATI, kinds.STI, kinds.CONVERSION)
    },
}


def uploadable(name: str) -> Uploadable:
    if name not in UPLOADABLE:
        message = _("What can be uploaded is {kinds}.", kinds=listed(UPLOADABLE))
        raise Refusal(Code.NOT_FOUND, message)
    return UPLOADABLE[name]
