"""The screens of announcements: a participant's diary, and the operator's forms."""

from collections.abc import Mapping
from typing import Any

from django.http import HttpResponse
from django.urls import reverse

from ccass.books.market.selectors import market_calendar
from ccass.core.actors import Actor, Right
from ccass.core.calendar import HONG_KONG
from ccass.core.language import _, dated
from ccass.core.nominee.terms import WITH_RIGHTS, Kind
from ccass.core.phrases import labelled
from ccass.core.records import Layout, Record
from ccass.core.refusals import not_yours
from ccass.features.nominee import announcement_listings as listings
from ccass.features.nominee import entitlements, instruction_listings, oversight
from ccass.features.nominee.history import history
from ccass.features.nominee.layouts import form_of
from ccass.features.nominee.models import Announcement
from ccass.features.nominee.services.announcing import announcement_change, terms_of
from ccass.features.nominee.timeline import MARKS, timeline
from ccass.features.nominee.windows import TAKES, deadline_at
from ccass.features.nominee.words import TITLES, NomineeRight
from ccass.foundation.terminal.columns import Cell, Row, cells, named, row_of
from ccass.foundation.terminal.http import TerminalRequest
from ccass.foundation.terminal.input import InputScreen
from ccass.foundation.terminal.screens import ListScreen, Screen, table

_TERMS = (*listings.WHAT, *named(listings.ANNOUNCED, "reference record_date book_close"))
#: For each date that applies, this names the column of the one that was announced.
_ANNOUNCED = {"rights_due": "rights_date", "last_day": "deadline", "paid_on": "payment_date"}


class Announcements(ListScreen):
    """List every corporate action that has been announced, with the dates that now apply."""

    title = _("Enquire Announcement")
    listing = listings.ANNOUNCEMENTS
    link = "announcement"
    empty = _("Nothing has been announced. The operator announces corporate actions.")


class Diary(Announcements):
    """List the corporate actions under way in stock that you hold, have lent, or are due."""

    title = _("Corporate Action Diary")
    lead = _("These are under way in stock that you hold, have lent, or are to deliver or receive.")
    listing = listings.DIARY
    template = "nominee/diary.html"
    empty = _("Nothing is under way in your stock. Enquire Announcement lists every other.")

    def render(self, template: str, **context: Any) -> HttpResponse:
        drawn = timeline(self.listing.rows(context["page"]), self.request.now.date())
        return super().render(template, **context, timeline=drawn, marks=MARKS)


class Kept(Announcements):
    title = _("Maintain Announcements")
    lead = _("Open one to change it, or to see its totals. To load a file, use Import and Export.")
    listing = listings.OPERATORS
    actions = {
        _("Cancel"): "announcement-cancel",
        _("Allot Excess"): "excess-allot",
        _("Declare Offer Lapsed"): "offer-lapse",
    }
    empty = _("Nothing has been announced. The menu has a form for each kind.")


class Claims(ListScreen):
    """List the claims on your open positions and loans. What you receive is positive."""

    title = _("Enquire Claim")
    lead = _(
        "A deliverer that is late on a shareholding date owes the receiver what the shares earned. "
        "Cash is posted. Shares and rights become a new position, free of payment."
    )
    listing = listings.CLAIMS
    empty = _("You have no claims. One arises if a delivery is late on a shareholding date.")

    def url_of(self, row: Row) -> str:
        return reverse("search", query={"q": row["claim_on"]})


