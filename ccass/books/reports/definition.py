"""What a report is, and what one participant's copy of an edition holds."""

import datetime as dt
import io
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence, Sized
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol, TextIO, TypeVar, cast

from django.db.models import BigIntegerField, Exists, Model, Q, QuerySet, Subquery, Value
from django.db.models.fields.json import KeyTextTransform
from django.db.models.functions import Cast, Coalesce
from django.db.models.lookups import IsNull
from django.utils import translation

from ccass.books.accounts.models import StockAccountVersion
from ccass.books.market.models import Run, SecurityVersion
from ccass.books.participants.models import ParticipantVersion
from ccass.books.reports.models import Edition
from ccass.books.reports.names import name_for_reader
from ccass.core.calendar import HONG_KONG
from ccass.core.checks import Check
from ccass.core.language import _
from ccass.core.words import EVERY_MARKET, Region, Word
from ccass.foundation.db.history import newest
from ccass.foundation.files.writing import chunks, write_columns
from ccass.foundation.journal.models import ALL_FIRMS
from ccass.foundation.terminal.columns import Column, Row, paths, shape

M = TypeVar("M", bound=Model)


def report_id(code: str, title: str) -> Word:
    """Join a report's ID, of at most seven characters, to the title that people read."""
    return cast("Word", cast("Any", Word)("ReportId", {code: (code, title)})[code])


def counted(rows: Sized) -> list[str]:
    return [_("Entries: {count:,}", count=len(rows))]


def rows_of(
    columns: Sequence[Column], found: QuerySet[Any], order: Sequence[str] = ("pk",), **alike: str
) -> list[dict[str, Any]]:
    """Fetch the columns in one query. Every row also gets `alike`, such as `section="paid"`."""
    fetched = found.order_by(*order).values(*paths(columns))
    return [shape(columns, each) | alike for each in fetched]


def any_of(*queries: QuerySet[Any]) -> Q:
    """The condition that at least one of the queries finds a row."""
    return Q(*map(Exists, queries), _connector=Q.OR)


def any_recent(query: QuerySet[Any]) -> Q:
    """The condition of `any_of`, for a long history whose wanted rows are among its last."""
    return Q(IsNull(Subquery(query.order_by("-pk").values("pk")[:1]), False))


class Rows(Protocol):
    """A list, or something that fetches its rows only when it is sliced or gone through."""

    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[Row]: ...
    def __getitem__(self, wanted: slice, /) -> list[Row]: ...


@dataclass(frozen=True)
class Section:
    title: str
    rows: Rows
    totals: list[str]

    def columns(self, names: Sequence[str]) -> Iterator[Iterable[Sequence[object]]]:
        """Yield the rows in parts, each of which is the values of those columns."""
        for chunk in chunks(self.rows):
            yield ([row[name] for row in chunk] for name in names)


