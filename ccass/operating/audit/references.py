"""Check the references that the bulk tables leave unchecked in the database."""

import datetime as dt
from collections.abc import Iterator
from typing import Any

from django.apps import apps
from django.db import models
from django.db.models import Exists, OuterRef, QuerySet

from ccass.books.accounts.models import Balance, Movement, StockAccount
from ccass.books.money.models import MoneyBalance, PaymentInstruction, PaymentVersion, Posting
from ccass.books.participants.models import Participant
from ccass.books.settlement.models import Position
from ccass.books.settlement.selectors import unclosed_before
from ccass.core.accounts import OUTSIDERS
from ccass.core.language import _
from ccass.features.clearing.models import Trade
from ccass.features.instructions.models import Instruction, InstructionVersion
from ccass.features.transfers.models import Transfer, TransferVersion
from ccass.foundation.db.compiled import compiled
from ccass.foundation.db.guards import AppendOnly
from ccass.foundation.db.scope import Scope

_MOST_ROWS = 10_000
#: Pairs of fields that name a participant and one of its stock accounts.
_ACCOUNTS: list[tuple[type[models.Model], str, str]] = [
    (Balance, "participant", "account"),
    (Movement, "from_participant", "from_account"),
    (Movement, "to_participant", "to_account"),
    (Position, "deliverer", "deliverer_account"),
    (Position, "receiver", "receiver_account"),
    (Instruction, "participant", "account"),
    (Transfer, "participant", "from_account"),
    (Transfer, "participant", "to_account"),
]
_PARTICIPANTS: list[tuple[type[models.Model], str]] = [
    (MoneyBalance, "participant"),
    (Posting, "payer"),
    (Posting, "payee"),
    (Trade, "buy_clearer"),
    (Trade, "sell_clearer"),
    (PaymentInstruction, "payer"),
    (PaymentInstruction, "payee"),
]
#: The growing tables whose rows change, each with its history and that one's key to it.
_HISTORIES: dict[type[models.Model], tuple[type[models.Model], str]] = {
    Instruction: (InstructionVersion, "instruction"),
    Transfer: (TransferVersion, "transfer"),
    PaymentInstruction: (PaymentVersion, "payment"),
}


def dangling_references(scope: Scope) -> Iterator[str]:
    for model, target, link in _links():
        history = _HISTORIES.get(model, (model,))[0]
        since = (scope.last_id(history), scope.at) if scope.at else ()
        found = _lacking(*since, model=model, target=target, link=tuple(link.items()))
        for key in dict.fromkeys(found):
            yield _(
                "A {record} names the {kind} {key}, which does not exist.",
                record=model._meta.verbose_name,
                kind=target._meta.verbose_name,
                key=" ".join(map(str, key)),
            )


@compiled
def _lacking(
    last_id: int = 0,
    proved_at: dt.datetime | None = None,
    *,
    model: type[models.Model],
    target: type[models.Model],
    link: tuple[tuple[str, str], ...],
) -> QuerySet[Any, tuple[Any, ...]]:
    """`link` gives, for each field of `target`, the field of `model` that should equal it."""
    own = [field for _to, field in link]
    there = target._default_manager.filter(*((to, OuterRef(field)) for to, field in link))
    rows = _to_check(model, last_id, proved_at)
    rows = rows.filter(~Exists(there), *((f"{field}__isnull", False) for field in own))
    if target in {Participant, StockAccount}:
        rows = rows.exclude((f"{own[0]}__in", OUTSIDERS))
    # With DISTINCT, SQLite would read a whole index and not only the new rows.
    return rows.values_list(*own)[:_MOST_ROWS]


def _to_check(
    model: type[models.Model], last_id: int, proved_at: dt.datetime | None
) -> QuerySet[Any]:
    rows = model._default_manager.all()
    if proved_at is None:
        return rows
    if model is Position:
        return unclosed_before(proved_at)
    if model in _HISTORIES:
        history, key = _HISTORIES[model]
        return rows.filter(pk__in=history._default_manager.filter(pk__gt=last_id).values(key))
    is_history = model._meta.auto_field and issubclass(model, AppendOnly)
    return rows.filter(pk__gt=last_id) if is_history else rows


def _links() -> Iterator[tuple[type[models.Model], type[models.Model], dict[str, str]]]:
    for model in apps.get_models():
        for field in model._meta.concrete_fields:
            if isinstance(field, models.ForeignKey) and not field.db_constraint:  # type: ignore[attr-defined]
                yield model, field.related_model, {"pk": field.name}
    for model, participant, account in _ACCOUNTS:
        yield model, StockAccount, {"participant": participant, "number": account}
    for model, participant in _PARTICIPANTS:
        yield model, Participant, {"pk": participant}
