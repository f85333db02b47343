from collections.abc import Sequence

from ccass.accounts.models import Movement
from ccass.db.history import last_id
from ccass.instructions.models import InstructionVersion
from ccass.market.models import Price, Rate, Run, SecurityVersion
from ccass.participants.models import ParticipantVersion
from ccass.reports.models import Edition
from ccass.settlement.models import PositionVersion


def current_marks() -> dict[str, int]:
    return {
        "instruction_mark": last_id(InstructionVersion),
        "position_mark": last_id(PositionVersion),
        "movement_mark": last_id(Movement),
        "price_mark": last_id(Price),
        "rate_mark": last_id(Rate),
        "participant_mark": last_id(ParticipantVersion),
        "security_mark": last_id(SecurityVersion),
    }


def editions_publish(run: Run, reports: Sequence[str]) -> None:
    """The last step of a run, whose caller holds the market's lock."""
    marks = current_marks()
    Edition.objects.bulk_create(Edition(run=run, report=report, **marks) for report in reports)
