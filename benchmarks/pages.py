"""Time the pages that list or enquire, through Django's whole stack but for the network."""

import statistics
import time
from collections.abc import Iterable

from django.core.cache import caches
from django.test import Client
from django.urls import resolve

from ccass.books.market import kept
from ccass.books.participants.models import User
from ccass.books.participants.rights import clerk_rights
from ccass.channels.enquiries.forecast.keeping import forecasts_forget
from ccass.core.actors import SYSTEM
from ccass.foundation.terminal.input import ConfirmedScreen
from ccass.operating.operations import registers
from ccass.site.menu import menu
from ccass.site.session_checks import LOGGED_IN_AT

_FEW, _MANY, _SLOWEST = 3, 40, 5


class Visitor:
    """A clerk of the firm, logged in."""

    def __init__(self, firm: str) -> None:
        fields = {"username": "timer", "participant": firm, "password": "a long pass phrase"}
        record = registers.USERS.layout.make(**fields, rights=clerk_rights())
        registers.USERS.save(actor=SYSTEM, records=[record])
        self._user, self._client = User.objects.get(username="timer"), Client(HTTP_HOST="localhost")
        self._client.force_login(self._user, backend="django.contrib.auth.backends.ModelBackend")
        session = self._client.session
        session[LOGGED_IN_AT] = time.time()
        session.save()

    def urls(self) -> list[str]:
        """The home page, and each in the menu that is not a form."""
        urls = [item.url for section in menu(self._user.actor, "") for item in section.items]
        return [
            "/",
            *(u for u in urls if not issubclass(resolve(u).func.view_class, ConfirmedScreen)),
        ]

    def slowest(self) -> dict[str, float]:
        """Try each page, and return the percentiles of the slowest."""
        medians = {url: statistics.median(self.seconds(url, _FEW)) for url in self.urls()}
        return self.percentiles(sorted(medians, key=medians.__getitem__)[-_SLOWEST:])

    def percentiles(self, urls: Iterable[str]) -> dict[str, float]:
        """The 95th, in seconds."""
        return {url: statistics.quantiles(self.seconds(url, _MANY), n=20)[-1] for url in urls}

    def slowest_first_view(self) -> float:
        return max(min(self.first_views(url, 2)) for url in self.urls())

    def seconds(self, url: str, times: int) -> list[float]:
        """Time the views that follow a first."""
        return [self._view(url) for _ in range(1 + times)][1:]

    def first_views(self, url: str, times: int) -> list[float]:
        """Time views that find nothing kept."""
        taken = []
        for _ in range(times):
            forecasts_forget()
            kept.results.cache_clear()
            caches["editions"].clear()
            taken.append(self._view(url))
        return taken

    def _view(self, url: str) -> float:
        started = time.perf_counter()
        if (status := self._client.get(url).status_code) != 200:
            raise SystemExit(f"{url} answered {status}.")
        return time.perf_counter() - started
