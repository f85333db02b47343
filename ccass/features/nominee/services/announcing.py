"""The operator announces, changes and cancels corporate actions."""

import datetime as dt
from collections.abc import Callable, Collection, Sequence
from decimal import Decimal

from ccass.books.market.selectors import market_calendar, market_parameters
from ccass.books.market.services.lock import market_lock
from ccass.books.market.services.numbers import numbers_take
from ccass.core.actors import Actor, Right
from ccass.core.language import _
from ccass.core.nominee.terms import WITH_RIGHTS
from ccass.core.records import Record, refuse_repeats, require_sound
from ccass.core.refusals import Code, Refusal, accepted, each_of
from ccass.features.nominee import checks
from ccass.features.nominee.layouts import ANNOUNCEMENT
from ccass.features.nominee.models import Announcement, CorporateInstruction
from ccass.features.nominee.selectors import live
from ccass.features.nominee.services.dates import DATES, dates_fill, key_dates_publish
from ccass.features.nominee.services.ending import announcements_withdraw
from ccass.features.nominee.services.history import record_progress, record_step
from ccass.features.nominee.words import InstructionStatus, News, NomineeTopic, Progress
from ccass.foundation.db import bulk
from ccass.foundation.journal.services import journal
from ccass.foundation.journal.upsert import Saved

Outcomes = list[Announcement | Refusal]
KEY = ("stock", "kind", "record_date")
_STORED = (*ANNOUNCEMENT.fields, "last_registration_date")


def announcements_save(*, actor: Actor, records: Sequence[Record]) -> Saved:
    """Announce or change corporate actions, all or none.

    A stock has one of each kind for each record date. A field that a record leaves out keeps its
    value.
    """
    with market_lock(actor, Right.OPERATE) as now:
        checker = checks.Checker(records)
        refuse_repeats(records, *KEY)
        stored = Announcement.objects.filter(
            stock__among={r.get("stock") for r in records} - {None}
        )
        by_key = {tuple(map(each.serializable_value, KEY)): each for each in stored}
        pairs = [(each, by_key.get(tuple(map(each.get, KEY)))) for each in records]
        return _save(actor, now, checker, pairs)[0]


def announcement_input(*, actor: Actor, record: Record) -> Announcement:
    """Announce one corporate action. One that was cancelled can be announced again."""
    with market_lock(actor, Right.OPERATE) as now:
        record = record.over(ANNOUNCEMENT.defaults)
        checker, was = checks.Checker([record]), None
        if not record.is_faulty(*KEY):
            was = Announcement.objects.filter(**{name: record[name] for name in KEY}).first()
        if was and not was.has_ended:
            message = _("{number} has that stock, kind and record date. Change it instead.")
            record.refuse("record_date", Code.DUPLICATE, message.format(number=was.pk))
        return _save(actor, now, checker, [(record, was)])[1][0]


def announcement_change(*, actor: Actor, number: str, record: Record) -> Announcement:
    """Change an announcement until its shareholding date ends. Omitted fields keep their values."""
    with market_lock(actor, Right.OPERATE) as now:
        if not (was := Announcement.objects.filter(pk=number).first()):
            raise Refusal(Code.NOT_FOUND, _("There is no announcement {number}.", number=number))
        _require_live(was)
        record = record.over(terms_of(was))
        checker = checks.Checker([record])
        twins = Announcement.objects.filter(stock=was.stock_id, kind=was.kind).exclude(pk=number)
        if twin := twins.filter(record_date=record.get("record_date")).first():
            message = _("{number} has that stock, kind and record date.", number=twin.pk)
            record.refuse("record_date", Code.DUPLICATE, message)
        return _save(actor, now, checker, [(record, was)])[1][0]


def announcements_cancel(*, actor: Actor, numbers: Sequence[str]) -> Outcomes:
    """Cancel announcements that are not yet paid. Whatever subscribers gave goes back to them."""
    return _withdraw(actor, numbers, Progress.CANCELLED, lambda _each: None)


def offers_lapse(*, actor: Actor, numbers: Sequence[str]) -> Outcomes:
    """Declare that conditional takeover offers have lapsed. The accepted shares go back."""

    def check(each: Announcement) -> None:
        if not each.conditional:
            message = _("{number} is no conditional offer, so it cannot lapse.", number=each.pk)
            raise Refusal(Code.WRONG_STATUS, message)

    return _withdraw(actor, numbers, Progress.LAPSED, check)


def excess_allot(*, actor: Actor, numbers: Sequence[str], percent: Decimal) -> Outcomes:
    """Give the percentage of each application for excess that is allotted on the payment date."""

    def allot(each: Announcement) -> None:
        _require_unpaid(each)
        if each.kind not in WITH_RIGHTS:
            message = _("{number} is no rights issue or open offer.", number=each.pk)
            raise Refusal(Code.WRONG_STATUS, message)
        each.excess_percent = percent

    with market_lock(actor, Right.OPERATE) as now:
        if percent > 100:
            raise Refusal(Code.INVALID, _("Give 100 at most."), field="percent")
        outcomes = _each(numbers, allot)
        done = [each.pk for each in accepted(outcomes)]
        record_step(now, done, News.ALLOTTED, excess_percent=percent)
        entries = {number: {"excess_percent": percent} for number in done}
        journal(actor, now, NomineeTopic.ANNOUNCEMENT, "change", entries)
        return outcomes


