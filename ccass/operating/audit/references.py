"""Check the references that the bulk tables leave unchecked in the database."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from django.apps import apps
from django.db import models
from django.db.models import Exists, OuterRef, QuerySet

from ccass.books.accounts.models import Balance, Movement, StockAccount
from ccass.books.money.models import MoneyBalance, PaymentInstruction, PaymentVersion, Posting
from ccass.books.participants.models import Participant
from ccass.books.settlement.models import Position
from ccass.books.settlement.scopes import unproved
from ccass.core.accounts import OUTSIDERS
from ccass.core.language import _
from ccass.features.clearing.models import Trade
from ccass.features.instructions.models import Instruction, InstructionVersion
from ccass.features.transfers.models import Transfer, TransferVersion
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
    has_rows = cache(lambda model: _to_check(model, scope).exists())
    for model, target, link in _links():
        if has_rows(model):
            yield from _lacking(_to_check(model, scope), target, **link)


def _to_check(model: type[models.Model], scope: Scope) -> QuerySet[Any]:
    if model is Position:
        return unproved(scope)
    if model in _HISTORIES:
        return scope.changed(model._default_manager.all(), *_HISTORIES[model])
    return scope.new(model)


def _links() -> Iterator[tuple[type[models.Model], type[models.Model], dict[str, str]]]:
    for model in apps.get_models():
        for field in model._meta.concrete_fields:
            if isinstance(field, models.ForeignKey) and not field.db_constraint:  # type: ignore[attr-defined]
                yield model, field.related_model, {"pk": field.name}
    for model, participant, account in _ACCOUNTS:
        yield model, StockAccount, {"participant": participant, "number": account}
    for model, participant in _PARTICIPANTS:
        yield model, Participant, {"pk": participant}


def _lacking(among: QuerySet[Any], target: type[models.Model], **link: str) -> Iterator[str]:
    """`link` gives, for each field of `target`, the field of `among` that should equal it."""
    there = target._default_manager.filter(**{to: OuterRef(own) for to, own in link.items()})
    rows = among.filter(~Exists(there), **{f"{own}__isnull": False for own in link.values()})
    if target in {Participant, StockAccount}:
        rows = rows.exclude((f"{next(iter(link.values()))}__in", OUTSIDERS))
    # With DISTINCT, SQLite would read a whole index and not only the new rows.
    for key in dict.fromkeys(rows.values_list(*link.values())[:_MOST_ROWS]):
        yield _(
            "A {record} names the {kind} {key}, which does not exist.",
            record=among.model._meta.verbose_name,
            kind=target._meta.verbose_name,
            key=" ".join(map(str, key)),
        )
