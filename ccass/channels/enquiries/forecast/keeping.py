"""Keep what has been worked out for a participant, until the market changes or its minute ends.

The key has the clock's `revision`, which every writer replaces at random. So nothing is found once
anybody has written, and nothing of one market is found in another.
"""

import datetime as dt
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from django.utils.translation import get_language

from ccass.books.market.selectors import market_clock, rules_fixed
from ccass.books.market.services.lock import lock_held
from ccass.channels.enquiries.forecast.loading import books_of
from ccass.core.projection.books import Books
from ccass.foundation.terminal.assistance import require_assistance

T = TypeVar("T")
#: A process keeps the books of so many firms, and with so many positions in all, at most. The
#: latest are kept whatever their size.
_MOST_FIRMS, _MOST_POSITIONS = 64, 50_000


@dataclass
class _Kept:
    books: Books | None = None
    results: dict[Hashable, Any] = field(default_factory=dict)
    #: Playing adds keys to shared mappings. It also saves two users from doing the same work.
    one_at_a_time: threading.Lock = field(default_factory=threading.Lock)

    @property
    def size(self) -> int:
        return len(self.books.business) if self.books else 0


_kept: OrderedDict[Hashable, _Kept] = OrderedDict()
_guard = threading.Lock()


def worked_out(firm: str, now: dt.datetime, name: Hashable, work: Callable[[Books], T]) -> T:
    """Return what `work` makes of the firm's books. The caller must not change it.

    `name` must tell apart all else on which the result depends, such as the user.
    """
    require_assistance()
    if lock_held():  # The holder's own changes do not replace the revision.
        return work(books_of(firm, now))
    revision = market_clock().revision
    key, name = (revision, firm, now.replace(second=0)), (name, get_language())
    with _guard:
        kept = _kept.setdefault(key, _Kept())
        _kept.move_to_end(key)
    with kept.one_at_a_time:
        if name not in kept.results:
            with rules_fixed():
                kept.books = kept.books or books_of(firm, now)
                kept.results[name] = work(kept.books)
            # What was read while somebody wrote may be of neither revision.
            _trim(key if market_clock().revision != revision else None)
        result: T = kept.results[name]
    return result


def forecasts_forget() -> None:
    with _guard:
        _kept.clear()


def _trim(stale: Hashable) -> None:
    with _guard:
        _kept.pop(stale, None)
        while len(_kept) > _MOST_FIRMS or (
            len(_kept) > 1 and sum(each.size for each in _kept.values()) > _MOST_POSITIONS
        ):
            _kept.popitem(last=False)