@dataclass(frozen=True)
class Report:
    """One report. A package offers it by listing it in the `reports` of its `FEATURE`.

    It is made after each slot of the timetable that names its ID. If no slot does, and it has no
    `also_after`, it is made at Hong Kong's day end.
    """

    #: Make it with `report_id`.
    id: Word
    columns: tuple[Column, ...]
    #: Reads the rows, each keyed by column name. A column that a row lacks is blank.
    rows: Callable[["ReportCopy"], Sequence[Row]]
    #: Gives the lines of totals that follow a section's rows.
    totals: Callable[[Sequence[Row]], list[str]] = counted
    #: Titles by the value of a row's `section`, in order. With none, the rows are one section.
    sections: Mapping[str, str] = field(default_factory=dict)
    #: Words for its heading, if the time of its run does not say what it covers.
    subject: Callable[["ReportCopy"], str] = lambda _copy: ""
    #: The address of the screen that explains a row, if there is one.
    link: Callable[[Row], str] = lambda _row: ""
    #: Whether a section leaves out the columns in which it has no value.
    sparse: bool = False
    #: Further keys of a row, which the CSV has as columns and a page has no room for.
    csv_only: tuple[str, ...] = ()
    #: The names of the columns that it has only under a rule book with some check, by that check.
    #: In the CSV they come last.
    only_under: Mapping[Check, tuple[str, ...]] = field(default_factory=dict)
    #: The column that has the name of a row's `stock`.
    stock_name: str = "stock_name"
    #: A condition that holds if a copy has any rows. It makes no query itself, so the database can
    #: be asked about many copies at once, and none of them is read. By default it always holds.
    has_rows: Callable[["ReportCopy"], Q] = lambda _copy: Q(Value(True))
    #: Who gets it: `ALL_FIRMS`, `ALL_CONNECT` or `ALL_BANKS`. Banks are not among `ALL_FIRMS`.
    audience: str = ALL_FIRMS
    #: Whether one edition covers all markets. Otherwise each market of the run has its own.
    every_market: bool = False
    #: Whether a copy can be narrowed to one stock account, to be handed to that account's client.
    by_account: bool = False
    #: Gives the lines of a copy's fixed-width data file, if the report has one.
    data_file: Callable[["ReportCopy"], Iterable[bytes]] | None = None
    #: Tells whether a run needs an edition although its slot does not name the report.
    also_after: Callable[[Run], bool] | None = None
    #: For a report that can also be had at once on a single record, such as an upload. Given a
    #: participant and the record's number, it returns an unsaved edition, or None.
    edition_for: Callable[[str, str], Edition | None] = lambda _participant, _number: None

    @property
    def csv_names(self) -> list[str]:
        """The headings of a new edition's CSV, under a book that waives nothing."""
        return self.names_under(self.only_under)

    def names_under(self, checks: Collection[Check]) -> list[str]:
        lead = ["section"] if self.sections else []
        names = [*lead, *(column.name for column in self.columns), *self.csv_only]
        later = {name: check for check, names in self.only_under.items() for name in names}
        return [n for n in names if n not in later] + [n for n in later if later[n] in checks]

    def read(self, copy: "ReportCopy") -> list[Section]:
        """Group the rows into sections. A report too large for memory overrides this method."""
        grouped = [
            (title, [row for row in copy.rows if row["section"] == key])
            for key, title in self.sections.items()
        ] or [("", copy.rows)]
        return [Section(title, rows, self.totals(rows)) for title, rows in grouped if rows]


