"""Which rows an audit must read: all of them, or those that are new since the books were proved."""

import datetime as dt
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from hashlib import blake2b
from typing import Any, TypeVar

from django.db.models import Exists, Model, OuterRef, QuerySet

M = TypeVar("M", bound=Model)
#: A key of one or more columns, and then a number of shares or a sum of money.
Entry = tuple[Any, ...]
_PRIME = 2**127 - 1


@dataclass(frozen=True)
class Scope:
    #: By table name, the last id that has been proved. It is None in a whole audit.
    last_ids: Mapping[str, int] | None = None
    #: The market's time at which they were proved, if they ever were.
    at: dt.datetime | None = None
    #: By name, the checksums of the totals that have been proved.
    proved: Mapping[str, str] = field(default_factory=dict)
    #: `unbalanced` puts here the checksums of the totals as they are now, for the next audit.
    checksums: dict[str, str] = field(default_factory=dict)

    def last_id(self, model: type[Model]) -> int:
        return (self.last_ids or {}).get(model._meta.db_table, 0)

    def new(self, model: type[M]) -> QuerySet[M]:
        """Select the rows of an append-only table that have not been proved."""
        rows, last = model._default_manager.all(), self.last_id(model)
        return rows.filter(pk__gt=last) if last else rows

    def newly(self, rows: QuerySet[M], history: type[Model], key: str, **state: Any) -> QuerySet[M]:
        """Keep the rows that have come into a final `state`, or with none given, into being.

        The field `key` of `history` points at them.
        """
        if not (last := self.last_id(history)):
            return rows
        before = history._default_manager.filter((key, OuterRef("pk")), pk__lte=last, **state)
        return rows.filter(~Exists(before), pk__in=self.new(history).values(key))

    def unbalanced(
        self,
        name: str,
        totals: Callable[[], Iterable[Entry]],
        ledger: Callable[["Scope"], Iterable[Entry]],
    ) -> dict[Entry, Any]:
        """Return, by key, how far stored totals are above what a ledger's rows add up to.

        The totals, less the ledger's new rows, must be those that were proved. A checksum shows
        that they are, and only if it does not is the whole ledger read. `name` is stored with that
        checksum.
        """
        if self.last_ids is not None:
            now = _checksum(totals())
            self.checksums[name] = f"{now:x}"
            if (now - _checksum(ledger(self))) % _PRIME == int(self.proved.get(name, "0"), 16):
                return {}
        off: Counter[Entry] = Counter()
        for entries, sign in ((totals(), 1), (ledger(Scope()), -1)):
            for entry in entries:
                off[entry[:-1]] += sign * entry[-1]
        return {key: off[key] for key in sorted(key for key in off if off[key])}


def _checksum(entries: Iterable[Entry]) -> int:
    """Weigh each amount by a hash of its key, so that the checksums of two lists can be added."""
    total = 0
    for *key, amount in entries:
        if amount:
            weight = blake2b(" ".join(map(str, key)).encode(), digest_size=16).digest()
            units = int(amount * 100) if isinstance(amount, Decimal) else amount * 100
            total += units * int.from_bytes(weight)
    return total % _PRIME
