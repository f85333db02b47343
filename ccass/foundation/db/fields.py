"""Columns that behave alike on SQLite and PostgreSQL."""

from decimal import Decimal
from typing import Any, TypeVar

from django import forms
from django.db import models
from django.db.backends.base.base import BaseDatabaseWrapper

from ccass.core.phrases import packed, unpacked

#: Options for a foreign key on a bulk table. The database would check each row one by one, so
#: the services check these references and the audit checks them again.
UNCHECKED: dict[str, Any] = {"db_constraint": False, "db_index": False, "related_name": "+"}

_BIGINT = 2**63
_ST = TypeVar("_ST", contravariant=True)  # noqa: PLC0105 - django-stubs' names
_GT = TypeVar("_GT", covariant=True)  # noqa: PLC0105


class ScaledField(models.Field[_ST, _GT]):
    """An exact decimal, stored as a whole number of its smallest unit.

    SQLite would keep a DecimalField as a float. A value with more decimals than `places` is an
    error, never rounded.
    """

    _pyi_private_set_type: Decimal | int
    _pyi_private_get_type: Decimal

    def __init__(self, *args: Any, places: int, **kwargs: Any) -> None:
        self.places, self._unit = places, Decimal(1).scaleb(-places)
        super().__init__(*args, **kwargs)

    def deconstruct(self) -> tuple[str, str, Any, dict[str, Any]]:
        name, path, args, kwargs = super().deconstruct()
        return name, path, args, {**kwargs, "places": self.places}

    def get_internal_type(self) -> str:
        return "BigIntegerField"

    def from_db_value(self, value: int | None, *_: object) -> Decimal | None:
        return None if value is None else self._unit * value

    def get_prep_value(self, value: Decimal | int | str | None) -> int | None:
        if value is None:
            return None
        if isinstance(value, float):
            raise TypeError(f"{self.name} takes a Decimal, not a float.")
        scaled = (value if type(value) is Decimal else Decimal(value)).scaleb(self.places)
        if (units := int(scaled)) != scaled:
            raise ValueError(f"{value} has more than {self.places} decimals.")
        if abs(units) >= _BIGINT:
            raise OverflowError(f"{value} is too large for {self.name}.")
        return units

    def formfield(self, *args: Any, **kwargs: Any) -> forms.Field | None:
        return super().formfield(*args, **{"form_class": forms.CharField, **kwargs})


class PhraseField(models.TextField[str, str]):
    """Keeps a phrase as its message and values, so that each reader gets it in their language."""

    def from_db_value(self, value: str | None, *_: object) -> str | None:
        return value and unpacked(value)

    def get_prep_value(self, value: str | None) -> str | None:
        return value and packed(value)


class CodeField(models.CharField[str, str]):
    """An ASCII key such as a stock code, compared byte by byte on either database."""

    def db_type(self, connection: BaseDatabaseWrapper) -> str | None:
        if connection.vendor == "postgresql":
            # One index then serves prefix searches too, and this spelling of the type keeps
            # Django from adding a second one for them.
            return f'character varying({self.max_length}) COLLATE "C"'
        return super().db_type(connection)

    def cast_db_type(self, connection: BaseDatabaseWrapper) -> str | None:
        return super().db_type(connection)
