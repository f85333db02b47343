import gc
from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext

from ccass.core.language import translate_with


class SiteConfig(AppConfig):
    name = "ccass.site"

    def ready(self) -> None:
        from ccass.books.market.services.lock import lock_taken  # noqa: PLC0415 - they need the models
        from ccass.operating.timetable.runner import stop_reached  # noqa: PLC0415
        from ccass.practice.exercises.events import events_play  # noqa: PLC0415
        from ccass.practice.exercises.marking import mark_current_exercise  # noqa: PLC0415

        translate_with(gettext)
        lock_taken.connect(mark_current_exercise)
        stop_reached.connect(events_play)
        # Shared tasks are sent through whichever Celery app is loaded, so load ours.
        import_module("ccass.site.celery")
        # A run or a file makes millions of small tuples and no cycles. At the usual threshold,
        # searching them for cycles takes about as long as the work.
        gc.set_threshold(100_000)