class Details(Screen):
    title = _("Announcement")
    right = None

    def get(self, request: TerminalRequest, announcement: str) -> HttpResponse:
        actor, today = request.actor, request.now.date()
        row, of = listings.ANNOUNCEMENTS.row(actor, today, announcement), _found(announcement)
        return self.render(
            "nominee/announcement.html",
            title=labelled(of.pk, Kind(of.kind).label),
            announcement=of,
            terms=_terms(row),
            state=[*cells([listings.STATUS], row), *_dates(of, row)],
            timeline=timeline([row], today),
            marks=MARKS,
            history=history(actor, announcement),
            may_allot=of.kind in WITH_RIGHTS and not (of.has_ended or of.paid_at),
            **(self._for_operator(of) if actor.is_operator else self._for_firm(of)),
        )

    def _for_operator(self, of: Announcement) -> dict[str, object]:
        instructed = table(oversight.INSTRUCTED[2:], oversight.instructed_totals([of.pk]))
        return {"totals": oversight.totals(of, self.request.now.date()), "instructed": instructed}

    def _for_firm(self, of: Announcement) -> dict[str, object]:
        actor, now, listing = (
            self.request.actor,
            self.request.now,
            instruction_listings.INSTRUCTIONS,
        )
        shown: dict[str, object] = {}
        day = of.effective_deadline
        if day and not of.has_ended and actor.may(NomineeRight.INSTRUCT):
            is_in_time = now < deadline_at(of.kind, day, market_calendar())
            url = reverse(f"{TAKES[of.kind]}-input", query={"announcement": of.pk})
            shown["input"] = is_in_time and {"title": TITLES[TAKES[of.kind]], "url": url}
        if actor.may(NomineeRight.ENQUIRE):
            lines = entitlements.rows_for(actor.participant, now.date(), [of])
            given = listing.query(actor, now.date()).filter(announcement=of).order_by("pk")
            columns = [
                c for c in listing.columns if c.brief and c.name not in {"announcement", "stock"}
            ]
            shown["lines"] = table([each for each in entitlements.LINE if each.brief], lines)
            shown["instructed"] = table(columns, listing.rows(given), _instruction_page)
        return shown


class AnnouncementForm(InputScreen):
    """Its confirmation shows the dates that follow from the terms, and what they come to."""

    def confirmation(self, subject: Any) -> HttpResponse:
        row = row_of(listings.COLUMNS, subject)
        totals = oversight.totals(subject, self.request.now.date())
        details = [*_terms(row), *_dates(subject, row), *totals]
        notice = _("The totals are for today's holdings, which may yet change.")
        return self.render("terminal/confirm.html", details=details, notice=notice)


class Change(AnnouncementForm):
    title = _("Change Announcement")
    lead = _("An announcement can be changed until its shareholding date ends.")
    right = Right.OPERATE
    changing = True
    result = "announcement"
    success = _("{} was changed.")

    def get_layout(self) -> Layout:
        return form_of(_found(self.kwargs["announcement"]).kind).without("stock")

    def initial(self) -> Mapping[str, Any]:
        return terms_of(_found(self.kwargs["announcement"]))

    def act(self, actor: Actor, record: Record) -> Announcement:
        return announcement_change(actor=actor, number=self.kwargs["announcement"], record=record)


def _found(number: str) -> Announcement:
    if found := Announcement.objects.filter(pk=number).first():
        return found
    raise not_yours()


def _instruction_page(row: Row) -> str:
    return reverse("corporate-instruction", args=[row["number"]])


def _terms(row: Row) -> list[Cell]:
    optional = named(listings.ANNOUNCED, "conditional resolutions excess_percent")
    return cells((*_TERMS, *(each for each in optional if row[each.name])), row)


def _dates(of: Announcement, row: Row) -> list[Cell]:
    """Give the dates that apply. One that a closed day has moved also shows what it was."""
    announced = {name: row[source] for name, source in _ANNOUNCED.items()}
    announced["shareholding_date"] = of.last_registration_date or of.record_date
    shown = []
    for column, day in (each for each in cells(listings.DATES, row) if each.value):
        text = dated(day)
        if column.name == "last_day":
            closes = deadline_at(of.kind, day, market_calendar()).astimezone(HONG_KONG)
            text = _("{date}, until {time:%H:%M}", date=text, time=closes)
        if (was := announced.get(column.name, day)) != day:
            text = _("{date} (moved from {was})", date=text, was=was)
        shown.append(Cell(column, text))
    return shown
