from collections.abc import Collection

from ccass.db import bulk
from ccass.instructions.models import Instruction, InstructionVersion


def record_versions(numbers: Collection[str]) -> None:
    """Every change to an SI ends here, so that a report can show it as it was."""
    changed = Instruction.objects.filter(number__among=numbers)
    bulk.snapshot(changed, InstructionVersion, "instruction")