@dataclass(frozen=True)
class ReportCopy:
    """One participant's copy of an edition. It reads no row that was added after the edition."""

    report: Report
    edition: Edition
    #: The edition's id, or the number of its one record, as it is written in a URL.
    key: str
    participant: str
    #: The stock account to which the copy is narrowed, if any.
    account: int | None = None

    @property
    def at(self) -> dt.datetime:
        return self.edition.at.astimezone(HONG_KONG)

    def applies(self, check: Check) -> bool:
        """Say whether the rule book had a check when the edition was made."""
        return check in self.edition.checks.split()

    @property
    def day_start(self) -> dt.datetime:
        return self.at.replace(hour=0, minute=0, second=0)

    @cached_property
    def names(self) -> list[str]:
        """The headings of its CSV. A column that the report gained later is not among them."""
        return self.edition.columns.split() or self.report.csv_names

    @property
    def columns(self) -> list[Column]:
        return [column for column in self.report.columns if column.name in self.names]

    @property
    def file_name(self) -> str:
        whose = f"{self.participant}_{self.account}" if self.account else self.participant
        is_mainland = self.edition.market in Region.MAINLAND.markets
        whose += f"_{self.edition.market}" if is_mainland else ""
        return f"{self.report.id}_{whose}_{self.at:%Y%m%d_%H%M}"

    @property
    def subject(self) -> str:
        return self.addressee or self.report.subject(self)

    @cached_property
    def addressee(self) -> str:
        """The account that it is narrowed to, with its name and its statement recipient."""
        if not self.account:
            return ""
        versions = self.history(StockAccountVersion).filter(
            participant=self.participant, number=self.account
        )
        last = versions.order_by("pk").values_list("name", "recipient").last()
        name, recipient = last or ("", "")
        account = _("Account {account}", account=self.account)
        parts = account, name, recipient and _("For {recipient}", recipient=recipient)
        return " · ".join(str(part) for part in parts if part)

    @cached_property
    def participant_name(self) -> ParticipantVersion:
        return self.participants([self.participant])[self.participant]

    @property
    def firm(self) -> str:
        """The participant's name, in the reader's language if it has one in that."""
        return name_for_reader(self.participant_name)

    @cached_property
    def rows(self) -> list[Row]:
        """Every row, held in memory. Pages and files read `sections`, which may fetch fewer."""
        rows = self.filled(self.report.rows(self))
        return [row for row in rows if row["account"] == self.account] if self.account else rows

    @cached_property
    def sections(self) -> list[Section]:
        """The sections that have any rows."""
        return self.report.read(self)

    @property
    def size(self) -> int:
        return sum(len(section.rows) for section in self.sections)

    def filled(self, rows: Iterable[Row]) -> list[Row]:
        """Give each row a blank for every column that it lacks."""
        blank = dict.fromkeys(self.report.csv_names)
        return [{**blank, **row} for row in rows]

    def last_before(self, moment: dt.datetime) -> Edition | None:
        """The last edition of this report and market that was made before a moment."""
        return self._earlier.filter(at__lt=moment).last()

    @property
    def last(self) -> Edition | None:
        """The edition of this report and market that came just before this one."""
        return self._earlier.last()

    @property
    def _earlier(self) -> QuerySet[Edition]:
        alike = Edition.objects.filter(report=self.report.id, market=self.edition.market)
        return alike.filter(pk__lt=self.edition.pk).order_by("pk")

    def in_market(self, lookup: str) -> Q:
        """The condition that the market in the field `lookup` is one that the edition covers."""
        return Q() if self.edition.market == EVERY_MARKET else Q((lookup, self.edition.market))

    def covers(self, security: SecurityVersion) -> bool:
        return self.edition.market in {EVERY_MARKET, security.market}

    def last_id(self, model: type[Model]) -> int:
        """The id of the last row that the table had when the edition was made."""
        return self.edition.last_id(model)

    def history(self, model: type[M]) -> QuerySet[M]:
        """Every row that the table had when the edition was made."""
        return model._default_manager.filter(pk__lte=self.last_id(model))

    def newest(self, model: type[M], key: str) -> QuerySet[M]:
        """The version of each record that was current when the edition was made."""
        return newest(model, key, mark=self.last_id(model))

    def since_last(self, model: type[Model], before: dt.datetime | None = None) -> Q:
        """The condition that a row of the table was added between the last edition and this."""
        return Q(pk__gt=self.previous_id(model, before), pk__lte=self.last_id(model))

    def previous_id(self, model: type[Model], before: dt.datetime | None = None) -> Coalesce:
        """A subquery for the table's last id in the edition that `last_value` reads."""
        kept = KeyTextTransform(model._meta.db_table, "last_ids")
        return self.last_value(Cast(kept, BigIntegerField()), before)

    def last_value(
        self, name: str | Cast, before: dt.datetime | None = None, default: object = 0
    ) -> Coalesce:
        """A subquery for a field of the last edition, or of the last that is `before` a moment."""
        earlier = self._earlier.filter(at__lt=before) if before else self._earlier
        return Coalesce(Subquery(earlier.reverse().values_list(name)[:1]), Value(default))

    def write_csv(self, out: TextIO) -> None:
        """Write the CSV. Programs read it, so it is in English for every user."""
        with translation.override("en"):
            parts = (part for section in self.sections for part in section.columns(self.names))
            write_columns(out, self.names, parts)

    def csv(self) -> str:
        out = io.StringIO()
        self.write_csv(out)
        return out.getvalue()

    def participants(self, ids: Iterable[str]) -> dict[str, ParticipantVersion]:
        versions = self.newest(ParticipantVersion, "participant")
        return {each.participant_id: each for each in versions.filter(participant__among=set(ids))}

    def securities(self, codes: Iterable[str], **extra: Any) -> dict[str, Any]:
        """Return the securities as they were at the edition, by code, with `extra` annotations."""
        versions = self.newest(SecurityVersion, "security")
        wanted = versions.filter(security__among=set(codes)).annotate(**extra)
        return {each.security_id: each for each in wanted}
