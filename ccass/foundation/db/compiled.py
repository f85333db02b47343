"""Turn a query into SQL once, and run that SQL many times.

Django takes about a millisecond to build and compile a query, which is many times what the database
takes to answer a small one. So a query that every request or every run makes is written as a
function of its values:

    @compiled
    def _due(today: dt.date, *, kind: Cause) -> QuerySet[Position]:
        return Position.objects.filter(kind=kind, due__lte=today)

    positions = _due(today, kind=Cause.SI)  # a list

The function is called once for each set of keyword arguments, which may therefore shape the query.
Its positional arguments are placeholders, which it may hand to lookups, and must not test. It must
read nothing else that can change, since only the SQL is kept. No row is ever kept.
"""

import datetime as dt
import json
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache, wraps
from operator import itemgetter
from typing import Any, NamedTuple, ParamSpec, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import query as iterables

P = ParamSpec("P")
Row = TypeVar("Row")
M = TypeVar("M", bound=models.Model)
_MOST_SHAPES = 512


class Statement(NamedTuple):
    text: str
    params: Sequence[Any]


class Placeholder(models.Expression):
    """Stands for one positional argument while a query is compiled."""

    def __init__(self, place: int) -> None:
        super().__init__(output_field=models.Field())
        self.place = place

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        return "%s", (self,)

    def get_group_by_cols(self) -> list[Any]:
        return []


def compiled(build: Callable[P, "models.QuerySet[Any, Row]"]) -> Callable[P, list[Row]]:
    """Make a function that returns a queryset return its rows, and compile it only once."""

    @lru_cache(_MOST_SHAPES)
    def plan(_vendor: str, count: int, **shape: Any) -> tuple[Statement, Callable[..., list[Row]]]:
        queryset = _built(build, count, shape)
        compiler = queryset.query.get_compiler(DEFAULT_DB_ALIAS)
        return Statement(*compiler.as_sql()), _reader(queryset, compiler)

    @wraps(build)
    def fetch(*values: Any, **shape: Any) -> list[Row]:
        database = connections[DEFAULT_DB_ALIAS]
        statement, read = plan(database.vendor, len(values), **shape)
        with database.cursor() as cursor:
            cursor.execute(statement.text, _bound(statement, values, database))
            rows = cursor.fetchall()
        return read(rows) if rows else []

    return fetch


def compiled_sql(build: Callable[P, Iterable[Statement]]) -> Callable[P, list[Statement]]:
    """Make a function that yields statements compile them once, and return them ready to run."""

    @lru_cache(_MOST_SHAPES)
    def plan(_vendor: str, count: int, **shape: Any) -> list[Statement]:
        return list(_built(build, count, shape))

    @wraps(build)
    def bind(*values: Any, **shape: Any) -> list[Statement]:
        database = connections[DEFAULT_DB_ALIAS]
        statements = plan(database.vendor, len(values), **shape)
        return [Statement(each.text, _bound(each, values, database)) for each in statements]

    return bind


def rows_where(model: type[M], **lookups: Any) -> list[M]:
    """Return what `filter(**lookups)` gives, in order of key. Use `__among` in place of `__in`."""
    values, names, constants = _parted(lookups)
    return _where(*values, model=model, names=names, constants=constants, only_one=False)


def any_where(model: type[models.Model], **lookups: Any) -> bool:
    """Say whether `filter(**lookups)` gives any row."""
    values, names, constants = _parted(lookups)
    return bool(_where(*values, model=model, names=names, constants=constants, only_one=True))


def keys_literal(keys: Iterable[Any], vendor: str) -> str:
    """Spell any number of keys as the one parameter that `__among` takes."""
    listed = json.dumps(list(keys), ensure_ascii=False, default=str)
    # For PostgreSQL it is an array. The driver would spell that a member at a time, much slower.
    return f"{{{listed[1:-1]}}}" if vendor == "postgresql" else listed


def _built(build: Callable[..., Any], count: int, shape: dict[str, Any]) -> Any:
    return build(*map(Placeholder, range(count)), **shape)


def _bound(statement: Statement, values: Sequence[Any], database: BaseDatabaseWrapper) -> list[Any]:
    adapted = [_adapted(value, database) for value in values]
    return [adapted[e.place] if type(e) is Placeholder else e for e in statement.params]


def _adapted(value: Any, database: BaseDatabaseWrapper) -> Any:
    """A Decimal is refused, since only its field knows how it is stored. So is None."""
    if isinstance(value, str | int):
        return value
    if isinstance(value, dt.datetime):
        return database.ops.adapt_datetimefield_value(value)
    if isinstance(value, dt.date):
        return database.ops.adapt_datefield_value(value)
    if isinstance(value, Iterable):
        return keys_literal(value, database.vendor)
    raise TypeError(f"A compiled query cannot take {value!r}.")


def _reader(queryset: Any, compiler: Any) -> Callable[[Iterable[Any]], list[Any]]:
    """Return a function that makes the database's rows into what the queryset would give."""
    converters = compiler.get_converters([each[0] for each in compiler.select])
    makers: dict[type, Callable[[], Callable[[Any], Any]]] = {
        iterables.ValuesListIterable: lambda: tuple,
        iterables.FlatValuesListIterable: lambda: itemgetter(0),
        iterables.ValuesIterable: lambda: _dict_maker(list(queryset.query.selected)),
        iterables.ModelIterable: lambda: _instance_maker(compiler),
    }
    make, width = makers[queryset._iterable_class](), compiler.col_count

    def read(rows: Iterable[Any]) -> list[Any]:
        if compiler.has_extra_select:
            rows = (row[:width] for row in rows)
        return list(map(make, compiler.apply_converters(rows, converters) if converters else rows))

    return read


def _dict_maker(names: list[str]) -> Callable[[Any], dict[str, Any]]:
    return lambda row: dict(zip(names, row, strict=True))


def _instance_maker(compiler: Any) -> Callable[[Any], models.Model]:
    """Make instances, with their annotations and what `select_related` names."""
    info, select = compiler.klass_info, compiler.select
    own = slice(info["select_fields"][0], info["select_fields"][-1] + 1)
    names = [column.target.attname for column, *_ in select[own]]
    related = iterables.get_related_populators(info, select, DEFAULT_DB_ALIAS)  # type: ignore[call-arg]

    def make(row: Any) -> models.Model:
        instance: models.Model = info["model"].from_db(DEFAULT_DB_ALIAS, names, row[own])
        for each in related:
            each.populate(row, instance)
        for name, place in compiler.annotation_col_map.items():
            setattr(instance, name, row[place])
        return instance

    return make


def _parted(lookups: dict[str, Any]) -> tuple[list[Any], tuple[str, ...], tuple[Any, ...]]:
    """Set apart the lookups of None, True or False, for which Django writes other SQL."""
    constants = {name: v for name, v in lookups.items() if v is None or isinstance(v, bool)}
    names = tuple(name for name in lookups if name not in constants)
    return [lookups[name] for name in names], names, tuple(constants.items())


@compiled
def _where(
    *values: Any, model: Any, names: tuple[str, ...], constants: tuple[Any, ...], only_one: bool
) -> "models.QuerySet[Any]":
    rows = model._default_manager.filter(*zip(names, values, strict=True), *constants)
    return rows.values_list("pk")[:1] if only_one else rows.order_by("pk")  # type: ignore[no-any-return]
