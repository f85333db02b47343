"""Keep a result that is slow to work out, until anybody writes."""

from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import Any, TypeVar, cast

from ccass.books.market.selectors import market_clock, rules_fixed
from ccass.books.market.services.lock import lock_held

T = TypeVar("T")


def kept(work: Callable[..., T], *arguments: Hashable) -> T:
    """Return `work(*arguments)`, which the caller must not change.

    The arguments must name all that it depends on besides the database, such as a firm and a time.
    """
    if lock_held():  # The holder's own changes do not replace the revision.
        return work(*arguments)
    return cast("T", results(market_clock().revision, work, arguments))


@lru_cache(maxsize=32)
def results(_revision: Hashable, work: Callable[..., Any], arguments: tuple[Hashable, ...]) -> Any:
    with rules_fixed():
        return work(*arguments)
