"""`/health/` and `/ready/`, for whatever watches the web process."""

import logging
from collections.abc import Callable

from django.conf import settings
from django.db import Error
from django.http import HttpRequest, HttpResponse

from ccass.books.market.models import Clock
from ccass.foundation.db import heartbeat
from ccass.operating.timetable.alerts import redis_is_down
from ccass.practice.classroom.models import Trainer

logger = logging.getLogger(__name__)


class Probes:
    """It comes before all else, since a probe has no log-in, no TLS and any host name."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if request.path not in {"/health/", "/ready/"} or request.method not in {"GET", "HEAD"}:
            return self.get_response(request)
        text, status = "ok\n", 200
        if request.path == "/ready/" and (cause := _lacking()):
            logger.warning("Not ready: %s", cause)
            text, status = "not ready\n", 503
        return HttpResponse(text, "text/plain", status, headers={"Cache-Control": "no-store"})


def _lacking() -> str:
    try:
        if settings.CLASSROOM:
            return "" if Trainer.objects.exists() else "the classroom has no trainer."
        if not Clock.objects.filter(opened=True).exists():
            return "the market has not been started. Run `ccass init`."
        if heartbeat.holder_is_silent():
            return "a process that has been stopped holds the market's lock."
    except Error as error:
        return f"the database cannot be used: {error}"
    return "Redis cannot be reached." if redis_is_down() else ""
