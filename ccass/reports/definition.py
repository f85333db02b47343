"""What a report is, and what one participant's copy of an edition holds."""

import datetime as dt
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ccass.core.calendar import HONG_KONG
from ccass.core.schedule import ReportId
from ccass.db.history import newest
from ccass.market.models import SecurityVersion
from ccass.participants.models import ParticipantVersion
from ccass.reports.models import Edition
from ccass.terminal.columns import Column, Row, as_csv


@dataclass(frozen=True)
class Section:
    title: str
    rows: list[Row]
    totals: list[str]


@dataclass(frozen=True)
class Report:
    id: ReportId
    columns: tuple[Column, ...]
    rows: Callable[["Copy"], list[Row]]
    #: The lines under each section.
    totals: Callable[[Sequence[Row]], list[str]]
    #: Titles by the value of a row's `section`, in order. With none, the rows are one section.
    sections: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Copy:
    """Everything here is read as of the edition's marks."""

    report: Report
    edition: Edition
    participant: str

    @property
    def at(self) -> dt.datetime:
        return self.edition.run.at.astimezone(HONG_KONG)

    @property
    def file_name(self) -> str:
        return f"{self.report.id}_{self.participant}_{self.at:%Y%m%d_%H%M}"

    @cached_property
    def participant_name(self) -> ParticipantVersion:
        return self.participants([self.participant])[self.participant]

    @cached_property
    def rows(self) -> list[Row]:
        return self.report.rows(self)

    @cached_property
    def sections(self) -> list[Section]:
        """Those that have any rows."""
        grouped = {
            title: [row for row in self.rows if row.get("section", "") == key]
            for key, title in (self.report.sections or {"": ""}).items()
        }
        totals = self.report.totals
        return [Section(title, rows, totals(rows)) for title, rows in grouped.items() if rows]

    def csv(self) -> str:
        lead = [Column("section", "Section")] if self.report.sections else []
        rows = (row for section in self.sections for row in section.rows)
        return as_csv([*lead, *self.report.columns], rows)

    def participants(self, ids: Iterable[str]) -> dict[str, ParticipantVersion]:
        versions = newest(ParticipantVersion, "participant", mark=self.edition.participant_mark)
        return {each.participant_id: each for each in versions.filter(participant__among=set(ids))}

    def securities(self, codes: Iterable[str], **extra: Any) -> dict[str, Any]:
        """Each with the `extra` annotations."""
        versions = newest(SecurityVersion, "security", mark=self.edition.security_mark)
        wanted = versions.filter(security__among=set(codes)).annotate(**extra)
        return {each.security_id: each for each in wanted}
