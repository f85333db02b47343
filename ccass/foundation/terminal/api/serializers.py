"""Serializers made from columns and layouts. Those for input only describe it, for the schema."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache, partial
from typing import Any

from django.utils.functional import lazy
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from ccass.core import parse
from ccass.core.records import Field, Layout
from ccass.foundation.terminal.columns import Column, Style, style_of
from ccass.foundation.terminal.listing import Listing


@extend_schema_field(OpenApiTypes.INT64)
class LongField(serializers.IntegerField):
    """May pass 2,147,483,647, which is where a generated client's plain integer ends."""


_DECIMAL = partial(serializers.DecimalField, max_digits=None, decimal_places=None)
_FIELDS: dict[Style, Callable[..., serializers.Field]] = {
    Style.LIST: lambda **options: serializers.ListField(child=serializers.CharField(), **options),
    Style.FLAG: serializers.BooleanField,
    Style.DATE: serializers.DateField,
    Style.MOMENT: serializers.DateTimeField,
    Style.NUMBER: serializers.IntegerField,
    Style.QUANTITY: LongField,
    Style.MONEY: _DECIMAL,
    Style.SIGNED_MONEY: _DECIMAL,
    Style.PRICE: _DECIMAL,
}


def warnings_field() -> serializers.ListField:
    return serializers.ListField(
        child=serializers.CharField(), help_text="What is doubtful, though it was accepted."
    )


@cache
def with_warnings(row: type[serializers.Serializer]) -> type[serializers.Serializer]:
    """For the answer to a write, which has the row's fields and `warnings`."""
    name = row.__name__.replace("Serializer", "WithWarningsSerializer")
    return type(name, (row,), {"warnings": warnings_field()})


class FaultSerializer(serializers.Serializer):
    code = serializers.CharField()
    message = serializers.CharField()
    field = serializers.CharField(allow_null=True)
    row = serializers.IntegerField(allow_null=True)


class RefusalSerializer(serializers.Serializer):
    errors = FaultSerializer(many=True)  # type: ignore[assignment]


class OutcomeSerializer(serializers.Serializer):
    number = serializers.CharField()
    done = serializers.BooleanField()
    errors = FaultSerializer(many=True)  # type: ignore[assignment]
    warnings = warnings_field()


class OutcomesSerializer(serializers.Serializer):
    results = OutcomeSerializer(many=True)


def output_serializer(name: str, columns: tuple[Column, ...]) -> type[serializers.Serializer]:
    """Listings that differ only in what their screens show share one."""
    return _output_serializer(name, tuple(replace(column, brief=True) for column in columns))


@cache
def serializer_of(listing: Listing) -> type[serializers.Serializer]:
    return output_serializer(listing.name, listing.columns)


def as_data(serializer: type[serializers.Serializer], row: object) -> Any:
    """Serialize one row. A new serializer would copy all its fields, which takes far longer."""
    return _shared(serializer).to_representation(row)


@cache
def _shared(serializer: type[serializers.Serializer]) -> serializers.Serializer:
    return serializer()


@cache
def _output_serializer(name: str, columns: tuple[Column, ...]) -> type[serializers.Serializer]:
    fields = {
        column.name: _field(column.style, column.words, help_text=column.label, allow_null=True)
        for column in columns
    }
    return type(f"{name}Serializer", (serializers.Serializer,), fields)


def _field(style: Style, words: Iterable[str] | None, **options: Any) -> serializers.Field:
    if words and style is not Style.LIST:
        choices = [str(word) for word in words]
        return serializers.ChoiceField(choices, allow_blank="allow_null" in options, **options)
    return _FIELDS.get(style, serializers.CharField)(**options)


@cache
def input_serializer(name: str, layout: Layout) -> type[serializers.Serializer]:
    return type(f"{name}InputSerializer", (serializers.Serializer,), input_fields(layout))


def input_fields(layout: Layout) -> dict[str, serializers.Field]:
    return {
        field.name: _field(
            style_of(field),
            field.parse.offered if isinstance(field.parse, parse.Choice) else None,
            help_text=lazy(describe, str)(
                field
            ),  # Its words may come from features not yet loaded.
            required=field.required,
        )
        for field in layout.fields.values()
    }


def describe(field: Field) -> str:
    words: Iterable[str] = field.parse.words if isinstance(field.parse, parse.Choices) else ()
    if isinstance(field.parse, parse.Choice):
        words = field.parse.offered
    return f"{field.label}{': ' if words else ''}{', '.join(words)}. {field.help}".strip()


HISTORY = output_serializer(
    "Happening",
    (
        Column("at", "Market time", Style.MOMENT),
        Column("action", "What happened, in words"),
        Column("by", "Who did it"),
        Column("details", "Details"),
    ),
)
