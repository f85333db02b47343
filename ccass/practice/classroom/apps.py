from django.apps import AppConfig
from django.conf import settings


class ClassroomConfig(AppConfig):
    name = "ccass.practice.classroom"

    def ready(self) -> None:
        if not settings.CLASSROOM:
            return
        from ccass.books.market.services.clock import advancing  # noqa: PLC0415 - they need the models
        from ccass.practice.classroom.services.attempts import advance_check  # noqa: PLC0415

        advancing.connect(advance_check)