def terms_of(announcement: Announcement) -> dict[str, object]:
    return {name: announcement.serializable_value(name) for name in ANNOUNCEMENT.fields}


def announcements_store(
    now: dt.datetime, made: Sequence[Announcement], new: Collection[str]
) -> None:
    """Write announcements that have been checked. `new` has the numbers of those not yet stored."""
    bulk.insert_objects(Announcement, (each for each in made if each.pk in new))
    names, changed = (*_STORED, *DATES, "cancelled", "status"), [e for e in made if e.pk not in new]
    bulk.update(Announcement, names, ([*map(e.serializable_value, names), e.pk] for e in changed))
    for step, numbers in (
        (Progress.ANNOUNCED, [e.pk for e in made if e.pk in new and not e.cancelled]),
        (News.CHANGED, [each.pk for each in changed if not each.cancelled]),
        (Progress.CANCELLED, [each.pk for each in made if each.cancelled]),
    ):
        record_step(now, numbers, step)
    if made:
        key_dates_publish(now)


def _save(
    actor: Actor,
    now: dt.datetime,
    checker: checks.Checker,
    pairs: Sequence[tuple[Record, Announcement | None]],
) -> tuple[Saved, list[Announcement]]:
    pairs = [(r.over(terms_of(was) if was else ANNOUNCEMENT.defaults), was) for r, was in pairs]
    instructed = CorporateInstruction.objects.filter(
        announcement__among=[was.pk for _r, was in pairs if was], status=InstructionStatus.ACCEPTED
    )
    acted_on, altered = set(instructed.values_list("announcement", flat=True)), []
    for record, was in pairs:
        checker.complete(record)
        is_same = was and all(record.get(k) == v for k, v in terms_of(was).items())
        if record.faults or not is_same or (was and was.cancelled and not was.recorded_at):
            checker.check(record, was)
            altered.append((record, was))
            if was and was.pk in acted_on:
                _keep_offer(record, was)
    require_sound([record for record, _was in pairs])

    numbers = iter(numbers_take("E", sum(not was for _record, was in altered)))
    saved, made = Saved(unchanged=len(pairs) - len(altered)), []
    calendar, parameters = market_calendar(), market_parameters()
    for record, was in altered:
        before = terms_of(was) | {"cancelled": was.cancelled} if was else None
        each = was or Announcement(number=next(numbers))
        for name in _STORED:
            setattr(each, Announcement._meta.get_field(name).attname, record[name])  # type: ignore[union-attr]
        each.stock, each.cancelled, each.status = checker.stock(record), False, Progress.ANNOUNCED
        dates_fill(each, calendar, parameters)
        saved.note(
            each.pk, before, _given(terms_of(each), before) | ({"cancelled": False} if was else {})
        )
        made.append(each)
    others = [*live().exclude(pk__among=[each.pk for each in made]), *made]
    for (record, _was), each in zip(altered, made, strict=True):
        if why := checks.clash(each, others):
            record.refuse(why.field, why.code, why.message)
    require_sound([record for record, _was in altered])
    announcements_store(now, made, saved.added.keys())
    saved.record(actor, now, NomineeTopic.ANNOUNCEMENT)
    return saved, made or [was for _record, was in pairs if was]


def _given(terms: dict[str, object], before: object) -> dict[str, object]:
    return terms if before else {name: value for name, value in terms.items() if value}


def _keep_offer(record: Record, was: Announcement) -> None:
    """Only a takeover can have instructions while it can still be changed."""
    if record.get("currency") != was.currency or (record.get("price") or 0) < (was.price or 0):
        message = _("The offer has been accepted, so its price can only be raised.")
        record.refuse("price", Code.IN_USE, message)


def _withdraw(
    actor: Actor, numbers: Sequence[str], status: Progress, check: Callable[[Announcement], None]
) -> Outcomes:
    def withdraw(each: Announcement) -> None:
        _require_unpaid(each)
        check(each)
        each.status, each.cancelled = status, True

    with market_lock(actor, Right.OPERATE) as now:
        outcomes = _each(numbers, withdraw)
        if done := accepted(outcomes):
            announcements_withdraw(now, done)
            record_progress(now, [each.pk for each in done], status, cancelled=True)
            key_dates_publish(now)
        action = "lapse" if status is Progress.LAPSED else "cancel"
        journal(actor, now, NomineeTopic.ANNOUNCEMENT, action, {each.pk: {} for each in done})
        return outcomes


def _each(numbers: Sequence[str], act: Callable[[Announcement], None]) -> Outcomes:
    found = Announcement.objects.filter(pk__among=numbers).select_related("stock")
    return each_of(numbers, {each.pk: each for each in found}, act)


def _require_live(each: Announcement) -> None:
    if each.has_ended:
        message = _(
            "{number} has ended: {status}.", number=each.pk, status=Progress(each.status).label
        )
        raise Refusal(Code.WRONG_STATUS, message)


def _require_unpaid(each: Announcement) -> None:
    _require_live(each)
    if each.paid_at:
        raise Refusal(Code.WRONG_STATUS, _("{number} has been paid.", number=each.pk))
