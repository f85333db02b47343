from dataclasses import replace

from django.db.models import Case, Value, When

from ccass.core import parse
from ccass.core.actors import Right
from ccass.core.language import _
from ccass.core.words import Status, Word
from ccass.fails.layouts import Clause, Course
from ccass.fails.models import Notice
from ccass.settlement.models import Loan
from ccass.terminal.columns import Column, Style
from ccass.terminal.listing import BY_MARKET, BY_STOCK, Filter, Listing, between


class Lent(Word):
    OPEN = "open", _("Lent")
    RECALLED = "recalled", _("Recalled")
    RETURNED = "returned", _("Returned")


_NOT_OF_SHORTS = tuple({*Status} - {Status.OPEN, Status.SETTLED})
_STOCK = (
    Column("stock", _("Stock"), Style.CODE),
    Column("stock_name", _("Name"), source="stock__name"),
)
SHORT = (
    Column("position", _("Position"), Style.CODE),
    Column("participant", _("Participant"), Style.CODE),
    Column("date", _("Was due"), Style.DATE),
    *_STOCK,
    Column("quantity", _("Short then"), Style.QUANTITY),
    Column("open_quantity", _("Still open"), Style.QUANTITY, "position__open_quantity"),
    Column("default_fee", _("Default fee, HKD"), Style.MONEY),
)
_TRADE = Column("trade", _("Buy-in trade"), Style.CODE)
#: What a buy-in's confirmation adds.
BOUGHT = (
    Column("seller", _("Seller"), Style.CODE, blank=_("Mainland")),
    Column("bought", _("Bought"), Style.QUANTITY),
    Column("price", _("Price"), Style.PRICE),
    _TRADE,
)
ALL_NOTICES = Listing(
    name="BuyInNotice",
    right=Right.OPERATE,
    select=lambda *_: Notice.objects.all(),
    columns=(
        *SHORT,
        Column("status", _("Status"), Style.STATUS, words=Course),
        Column("clause", _("Clause"), words=Clause),
        Column("note", _("Ground or reason")),
        _TRADE,
    ),
    filters=(
        Filter("status", _("Status"), parse.Choice(Course)),
        Filter(
            "position",
            _("Position status"),
            parse.Choice(Status, without=_NOT_OF_SHORTS),
            "position__status",
        ),
        BY_STOCK,
        BY_MARKET,
        *between("date"),
    ),
    order=("-date",),
)
NOTICES = replace(
    ALL_NOTICES,
    right=Right.POSITION_ENQUIRE,
    select=lambda actor, _: Notice.objects.filter(participant=actor.participant),
    columns=tuple(replace(c, brief=c.name != "participant") for c in ALL_NOTICES.columns),
)
LOAN = (
    Column("number", _("Loan"), Style.CODE),
    *_STOCK[:1],
    Column("quantity", _("Lent"), Style.QUANTITY),
    Column("outstanding", _("Outstanding"), Style.QUANTITY),
    Column("lent_at", _("Lent at"), Style.MOMENT),
)
ALL_LOANS = Listing(
    name="Loan",
    right=Right.OPERATE,
    select=lambda *_: Loan.objects.annotate(
        status=Case(
            When(outstanding=0, then=Value(Lent.RETURNED)),
            When(recalled_at=None, then=Value(Lent.OPEN)),
            default=Value(Lent.RECALLED),
        )
    ),
    columns=(
        LOAN[0],
        Column("lender", _("Lender"), Style.CODE),
        *_STOCK,
        *LOAN[2:],
        Column("recalled_at", _("Recalled at"), Style.MOMENT),
        Column("returned_at", _("Returned at"), Style.MOMENT),
        Column("status", _("Status"), Style.STATUS, words=Lent),
    ),
    filters=(Filter("status", _("Status"), parse.Choice(Lent)), BY_STOCK),
)
LOANS = replace(
    ALL_LOANS,
    right=Right.STOCK_ENQUIRE,
    select=lambda actor, today: ALL_LOANS.select(actor, today).filter(lender=actor.participant),
    columns=tuple(replace(c, brief=c.name != "lender") for c in ALL_LOANS.columns),
)
