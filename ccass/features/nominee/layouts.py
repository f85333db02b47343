from dataclasses import replace
from typing import Any

from ccass.books.accounts.layouts import STOCK_ACCOUNT
from ccass.books.market.layouts import STOCK
from ccass.core import parse
from ccass.core.amounts import MAX_QUANTITY
from ccass.core.language import _
from ccass.core.nominee.terms import WITH_RIGHTS, Kind
from ccass.core.records import Field, Layout, flag_field
from ccass.features.nominee import parsing
from ccass.features.nominee.words import InstructionKind

DIVIDEND = Layout(
    STOCK,
    Field(
        "record_date",
        _("Record date"),
        parse.date,
        required=True,
        help=_("Whoever holds the stock at the end of this day gets the dividend."),
    ),
    Field("payment_date", _("Payment date"), parse.date, required=True),
    Field(
        "rate",
        _("Dividend rate"),
        parse.Number(places=8, digits=3),
        required=True,
        help=_("Give the amount that is paid for each share."),
    ),
    Field("currency", _("Currency"), parse.currency, help=_("If blank, the stock's.")),
    flag_field(
        "cancelled",
        _("Cancelled"),
        _("A dividend can be changed or cancelled until its record date ends."),
    ),
)


_RATIO = parse.Whole(1, 1_000_000)
_REFERENCE = Field("reference", _("Reference"), parse.Text(40), aliases=("ref",))


def _optional(name: str, label: str, read: Any, help: str = "") -> Field:
    return Field(name, label, read, default=None, help=help)


ANNOUNCEMENT = Layout(
    Field("kind", _("Kind"), parse.Choice(Kind), required=True, aliases=("type", "event")),
    STOCK,
    _REFERENCE,
    replace(
        DIVIDEND.fields["record_date"],
        help=_(
            "Unless the books close, whoever holds the stock at the end of this day is entitled."
        ),
    ),
    _optional(
        "book_close",
        _("First day of book close"),
        parse.date,
        _("If given, whoever holds the stock at the end of the business day before is entitled."),
    ),
    _optional("rights_date", _("Rights credited on"), parse.date),
    _optional("deadline", _("Last day for instructions"), parse.date),
    replace(
        DIVIDEND.fields["payment_date"],
        help=_("For a split, the day when it takes effect. For a meeting, its day."),
    ),
    DIVIDEND.fields["currency"],
    replace(DIVIDEND.fields["rate"], required=False, default=None),
    _optional("scrip_price", _("Scrip price"), parse.Number(places=8, digits=5)),
    Field(
        "other_currencies",
        _("Other currencies"),
        parsing.other_currencies,
        help=_("Give the dividend for a share in each, such as HKD 0.78329, CNY 0.7."),
    ),
    _optional("gives", _("Shares given"), _RATIO),
    _optional("per", _("For every"), _RATIO),
    _optional(
        "new_stock",
        _("New stock code"),
        parse.stock_code,
        _("Give the stock that is distributed, or a split's temporary code. If blank, the same."),
    ),
    _optional("rights_stock", _("Rights code"), parse.stock_code),
    _optional("price", _("Subscription or offer price"), parse.Number(places=5, digits=5)),
    flag_field("conditional", _("Conditional")),
    Field(
        "resolutions",
        _("Resolutions"),
        parsing.resolutions,
        help=_("Give their titles with semicolons between them, or only how many there are."),
    ),
)
_WITH_RIGHTS = ("gives", "per", "price", "rights_stock", "rights_date", "deadline"), ("currency",)
#: For each kind, the terms that it needs, and those that it may have.
TERMS_OF: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    Kind.DIVIDEND: (("rate",), ("currency", "scrip_price", "other_currencies", "deadline")),
    Kind.BONUS: (("gives", "per"), ("new_stock",)),
    Kind.SPLIT: (("gives", "per"), ("new_stock",)),
    Kind.RIGHTS: _WITH_RIGHTS,
    Kind.OPEN_OFFER: _WITH_RIGHTS,
    Kind.TAKEOVER: (("price", "deadline"), ("currency", "conditional")),
    Kind.MEETING: (("resolutions", "deadline"), ()),
}
OF_EVERY_KIND = ("kind", "stock", "reference", "record_date", "book_close", "payment_date")
_CALLED: dict[str, dict[str, str]] = {
    Kind.SPLIT: {"payment_date": _("Takes effect on"), "gives": _("New shares")},
    Kind.MEETING: {"payment_date": _("Day of the meeting")},
    **{
        each: {"gives": _("Rights given"), "price": _("Subscription price")} for each in WITH_RIGHTS
    },
    Kind.TAKEOVER: {"price": _("Offer price"), "record_date": _("Can be changed until")},
}


