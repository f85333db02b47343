"""Keep stored balances in step with a ledger."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.db import models

from ccass.db import bulk


def load(model: type[models.Model], key: Sequence[str], wanted: Any, *names: str) -> Any:
    """Rows of `key` then `names`: those whose key is among `wanted`, and maybe a few more.

    The first three fields of the key narrow the search, so they must be codes or numbers.
    """
    among = {f"{name}__among": {each[at] for each in wanted} for at, name in enumerate(key[:3])}
    return model._default_manager.filter(**among).values_list(*key, *names)


def add(model: type[models.Model], key: Sequence[str], total: str, changes: Mapping) -> None:
    """Add each of `changes` to the field `total` of the row with its key, creating that if need be.

    The caller holds the market's lock, so nothing moves between the reading and the writing.
    """
    stored = {row[:-2]: row[-2:] for row in load(model, key, changes, total, "pk")}
    changed, new = [], []
    for each, change in changes.items():
        if each not in stored:
            new.append((*each, change))
        elif change:
            before, pk = stored[each]
            changed.append((before + change, pk))
    bulk.update(model, [total], changed)
    bulk.insert(model, [*key, total], new)
