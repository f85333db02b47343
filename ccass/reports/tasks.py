"""A PDF is made when it is first asked for, and kept in the cache, outside the books."""

import time
from typing import cast

from celery import shared_task
from django.conf import settings
from django.core.cache import cache
from django.utils import translation

from ccass.reports import pdf
from ccass.reports.definition import Copy
from ccass.reports.selectors import copy_of

_KEEP_SECONDS = 24 * 60 * 60
_ASK_AGAIN_SECONDS = 120
_WAIT_SECONDS = 20


@shared_task(name="ccass.render_pdf")
def render_pdf(
    participant: str,
    edition: str,
    account: int | None,
    volume: int = 1,
    language: str | None = None,
) -> None:
    with translation.override(language):
        _make(copy_of(participant, edition, account), volume)


def _make(copy: Copy, volume: int) -> None:
    if (key := _key(copy, volume)) not in cache:
        cache.set(key, pdf.render(copy, volume), _KEEP_SECONDS)


def pdf_of(copy: Copy, volume: int) -> bytes | None:
    """In the reader's language. None if a worker is still making it."""
    key = _key(copy, volume)
    if not settings.USE_WORKERS:
        _make(copy, volume)
    elif key not in cache and cache.add(f"{key}:asked", True, _ASK_AGAIN_SECONDS):
        render_pdf.delay(
            copy.participant, copy.key, copy.account, volume, translation.get_language()
        )
    deadline = time.monotonic() + _WAIT_SECONDS
    while (made := cache.get(key)) is None and time.monotonic() < deadline:
        time.sleep(0.1)
    return cast("bytes | None", made)


def _key(copy: Copy, volume: int) -> str:
    """The real time tells this edition from that of an earlier market in the same place."""
    made, language = copy.edition.made_at.timestamp(), translation.get_language()
    return f"pdf:{copy.participant}:{copy.key}:{copy.account}:{volume}:{language}:{made}"
