from typing import Any

from django.urls import reverse

from ccass.books.participants.today import to_authorise
from ccass.core.actors import Actor, Right
from ccass.core.language import _
from ccass.core.nominee.terms import Kind
from ccass.core.records import Record
from ccass.core.refusals import only
from ccass.core.work import Work
from ccass.features.nominee import (
    admin,
    announcement_listings,
    announcement_views,
    api,
    audit,
    entitlements,
    instruction_listings,
    instruction_views,
    layouts,
    models,
    oversight,
    reports,
    today,
    views,
)
from ccass.features.nominee.history import history
from ccass.features.nominee.selectors import instructions
from ccass.features.nominee.services import announcing, instructing, runs
from ccass.features.nominee.services.ending import pending_lapse
from ccass.features.nominee.windows import LAST_DAY, WINDOWS
from ccass.features.nominee.words import (
    TITLES,
    InstructionKind,
    NomineeHeading,
    NomineeRight,
    NomineeTopic,
)
from ccass.foundation.declarations.feature import Feature
from ccass.foundation.declarations.finding import Queue, Search, Tasks
from ccass.foundation.declarations.functions import (
    Actions,
    AdminPage,
    Detail,
    Enquiry,
    MenuHeading,
    Page,
)
from ccass.foundation.declarations.inputs import Input, Upload
from ccass.foundation.declarations.steps import Step, latest_with
from ccass.foundation.declarations.work import counting, quietly
from ccass.foundation.terminal.summaries import Summary

_FORMS = {
    Kind.DIVIDEND: _("Announce Dividend"),
    Kind.BONUS: _("Announce Bonus Issue or Distribution"),
    Kind.SPLIT: _("Announce Split or Consolidation"),
    Kind.RIGHTS: _("Announce Rights Issue"),
    Kind.OPEN_OFFER: _("Announce Open Offer"),
    Kind.TAKEOVER: _("Announce Takeover Offer"),
    Kind.MEETING: _("Announce Meeting"),
}
_ANNOUNCEMENT = latest_with(
    "reference", "announcement", lambda _actor: models.Announcement.objects.order_by("pk")
)
_INSTRUCTION = latest_with(
    "reference", "corporate action instruction", lambda actor: instructions(actor).order_by("pk")
)
_LISTS = {"other_currencies": ", ", "resolutions": "; "}
_KEPT = "operator/announcements/{}/"


def _announcing(place: int, kind: Kind) -> Input:
    def announce(*, actor: Actor, record: Record) -> models.Announcement:
        return announcing.announcement_input(actor=actor, record=record.over({"kind": kind}))

    return Input(
        name=f"announce-{kind}",
        code=f"NS{place}",
        title=_FORMS[kind],
        right=Right.OPERATE,
        layout=layouts.form_of(kind),
        service=announce,
        screen=f"operator/announcements/new/{kind.replace('_', '-')}/",
        view=announcement_views.AnnouncementForm,
        success=_("{} was announced."),
        result="announcement",
        result_takes_key=True,
    )


def _instructing(kind: InstructionKind, code: str, lead: str) -> Input:
    return Input(
        name=f"{kind}-input",
        code=code,
        title=TITLES[kind],
        lead=lead,
        right=NomineeRight.INSTRUCT,
        window=WINDOWS[kind],
        layout=layouts.INSTRUCTIONS[kind],
        service=instructing.INPUTS[kind],
        screen=f"corporate-instructions/{kind}/",
        view=instruction_views.InstructionForm,
        columns=instruction_listings.TERMS,
        success=_("{} was input."),
        result="corporate-instruction",
        result_takes_key=True,
        route=f"corporate-instructions/{kind}/",
        schema=kind.title(),
        listing=instruction_listings.INSTRUCTIONS,
        upload=Upload(kind, lambda actor: instructions(actor).filter(kind=kind)),
    )


