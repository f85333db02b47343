from django.apps import AppConfig
from django.conf import settings


class CheckpointsConfig(AppConfig):
    name = "ccass.practice.checkpoints"

    def ready(self) -> None:
        from ccass.operating.timetable.runner import day_starting  # noqa: PLC0415 - they need the models
        from ccass.practice.checkpoints.services import day_keep  # noqa: PLC0415

        if settings.DEMO or settings.EXERCISE or settings.CLASSROOM:
            day_starting.connect(day_keep)
