"""Play an exercise's `events`: what others do, at market times of which the trainee is not told.

The clock's `stop_at` is the time of the next. It is in the market's own file, so a rewind brings
back the events that followed its checkpoint.
"""

import datetime as dt

from ccass.books.market.models import Alert
from ccass.books.market.services.setting_aside import or_set_aside
from ccass.books.market.words import AlertKind
from ccass.core.language import _
from ccass.practice.exercises.selectors import current_exercise
from ccass.practice.scenarios.player import step_take
from ccass.practice.scenarios.yaml_reading import MistakeError


def events_play(*, now: dt.datetime, **_signal: object) -> dt.datetime | None:
    """Play those of this time, and return the time of the next.

    The trainee may have made a step impossible. Its event is then undone, and the clock goes on.
    """
    if (exercise := current_exercise()) is None:
        return None
    for number, event in enumerate(exercise.events, start=1):
        if event.at == now:
            try:
                with or_set_aside(now, _("An event of the exercise")):
                    for place, step in enumerate(event.steps, start=1):
                        step_take(f"event {number}: step {place}", step)
            except MistakeError as mistake:
                # It is not logged, since it is the usual result of work that is left undone.
                Alert.objects.create(at=now, kind=AlertKind.SET_ASIDE, text=str(mistake))
    return exercise.next_event_after(now)


def events_undone() -> list[str]:
    """Say why each event that could not be played was undone."""
    texts = Alert.objects.filter(kind=AlertKind.SET_ASIDE).values_list("text", flat=True)
    return [str(text) for text in texts if text.startswith("event ")]