def _step(kind: InstructionKind) -> Step:
    """A scenario names the announcement by its `ref`."""

    def take(*, actor: Actor, record: Record, number: str) -> object:
        return only(
            instructing.INPUTS[kind](actor=actor, records=[record.over({"announcement": number})])
        )

    layout = layouts.INSTRUCTIONS[kind].without("announcement")
    return Step(NomineeRight.INSTRUCT, layout, take, _ANNOUNCEMENT)


def _page_of(row: Any) -> str:
    return reverse("announcement", args=[row["announcement"]])


_ENTITLEMENTS = Summary(
    name="CorporateEntitlement",
    title=_("Enquire Corporate Action Entitlement"),
    right=NomineeRight.ENQUIRE,
    rows=entitlements.recent_rows,
    columns=(*entitlements.OF_ANNOUNCEMENT, *entitlements.LINE),
    lead=_(
        "What you receive is positive. A provisional line is for what you hold or are due today. "
        "Thirty days after its payment, a line is only on its announcement's page."
    ),
    empty=_("Nothing that is under way or was lately paid gives you anything."),
    link=_page_of,
)
_TOTALS = Summary(
    name="InstructionTotal",
    title=_("Instructions and Votes Received"),
    right=Right.OPERATE,
    rows=oversight.recent_totals,
    columns=oversight.INSTRUCTED,
    lead=_("These add up the instructions in force, for each option and each resolution."),
    empty=_("No instruction is in force for what is under way or was lately paid."),
    link=_page_of,
)

