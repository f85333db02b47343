"""Adopt a rule book from a coming business day, withdraw that, or change one time in it."""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

from ccass.books.market.layouts import PARAMETER
from ccass.books.market.models import Adoption
from ccass.books.market.selectors import market_calendar, market_parameters
from ccass.books.market.services.clock import clock_reschedule
from ccass.books.market.services.lock import market_lock
from ccass.books.market.services.notices import broadcasts_send
from ccass.core.actors import Actor, Right
from ccass.core.language import _, listed
from ccass.core.parameters import Parameters, parameters_under
from ccass.core.phrases import sentences
from ccass.core.records import Record, require_sound
from ccass.core.refusals import Code, Refusal, accepted, each_of
from ccass.core.rule_books.settings import disorders_of, values_of
from ccass.features.nominee.services.dates import announcements_reschedule
from ccass.foundation.journal.services import journal
from ccass.operating.operations.calendar_changes import settings_save
from ccass.operating.operations.retiming import payments_retimed
from ccass.operating.rule_books.comparing import Line, Override, differences, overrides
from ccass.operating.rule_books.effects import effects
from ccass.operating.rule_books.given import BookGiven, book_known, book_written
from ccass.operating.rule_books.layouts import ADOPTION


class Adopted(NamedTuple):
    adoption: Adoption
    #: What it does to business that is open, in sentences.
    effects: list[str]
    #: The operator's settings that differ from the new book.
    overrides: list[Override]
    #: How the rules will differ from today's.
    changes: list[Line]


def book_adopt(*, actor: Actor, record: Record, file: str = "") -> Adopted:
    """Adopt a rule book from a coming business day, and tell every user.

    `file` names the file from which its text came, if any.
    """
    actor.require(Right.OPERATE)
    record = record.over(ADOPTION.defaults)
    given = _given(record, file)
    with market_lock(actor, Right.OPERATE) as now:
        before = market_parameters()
        _check_day(record, now.date(), before)
        clears = _clears(record, before)
        require_sound([record])
        assert given  # noqa: S101 - the record is sound
        kept = {name: value for name, value in before.settings if name not in clears}
        after, starts = parameters_under(given.book, kept), record["starts"]
        _require_usable(before, after)
        with payments_retimed(now) as moved:
            adoption = Adoption.objects.create(
                name=given.book.name, text=given.text, starts=starts, clears=" ".join(clears)
            )
        clock_reschedule(now)
        announcements_reschedule(now)
        details = {"starts": starts, "clear": adoption.clears}
        journal(actor, now, "rule book", "adopt", {adoption.name: details})
        _tell_all(
            actor,
            _(
                "From {date} the market follows the rule book {book}. Enquire Timetable and "
                "Enquire Tariff show what changes.",
                date=starts,
                book=adoption.name,
            ),
        )
        told = [*effects(before, after, starts), *moved]
        return Adopted(adoption, told, overrides(before, after), differences(before, after))


def adoptions_withdraw(*, actor: Actor, numbers: Sequence[str]) -> list[Adoption | Refusal]:
    """Withdraw an adoption, by its `id`, before its first day. Every user is told."""

    def require_coming(adoption: Adoption) -> None:
        if adoption.has_started:
            message = _("It has come into force. To go back, adopt the earlier book again.")
            raise Refusal(Code.WRONG_STATUS, message)

    with market_lock(actor, Right.OPERATE) as now:
        found = {str(each.pk): each for each in Adoption.objects.all()}
        outcomes = each_of(numbers, found, require_coming)
        for adoption in accepted(outcomes):
            with payments_retimed(now):
                Adoption.objects.filter(pk=adoption.pk).delete()
            clock_reschedule(now)
            announcements_reschedule(now)
            journal(actor, now, "rule book", "withdraw", {adoption.name: {}})
            text = _("The change to the rule book {book} on {date} is withdrawn.")
            _tell_all(actor, text.format(book=adoption.name, date=adoption.starts))
        return outcomes


class Changed(NamedTuple):
    """A setting as it was and as it now is."""

    pk: str
    before: str
    after: str
    warnings: list[str]


def setting_change(*, actor: Actor, record: Record) -> Changed:
    """Set one time, window or parameter over the rule book's, or clear it."""
    with market_lock(actor, Right.OPERATE):
        before = values_of(market_parameters())
        saved = settings_save(actor=actor, records=[record.over(PARAMETER.defaults)])
        name = record["name"]
        return Changed(name, before[name], values_of(market_parameters())[name], saved.warnings)


def _given(record: Record, file: str) -> BookGiven | None:
    if record.is_faulty("book", "text"):
        return None
    name, text = record["book"], record["text"].strip() and record["text"]
    try:
        if bool(name) == bool(text):
            raise Refusal(Code.REQUIRED, _("Either choose a rule book, or give one of your own."))
        if text:
            return book_written(text, file[-60:] or "book")
        return book_known(name)
    except Refusal as refusal:
        record.refuse("text" if text and not name else "book", refusal.code, refusal.message)
    return None


def _check_day(record: Record, today: dt.date, in_force: Parameters) -> None:
    if in_force.coming:
        starts, coming = in_force.coming
        message = _("{book} is already adopted from {date}. Withdraw that first.")
        record.refuse(None, Code.IN_USE, message.format(book=coming.book.name, date=starts))
    elif day := record.get("starts"):
        calendar = market_calendar()
        if day <= today or day.year not in calendar.years or not calendar.is_business_day(day):
            message = _(
                "Give a coming business day that the calendar covers. The next is {date}.",
                date=calendar.day_after(today, settling=False),
            )
            record.refuse("starts", Code.DATE_OUT_OF_RANGE, message)


def _clears(record: Record, in_force: Parameters) -> list[str]:
    names, settings = (record.get("clear") or "").replace(",", " ").split(), dict(in_force.settings)
    if unknown := [name[:50] for name in names if name not in settings]:
        message = _("You have not set {names}, so there is nothing to clear.")
        record.refuse("clear", Code.INVALID, message.format(names=listed(unknown[:5])))
    return sorted(set(names))


def _require_usable(before: Parameters, after: Parameters) -> None:
    for names, message in disorders_of(after):
        culprits = [name for name in names if name in dict(after.settings)]
        advice = _("Clear your setting of {names}.", names=listed(culprits)) if culprits else ""
        raise Refusal(Code.INVALID, sentences(message, advice), field="clear")
    if before.book.name == after.book.name and not differences(before, after):
        raise Refusal(Code.ALREADY_DONE, _("That book is in force already."), field="book")


def _tell_all(actor: Actor, text: str) -> None:
    broadcasts_send(actor=actor, records=[Record({"text": text})])