def form_of(kind: str) -> Layout:
    """Return the fields that one kind has, under the names that suit it."""
    (needed, optional), labels = TERMS_OF[kind], _CALLED.get(kind, {})
    names = {*OF_EVERY_KIND, *needed, *optional} - {"kind"}
    if kind in {Kind.SPLIT, Kind.TAKEOVER}:
        names.remove("book_close")
    return Layout(
        *(
            replace(
                each,
                required=each.required or name in needed,
                label=labels.get(name, each.label),
                help="" if name in labels or name == "payment_date" else each.help,
            )
            for name, each in ANNOUNCEMENT.fields.items()
            if name in names
        )
    )


#: A change names the announcement by its number, and cannot make it another.
CHANGE = ANNOUNCEMENT.without("kind", "stock")
ALLOTMENT = Layout(
    Field(
        "percent",
        _("Per cent allotted"),
        parse.Number(places=6, digits=3, zero=True),
        required=True,
        help=_("Each application for excess gets this much of what it asked for, rounded down."),
    )
)

_ANNOUNCEMENT = Field(
    "announcement",
    _("Announcement"),
    parsing.announcement_number,
    required=True,
    help=_("Give its number, which the Corporate Action Diary shows."),
)
_QUANTITY = Field("quantity", _("Quantity"), parse.quantity, required=True)
_VOTES = parse.Whole(0, MAX_QUANTITY)
ELECTION = Layout(
    _ANNOUNCEMENT,
    STOCK_ACCOUNT,
    Field(
        "option",
        _("Option"),
        parsing.election,
        required=True,
        help=_("Type scrip, or one of the other currencies that were announced."),
    ),
    replace(_QUANTITY, help=_("Give how many of the shares that you held this is for.")),
    _REFERENCE,
)
SUBSCRIPTION = Layout(
    _ANNOUNCEMENT,
    STOCK_ACCOUNT,
    replace(_QUANTITY, help=_("Give the rights to take up, or the shares to sell to an offeror.")),
    flag_field(
        "excess",
        _("Excess"),
        _("Apply for shares beyond your rights. You pay for all, and may get a refund."),
    ),
    _REFERENCE,
)
VOTE = Layout(
    _ANNOUNCEMENT,
    STOCK_ACCOUNT,
    Field("resolution", _("Resolution"), parse.Whole(1, parsing.MOST_RESOLUTIONS), required=True),
    Field("votes_for", _("Votes for"), _VOTES, default=0, aliases=("for",)),
    Field("votes_against", _("Votes against"), _VOTES, default=0, aliases=("against",)),
    Field("abstentions", _("Abstentions"), _VOTES, default=0, aliases=("abstain",)),
    _REFERENCE,
)
INSTRUCTIONS: dict[str, Layout] = {
    InstructionKind.ELECTION: ELECTION,
    InstructionKind.SUBSCRIPTION: SUBSCRIPTION,
    InstructionKind.VOTE: VOTE,
}


#: A change gives whichever of these its instruction's kind has.
ANY_INSTRUCTION = Layout(
    *(field for each in INSTRUCTIONS.values() for field in each.fields.values())
).without("announcement")