FEATURE = Feature(
    headings=(
        MenuHeading("CA", _("Corporate Actions"), 85),
        MenuHeading("NS", _("Nominee Services"), 165),
    ),
    functions=(
        Enquiry("corporate-diary/", announcement_views.Diary, "corporate-diary", "CA1"),
        Enquiry("corporate-entitlements/", _ENTITLEMENTS, "corporate-entitlements", "CA2"),
        Enquiry("claims/", announcement_views.Claims, "claims", "CA3"),
        _instructing(
            InstructionKind.ELECTION, "CA4", _("Take a dividend in shares, or in another currency.")
        ),
        _instructing(
            InstructionKind.SUBSCRIPTION,
            "CA5",
            _("Take up rights, apply for excess, or accept a takeover offer."),
        ),
        _instructing(
            InstructionKind.VOTE, "CA6", _("Vote on one resolution. You may split your votes.")
        ),
        Page("corporate-instructions/open/", instruction_views.Changeable, "corporate-open", "CA7"),
        Page(
            "corporate-instructions/pending/", instruction_views.Pending, "corporate-pending", "CA8"
        ),
        Enquiry(
            "corporate-instructions/",
            instruction_views.Instructions,
            "corporate-instructions",
            "CA9",
        ),
        Actions(
            instruction_listings.ACTIONS,
            "corporate-instructions/{}/",
            "{}_corporate_instruction",
            _INSTRUCTION,
        ),
        Page(
            "corporate-instructions/<slug:instruction>/",
            instruction_views.Details,
            "corporate-instruction",
        ),
        Page(
            "corporate-instructions/<slug:instruction>/change/",
            instruction_views.Change,
            "corporate-change",
        ),
        Detail(
            "corporate-instructions/<slug:instruction>/",
            instruction_listings.INSTRUCTIONS,
            instruction_listings.history,
            api.OneInstruction,
        ),
        Enquiry("announcements/", announcement_views.Announcements, "announcements", "MA12"),
        Page("announcements/<slug:announcement>/", announcement_views.Details, "announcement"),
        Detail("announcements/<slug:announcement>/", announcement_listings.ANNOUNCEMENTS, history),
        Page("operator/announcements/", announcement_views.Kept, "announcements-kept", "NS1"),
        *(_announcing(place, kind) for place, kind in enumerate(_FORMS, start=2)),
        Enquiry("operator/instruction-totals/", _TOTALS, "instruction-totals", "NS9"),
        Actions(announcement_listings.CANCEL, _KEPT, "{}_announcement", _ANNOUNCEMENT),
        Actions(announcement_listings.LAPSE, _KEPT, "{}_offer", _ANNOUNCEMENT),
        Actions(announcement_listings.ALLOT, _KEPT, "{}", _ANNOUNCEMENT),
        Page(
            "operator/announcements/<slug:announcement>/",
            announcement_views.Change,
            "announcement-change",
        ),
        Enquiry("dividends/", views.Dividends, "dividends", "MA3"),
        Enquiry("entitlements/", views.Entitlements, "entitlements", "MO6"),
        AdminPage("AD5", admin.DividendAdmin),
    ),
    routes={"operator/announcements/<slug:announcement>/": api.OperatorAnnouncement},
    steps={
        "announce": Step(
            Right.OPERATE, layouts.ANNOUNCEMENT, announcing.announcement_input, joined=_LISTS
        ),
        "change_announcement": Step(
            Right.OPERATE,
            layouts.CHANGE,
            announcing.announcement_change,
            _ANNOUNCEMENT,
            partial=True,
            joined=_LISTS,
        ),
        "elect": _step(InstructionKind.ELECTION),
        "subscribe": _step(InstructionKind.SUBSCRIPTION),
        "vote": _step(InstructionKind.VOTE),
        "change_corporate_instruction": Step(
            NomineeRight.INSTRUCT,
            layouts.ANY_INSTRUCTION,
            instructing.instruction_change,
            _INSTRUCTION,
            partial=True,
        ),
    },
    rights=NomineeRight,
    topics=NomineeTopic,
    windows=(*WINDOWS.values(), *LAST_DAY.values()),
    work={
        Work.FIX_ENTITLEMENTS: counting(
            _("Entitlements fixed"), runs.entitlements_fix, always=False
        ),
        Work.SPLIT_STOCK: counting(_("Stocks split"), runs.splits_run, always=False),
        Work.PAY_ENTITLEMENTS: counting(
            _("Corporate actions paid"), runs.entitlements_pay, always=False
        ),
        Work.CREDIT_SHARES: counting(_("Corporate actions credited"), runs.shares_credit),
        Work.TELL_DEADLINES: quietly(runs.deadlines_tell),
        Work.LAPSE_INSTRUCTIONS: counting(
            _("Pending instructions that lapsed"), pending_lapse, always=False
        ),
    },
    reports=reports.REPORTS,
    histories=(models.Entitlement, models.AnnouncementVersion, models.CorporateInstructionVersion),
    registers=(admin.DIVIDENDS, admin.ANNOUNCEMENTS),
    checks={
        _("Entitlements and postings agree"): audit.dividends_booked,
        _("Claims in shares have their positions"): audit.claims_opened,
        _("What issuers give is what participants get, but for rounding"): audit.issuers_agree,
    },
    searches=(
        Search("announcement", _("Announcement"), announcement_listings.DIARY, "announcement"),
        Search(
            "corporate_instruction",
            _("Corporate action instruction"),
            instruction_listings.INSTRUCTIONS,
            "corporate-instruction",
            ("reference",),
        ),
    ),
    queues=(
        Queue(
            _("Corporate action instructions that wait for a checker"),
            "corporate-instructions?status=pending",
            instruction_listings.INSTRUCTIONS,
        ),
    ),
    tasks=(
        to_authorise("corporate-pending", instruction_listings.PENDING, today.pending),
        Tasks(
            NomineeHeading.DEADLINES,
            NomineeRight.ENQUIRE,
            "corporate-diary",
            today.closing,
            today.deadlines,
        ),
        Tasks(
            NomineeHeading.OLD_SHARES,
            Right.SI_ENQUIRE,
            "si-list?status=unmatched",
            today.in_old_shares,
            today.to_restate,
        ),
    ),
)
