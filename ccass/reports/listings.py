from django.db.models import Value

from ccass.core import parse
from ccass.core.actors import Right
from ccass.core.schedule import Event, ReportId
from ccass.reports.selectors import editions
from ccass.terminal.columns import Column, Style
from ccass.terminal.listing import Filter, Listing, between

EDITIONS = Listing(
    name="Edition",
    right=Right.REPORT_DOWNLOAD,
    select=lambda actor, _: editions(actor).annotate(participant=Value(actor.participant)),
    columns=(
        Column("report", "Report", Style.CODE),
        Column("name", "Name", derive=lambda row: ReportId(row["report"]).label),
        Column("market", "Market", Style.CODE, "run__market"),
        Column("at", "Run at", Style.MOMENT, "run__at"),
        Column("event", "After", source="run__event", words=Event),
        Column("participant", "Participant", Style.CODE, brief=False),
        Column("edition", "Edition", Style.NUMBER, "id", brief=False),
    ),
    filters=(Filter("report", "Report", parse.Choice(ReportId)), *between("run__date")),
)
