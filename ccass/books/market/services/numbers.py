"""Business numbers: a letter for the kind of record, then eight characters that sort in order."""

from string import ascii_uppercase, digits

from ccass.books.market.models import Counter
from ccass.books.market.services.lock import require_lock
from ccass.core.language import _
from ccass.core.refusals import Code, Refusal
from ccass.foundation.db import bulk
from ccass.foundation.db.compiled import rows_where

_SYMBOLS = digits + ascii_uppercase
_BASE, _SEVEN_DIGITS = len(_SYMBOLS), 10**7
#: The count of ZA000000, which follows Z9999999. From there every place runs from 0 to Z.
_FIRST_IN_BASE_36 = _BASE * _SEVEN_DIGITS
#: The count of ZZZZZZZZ, some 56 billion.
_LAST = _FIRST_IN_BASE_36 + int("ZZZZZZZZ", _BASE) - int("ZA000000", _BASE)


def numbers_take(prefix: str, count: int) -> list[str]:
    """Issue the next `count` numbers that start with `prefix`. None is ever issued twice.

    They run from P00000001 to P99999999, from PA0000000 to PZ9999999, and from PZA000000 on.
    """
    require_lock()
    (counter,) = rows_where(Counter, prefix=prefix) or [
        Counter.objects.create(prefix=prefix, last=0)
    ]
    first, counter.last = counter.last + 1, counter.last + count
    if counter.last > _LAST:
        message = _("The {prefix} numbers are used up. Start a new market.", prefix=prefix)
        raise Refusal(Code.TOO_LARGE, message)
    bulk.update(Counter, ["last"], [(counter.last, prefix)])
    return [prefix + _spelt(each) for each in range(first, counter.last + 1)]


def _spelt(count: int) -> str:
    if count < _FIRST_IN_BASE_36:
        return f"{_SYMBOLS[count // _SEVEN_DIGITS]}{count % _SEVEN_DIGITS:07}"
    value = int("ZA000000", _BASE) + count - _FIRST_IN_BASE_36
    return "".join(_SYMBOLS[value // _BASE**place % _BASE] for place in reversed(range(8)))
