import uuid

from ccass.practice.classroom.models import LogEntry
from ccass.practice.classroom.words import Act


def log(classroom_id: uuid.UUID, act: Act, *, by_trainer: bool = True, **about: object) -> None:
    LogEntry.objects.create(classroom_id=classroom_id, act=act, by_trainer=by_trainer, **about)
