"""What the operator sees of an announcement: its totals, and its instructions added up."""

import datetime as dt
from collections.abc import Collection

from django.db.models import Count, Sum

from ccass.core.actors import Actor
from ccass.core.language import _
from ccass.core.nominee.lines import Ground, cash, converted, earned
from ccass.core.nominee.terms import CLAIMABLE, Kind
from ccass.features.nominee.entitlements import recent
from ccass.features.nominee.instruction_listings import OPTION, VOTES
from ccass.features.nominee.models import Announcement, CorporateInstruction
from ccass.features.nominee.selectors import bases_of, lines_of, shares_held
from ccass.features.nominee.totals import tally
from ccass.features.nominee.words import InstructionStatus
from ccass.foundation.terminal.columns import Cell, Column, Row, Style, cells

INSTRUCTED = (
    Column("announcement", _("Announcement"), Style.CODE),
    Column("stock", _("Stock"), Style.CODE),
    OPTION,
    VOTES[0],
    Column("count", _("Instructions"), Style.QUANTITY),
    Column("quantity", _("Quantity"), Style.QUANTITY),
    *(Column(each.name, each.label, each.style) for each in VOTES[1:]),
)
_SUMMED = ("quantity", "votes_for", "votes_against", "abstentions")


def instructed_totals(numbers: Collection[str]) -> list[Row]:
    """Add up the instructions in force, for each option and each resolution."""
    key = ("announcement", "stock", "option", "resolution")
    in_force = CorporateInstruction.objects.filter(
        announcement__among=numbers, status=InstructionStatus.ACCEPTED
    )
    groups = in_force.values_list(*key).annotate(Count("pk"), *(Sum(name) for name in _SUMMED))
    names = (*key, "count", *_SUMMED)
    return [dict(zip(names, row, strict=True)) for row in groups.order_by(*key)]


def recent_totals(_actor: Actor, now: dt.datetime) -> list[Row]:
    return instructed_totals([each.pk for each in recent(now.date())])


def totals(of: Announcement, today: dt.date) -> list[Cell]:
    """Give the totals that were fixed, or else those that today's holdings would bring."""
    terms, stock = of.terms, of.stock_id
    if of.registered is not None:
        registered, lines = of.registered, lines_of([of.pk])[of.pk]
    else:
        registered, bases = shares_held([stock])[stock], bases_of([stock], today)[stock]
        held = [each for each in bases if each.ground == Ground.HOLDING]
        split = (converted(terms, e.payee, e.account or 0, e.quantity)[1] for e in held)
        lines = list(split if of.kind == Kind.SPLIT else earned(terms, bases))
    row: dict[str, object] = {"registered": registered}
    columns = [Column("registered", _("Shares in CCASS"), Style.QUANTITY)]
    if of.kind in {*CLAIMABLE, Kind.SPLIT}:
        found, style = (
            tally(terms, registered, lines),
            Style.MONEY if terms.rate else Style.QUANTITY,
        )
        for name, label in (
            ("issuer_gives", _("The issuer gives")),
            ("participants_get", _("Participants get")),
            ("left_with_hkscc", _("Left with HKSCC")),
        ):
            columns.append(Column(name, label, style))
            row[name] = getattr(found, name)
    if terms.price:
        columns.append(Column("cost", _("The money, if every holder takes it up"), Style.MONEY))
        row["cost"] = cash(terms.at_ratio(registered) if terms.gives else registered, terms.price)
    return cells(columns, row)
