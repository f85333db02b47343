"""The cache of a market that has no Redis. It holds previewed uploads and PDFs, as files."""

import threading
import time
from contextlib import suppress
from pathlib import Path

from django.core.cache import caches
from django.core.cache.backends.filebased import FileBasedCache
from django.db import connection

_SWEEP_SECONDS = 60


class SweptFileCache(FileBasedCache):
    """Django deletes an expired file only when it is asked for, which an upload seldom is."""

    def sweep(self) -> None:
        for name in self._list_cache_files():  # type: ignore[attr-defined]
            with suppress(OSError), Path(name).open("rb") as file:
                self._is_expired(file)  # type: ignore[attr-defined]  # This deletes it if so.


def key_in_market(key: str, _prefix: str, _version: int) -> str:
    """Make a key for a cache in memory, which all of a classroom's markets share."""
    return f"{hash(connection.settings_dict['NAME'])}:{key}"


def start_sweeping() -> None:
    """Delete what has expired, now and every minute. Redis does that by itself."""
    if isinstance(cache := caches["default"], SweptFileCache):
        threading.Thread(target=_sweep, args=[cache], name="sweeps", daemon=True).start()


def _sweep(cache: SweptFileCache) -> None:
    while True:
        cache.sweep()
        time.sleep(_SWEEP_SECONDS)
