"""In an exam the terminal gives no forecast, offers no cure, and cannot be rewound."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ccass.core.language import _
from ccass.core.refusals import Code, Refusal

_withheld = ContextVar("assistance_withheld", default=False)


@contextmanager
def assistance_withheld() -> Iterator[None]:
    token = _withheld.set(True)
    try:
        yield
    finally:
        _withheld.reset(token)


def is_assisted() -> bool:
    return not _withheld.get()


def require_assistance() -> None:
    if not is_assisted():
        raise Refusal(Code.FORBIDDEN, _("This is not offered in an exam."))
