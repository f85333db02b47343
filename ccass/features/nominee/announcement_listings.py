"""The lists of announcements and of claims, and what the operator can do to ticked rows."""

from dataclasses import replace
from typing import Any

from django.db.models import Case, F, OuterRef, Q, QuerySet, Subquery, When
from django.db.models.functions import Coalesce

from ccass.books.settlement.models import Position
from ccass.books.settlement.selectors import money_signed, stock_signed
from ccass.books.settlement.words import PositionOrigin
from ccass.core import parse
from ccass.core.actors import Actor, Right
from ccass.core.language import _
from ccass.core.nominee.lines import Ground
from ccass.core.nominee.terms import Kind
from ccass.core.nominee.working import summary
from ccass.core.words import Status
from ccass.features.nominee.layouts import ALLOTMENT, ANNOUNCEMENT
from ccass.features.nominee.models import Announcement
from ccass.features.nominee.parsing import terms_from
from ccass.features.nominee.selectors import concerning, entitlements_of, live
from ccass.features.nominee.services import announcing
from ccass.features.nominee.words import NomineeRight, Progress
from ccass.foundation.terminal import by
from ccass.foundation.terminal.actions import RowsAction
from ccass.foundation.terminal.columns import Column, Style, columns_of, named, without
from ccass.foundation.terminal.listing import Filter, Listing, between

NUMBER = Column("number", _("Announcement"), Style.CODE)
STATUS = Column("status", _("Status"), Style.STATUS, words=Progress)
WHAT = (
    Column("kind", _("Kind"), words=Kind),
    Column("stock", _("Stock"), Style.CODE),
    Column("stock_name", _("Name"), source="stock__name"),
    Column("offer", _("Terms"), derive=lambda row: summary(terms_from(row.get))),
)
#: These are the dates that apply. The ones that were announced are among `ANNOUNCED`.
DATES = (
    Column("ex_date", _("Ex-date"), Style.DATE, brief=False),
    Column("shareholding_date", _("Shareholding date"), Style.DATE, "effective_record_date"),
    Column("rights_due", _("Rights credited on"), Style.DATE, "effective_rights_date", brief=False),
    Column("last_day", _("Last day"), Style.DATE, "effective_deadline"),
    Column("paid_on", _("Payment date"), Style.DATE, "effective_payment_date"),
)
_AS_ANNOUNCED = {
    "record_date": _("Announced record date"),
    "rights_date": _("Announced date for rights"),
    "deadline": _("Announced last day"),
    "payment_date": _("Announced payment date"),
}
ANNOUNCED = tuple(
    replace(each, label=_AS_ANNOUNCED.get(each.name, each.label), brief=False)
    for each in (
        *without(columns_of(ANNOUNCEMENT), "kind stock"),
        Column("excess_percent", _("Per cent of excess allotted"), Style.PRICE),
    )
)
COLUMNS = (NUMBER, *WHAT, *DATES, STATUS, *ANNOUNCED)
_KIND = Filter("kind", _("Kind"), parse.Choice(Kind))

ANNOUNCEMENTS = Listing(
    name="Announcement",
    right=None,
    select=lambda *_: Announcement.objects.all(),
    columns=COLUMNS,
    filters=(
        *(by.NUMBER, _KIND, by.STOCK, Filter("status", _("Status"), parse.Choice(Progress))),
        *between("effective_payment_date"),
    ),
)
OPERATORS = replace(ANNOUNCEMENTS, right=Right.OPERATE)
DIARY = replace(
    ANNOUNCEMENTS,
    right=NomineeRight.ENQUIRE,
    select=lambda actor, _: live().filter(concerning(actor.participant)),
    filters=(_KIND, by.STOCK),
    order=("effective_payment_date",),
)


def _claims(actor: Actor, _today: object) -> QuerySet[Any]:
    pays = Q(payer=actor.participant)
    opened = Position.objects.filter(
        origin=PositionOrigin.CLAIM,
        parent=OuterRef("subject"),
        stock=OuterRef("stock"),
        quantity=OuterRef("shares"),
        opened_at=Coalesce(
            *map(OuterRef, ("dividend__rights_credited_at", "dividend__credited_at"))
        ),
    )
    own = entitlements_of(actor.participant).filter(ground__in=(Ground.CLAIM, Ground.LOAN))
    return own.exclude(dividend__kind=Kind.MEETING).annotate(
        counterparty=Case(When(pays, then="payee"), default="payer"),
        money=money_signed(~pays, F("amount")),
        given=stock_signed(pays, F("shares")),
        position=Subquery(opened.values("pk")[:1]),
        position_status=Subquery(opened.values("status")[:1]),
    )


CLAIMS = Listing(
    name="Claim",
    right=NomineeRight.ENQUIRE,
    select=_claims,
    columns=(
        Column("claim_on", _("Claim on"), Style.CODE, "subject"),
        Column("ground", _("For"), words=Ground, brief=False),
        Column("announcement", _("Announcement"), Style.CODE, "dividend"),
        Column("kind", _("Kind"), source="dividend__kind", words=Kind),
        Column("stock", _("Stock"), Style.CODE, "dividend__stock"),
        Column("counterparty", _("With"), Style.CODE),
        Column("quantity", _("Undelivered"), Style.QUANTITY),
        Column("currency", _("Ccy"), Style.CODE),
        Column("amount", _("Amount"), Style.SIGNED_MONEY, "money"),
        Column("shares", _("Shares"), Style.QUANTITY, "given"),
        Column("shares_of", _("Of stock"), Style.CODE, "stock"),
        Column("position", _("New position"), Style.CODE),
        Column("position_status", _("Status"), Style.STATUS, words=Status),
        Column("cancelled", _("Cancelled"), Style.FLAG, "dividend__cancelled"),
    ),
    filters=(
        Filter("claim_on", _("Claim on"), parse.Text(9), "subject__iendswith"),
        replace(by.STOCK, lookup="dividend__stock__counters"),
    ),
)

_CANCEL = RowsAction(
    name="announcement-cancel",
    title=_("Cancel Announcement"),
    right=Right.OPERATE,
    service=announcing.announcements_cancel,
    columns=(NUMBER, *without(WHAT, "offer"), *named(DATES, "paid_on")),
    success=_("Cancelled"),
    back="announcements-kept",
)
CANCEL = {"cancel": _CANCEL}
LAPSE = {
    "lapse": replace(
        _CANCEL,
        name="offer-lapse",
        title=_("Declare Offer Lapsed"),
        service=announcing.offers_lapse,
        success=_("Lapsed"),
    )
}
ALLOT = {
    "allot-excess": replace(
        _CANCEL,
        name="excess-allot",
        title=_("Allot Excess"),
        service=announcing.excess_allot,
        success=_("Excess allotted"),
        options=ALLOTMENT,
    )
}
