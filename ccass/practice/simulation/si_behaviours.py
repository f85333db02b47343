"""Keep the behaviours that simulated counterparties have for single SIs."""

from collections.abc import Iterator, Sequence

from django.db.models import Q

from ccass.books.market.services.lock import market_lock
from ccass.books.participants.selectors import participants_by_id
from ccass.books.participants.services.firms import find_participant
from ccass.core import parse
from ccass.core.actors import Actor, Right
from ccass.core.language import _
from ccass.core.records import Field, Layout, Record, refuse_repeats, require_sound
from ccass.core.refusals import Code
from ccass.core.words import BEFORE_MATCHING, ParticipantType
from ccass.features.instructions.models import Instruction
from ccass.foundation.db import bulk
from ccass.foundation.journal.upsert import Saved
from ccass.practice.simulation.counterparties import COUNTERPARTY
from ccass.practice.simulation.models import Counterparty, SiBehaviour

_HOW = COUNTERPARTY.without("participant").fields
SI_BEHAVIOUR = Layout(
    Field(
        "participant",
        _("Participant"),
        parse.participant_id,
        required=True,
        help=_("The firm that inputs the SI, not the counterparty that answers it."),
    ),
    Field(
        "reference",
        _("Reference"),
        parse.Text(40),
        required=True,
        help=_("That firm's reference for the SI, or the SI's number. It need not be input yet."),
    ),
    *_HOW.values(),
)


def si_behaviours_save(*, actor: Actor, records: Sequence[Record]) -> Saved:
    """Add or change how single SIs are answered, all or none."""
    with market_lock(actor, Right.OPERATE) as now:
        firms = participants_by_id(record.get("participant") for record in records)
        rows = SiBehaviour.objects.filter(participant__among=firms).values(
            "pk", *SI_BEHAVIOUR.fields
        )
        stored = {(row["participant"], row["reference"]): row for row in rows}
        refuse_repeats(records, "reference", "participant")
        for record in records:
            firm = find_participant(record, "participant", firms)
            if firm and firm.type == ParticipantType.BANK:
                message = _("A bank is no party to an instruction.")
                record.refuse("participant", Code.INVALID, message)
        require_sound(records)

        saved, added, changed = Saved(), [], []
        for record in records:
            key = record["participant"], record["reference"]
            before = stored.get(key)
            whole = record.over(before or SI_BEHAVIOUR.defaults)
            after = {name: whole[name] for name in _HOW}
            if saved.note(" ".join(key), before, after):
                if before:
                    changed.append((*after.values(), before["pk"]))
                else:
                    added.append((*after.values(), *key))
        bulk.insert(SiBehaviour, (*_HOW, "participant", "reference"), added)
        bulk.update(SiBehaviour, list(_HOW), changed)
        saved.record(actor, now, "SI behaviour")
        saved.warnings += _doubts({(each["participant"], each["reference"]) for each in records})
        return saved


def _doubts(keys: set[tuple[str, str]]) -> Iterator[str]:
    """Warn of each instruction, already input, for which the behaviour can do nothing."""
    firms, names = {firm for firm, _name in keys}, {name for _firm, name in keys}
    simulated = set(Counterparty.objects.values_list("pk", flat=True))
    named = Instruction.objects.filter(
        Q(reference__among=names) | Q(number__among=names), participant__among=firms
    )
    for si in named.order_by("pk"):
        if not keys & {(si.participant_id, si.reference), (si.participant_id, si.number)}:
            continue
        if si.state not in BEFORE_MATCHING:
            yield _("{number} no longer waits for an answer, so it stays as it is.", number=si.pk)
        elif si.counterparty_id not in simulated:
            yield _(
                "{number} is against {firm}, which is not simulated, so nothing will answer it. "
                "Add that firm under Simulated Counterparties.",
                number=si.pk,
                firm=si.counterparty_id,
            )
