import datetime as dt
from collections.abc import Sequence

from ccass.core.words import Action
from ccass.features.nominee.models import CorporateInstruction, CorporateInstructionVersion
from ccass.foundation.db import bulk
from ccass.foundation.journal.feed import announce
from ccass.foundation.journal.models import Subject

_FIELDS = [f.attname for f in CorporateInstruction._meta.concrete_fields if not f.primary_key]


def record_step(
    now: dt.datetime, instructions: Sequence[CorporateInstruction], action: Action, by: str
) -> None:
    """Store instructions as they now are, and add to their history and to the firm's feed."""
    if not instructions:
        return
    if action is Action.INPUT:
        bulk.insert_objects(CorporateInstruction, instructions)
    else:
        rows = ([*(getattr(each, name) for name in _FIELDS), each.pk] for each in instructions)
        bulk.update(CorporateInstruction, _FIELDS, rows)
    stored = CorporateInstruction.objects.filter(number__among=[each.pk for each in instructions])
    bulk.snapshot(stored, CorporateInstructionVersion, "instruction", at=now, action=action, by=by)
    announce(now, stored, Subject.CORPORATE_INSTRUCTION, action)
