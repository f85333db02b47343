from dataclasses import replace

from ccass.core import parse
from ccass.core.accounts import SubAccount
from ccass.core.language import _
from ccass.features.desk_tools import selectors
from ccass.features.desk_tools.fails import NUMBER, WHAT, WHOSE
from ccass.features.desk_tools.models import Reconciliation
from ccass.features.desk_tools.words import Book, BreakCause, BreakStatus, ChaseStatus, DeskRight
from ccass.foundation.terminal import by
from ccass.foundation.terminal.columns import Column, Style, named
from ccass.foundation.terminal.listing import Filter, Listing, between

_KIND = Column("kind", _("Books"), words=Book)
_BY_KIND = Filter("kind", _("Books"), parse.Choice(Book))

RECONCILIATIONS = Listing(
    name="Reconciliation",
    right=DeskRight.RECONCILE,
    select=lambda actor, _: Reconciliation.objects.filter(participant=actor.participant),
    columns=(
        NUMBER,
        _KIND,
        Column("date", _("Date"), Style.DATE),
        Column("file", _("File")),
        Column("rows", _("Rows"), Style.QUANTITY),
        Column("breaks", _("Open breaks"), Style.QUANTITY),
        Column("new", _("Of which new"), Style.QUANTITY),
        Column("cleared", _("Cleared"), Style.QUANTITY),
        Column("at", _("Market time"), Style.MOMENT),
        Column("by", _("By"), Style.USER),
        Column("notes", _("Notes"), brief=False),
    ),
    filters=(_BY_KIND, *between("date")),
)

BREAKS = Listing(
    name="Break",
    right=DeskRight.RECONCILE,
    select=lambda actor, _: selectors.breaks(actor),
    columns=(
        NUMBER,
        replace(_KIND, brief=False),
        Column("item", _("Item"), Style.CODE),
        Column("stock", _("Stock"), Style.CODE, brief=False),
        Column("account", _("Account"), Style.NUMBER, brief=False),
        Column("sub_account", _("Sub-account"), words=SubAccount, brief=False),
        Column("currency", _("Ccy"), Style.CODE, brief=False),
        Column("own_quantity", _("Shares in your books"), Style.QUANTITY, brief=False),
        Column("ccass_quantity", _("Shares at CCASS"), Style.QUANTITY, brief=False),
        Column("quantity", _("More shares at CCASS"), Style.QUANTITY),
        Column("own_amount", _("Money in your books"), Style.SIGNED_MONEY, brief=False),
        Column("ccass_amount", _("Money at CCASS"), Style.SIGNED_MONEY, brief=False),
        Column("amount", _("More money at CCASS"), Style.MONEY),
        Column("cause", _("Likely cause"), words=BreakCause),
        WHOSE,
        Column("explanation", _("Explanation"), brief=False),
        Column("since", _("First found for"), Style.DATE, brief=False),
        Column("date", _("Last found for"), Style.DATE, brief=False),
        Column("age", _("Age in days"), Style.NUMBER),
        Column("status", _("Status"), Style.STATUS, words=BreakStatus),
        Column("owner", _("Owner")),
        Column("note", _("Note")),
    ),
    filters=(
        Filter("status", _("Status"), parse.Choice(BreakStatus)),
        _BY_KIND,
        Filter("cause", _("Likely cause"), parse.Choice(BreakCause)),
        Filter("owner", _("Owner"), parse.Text(50), "owner__iexact"),
        by.LONG_NUMBER,
    ),
    # The open come first, since their status sorts last.
    order=("-status", "since"),
)
#: A break's own fields, which are enough to recognise it when acting on it.
BREAK_BRIEFLY = named(BREAKS.columns, "number kind item cause age status owner note")

CHASES = Listing(
    name="Chase",
    right=DeskRight.FAILS,
    select=lambda actor, _: selectors.chases(actor),
    columns=(
        NUMBER,
        Column("at", _("Sent at"), Style.MOMENT),
        Column("participant", _("From"), Style.CODE),
        Column("counterparty", _("To"), Style.CODE),
        Column("subject", _("About"), Style.CODE, "own_subject"),
        WHAT,
        Column("note", _("Note")),
        Column("status", _("Answer"), Style.STATUS, words=ChaseStatus),
        Column("answer", _("Its words")),
        Column("promised", _("Promised for"), Style.DATE),
        Column("answered_at", _("Answered at"), Style.MOMENT, brief=False),
    ),
    filters=(
        Filter("status", _("Answer"), parse.Choice(ChaseStatus)),
        Filter("participant", _("From"), parse.participant_id),
        Filter("counterparty", _("To"), parse.participant_id),
        by.LONG_NUMBER,
    ),
)
CHASE_BRIEFLY = named(CHASES.columns, "number participant counterparty what note")
