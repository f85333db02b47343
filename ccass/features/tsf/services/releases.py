"""Stock Release Requests free earmarked stock, and sell back its value in RMB (12A.6)."""

import datetime as dt
from collections.abc import Sequence
from operator import attrgetter

from ccass.books.accounts.selectors import account_kinds
from ccass.books.accounts.services import Move, check_account, stock_move
from ccass.books.market.selectors import (
    applies,
    counters,
    market_calendar,
    market_parameters,
    priced_securities,
)
from ccass.books.market.services.lock import market_lock
from ccass.books.market.services.numbers import numbers_take
from ccass.books.market.services.securities import barred, find_counter, instruct_in
from ccass.books.participants.authorisable import BY_RUN, NEEDS_SECOND_USER
from ccass.books.participants.maker_checker import Selection, input_by, own_record
from ccass.books.participants.models import Participant
from ccass.books.participants.selectors import tsf_bar
from ccass.books.settlement.services.stock import require_available, stock_at_hand, stock_keep
from ccass.core import fx
from ccass.core.accounts import TSF_ACCOUNTS, AccountKind
from ccass.core.actors import Actor, Right
from ccass.core.amounts import market_value
from ccass.core.calendar import DAY
from ccass.core.checks import Check
from ccass.core.language import _
from ccass.core.limits import is_within_limit
from ccass.core.records import Record, require_sound
from ccass.core.refusals import Code, Refusal, accepted
from ccass.core.words import Action, Cause
from ccass.features.tsf.layouts import RELEASE
from ccass.features.tsf.models import Release, ReleaseVersion
from ccass.features.tsf.selectors import expected_quote
from ccass.features.tsf.windows import STOCK_RELEASE
from ccass.features.tsf.words import ReleaseStatus
from ccass.foundation.db import bulk
from ccass.foundation.db.compiled import rows_where
from ccass.foundation.journal.services import Details, changes, journal

Outcomes = list[Release | Refusal]
_MOST_VALUE = 10**13
_PENDING = [ReleaseStatus.PENDING]


def release_input(*, actor: Actor, record: Record) -> Release:
    """Input a Stock Release Request.

    Its stock moves when another user authorises it. Under a rule book that waives that, a request
    within your limit is accepted at once.
    """
    with market_lock(actor, Right.RELEASE_INPUT) as now:
        release = Release(participant=actor.participant, **input_by(actor, now))
        return _price_and_save(actor, now, release, record.over(RELEASE.defaults), Action.INPUT)


def release_change(*, actor: Actor, number: str, record: Record) -> Release:
    """Change a pending request. A field that the record leaves out keeps its value."""
    with market_lock(actor, Right.RELEASE_INPUT) as now:
        release = own_record(actor, Release.objects.all(), number, _PENDING)
        return _price_and_save(actor, now, release, record.over(_terms(release)), Action.CHANGE)


def releases_authorise(*, actor: Actor, numbers: Sequence[str]) -> Outcomes:
    """Authorise pending requests that others input.

    Each is priced at the current half day's rate.
    """
    with market_lock(actor, Right.AUTHORISE) as now:
        chosen = _select(actor, now, numbers)
        booker = _ReleaseBooker(actor, now, chosen.rows)

        def accept(release: Release) -> None:
            booker.price(release)
            booker.accept(release)

        outcomes = chosen.authorise(accept)
        booker.book()
        _store(actor, now, accepted(outcomes), Action.AUTHORISE)
        return outcomes


def releases_delete(*, actor: Actor, numbers: Sequence[str]) -> Outcomes:
    """Delete pending requests."""

    def delete(release: Release) -> None:
        release.status = ReleaseStatus.DELETED

    with market_lock(actor, Right.RELEASE_INPUT) as now:
        outcomes = _select(actor, now, numbers).each(delete, _PENDING)
        _store(actor, now, accepted(outcomes), Action.DELETE)
        return outcomes


def releases_purge(now: dt.datetime) -> int:
    """At day end, purge the requests that are still pending, and count them."""
    if numbers := [each.pk for each in rows_where(Release, status=ReleaseStatus.PENDING)]:
        purged = Release.objects.filter(number__among=numbers)
        purged.update(status=ReleaseStatus.PURGED)
        bulk.snapshot(purged, ReleaseVersion, "release", at=now, action=Action.PURGE, by=BY_RUN)
    return len(numbers)


class _ReleaseBooker:
    """Prices and accepts one participant's requests, loading their references once."""

    def __init__(self, actor: Actor, now: dt.datetime, releases: Sequence[Release]) -> None:
        self._now, (self._quote, self._basis) = now, expected_quote(now)
        self._bar = tsf_bar(Participant.objects.get(id=actor.participant), market_parameters())
        supported = priced_securities(now.date() - DAY).filter(
            tsf=True, domain_code__among={each.stock_id for each in releases}
        )
        self._counters = {c.domain_code_id: c for c in supported.select_related("domain_code")}
        self._stock = stock_at_hand(now.date(), set(map(_source, releases)))
        self._accepted: list[Release] = []

    def price(self, release: Release) -> None:
        """Price a request at the previous trading day's close of its TSF counter, or refuse it."""
        if self._bar:
            raise self._bar
        if not (counter := self._counters.get(release.stock_id)):
            message = _("{stock} is no TSF stock.", stock=release.stock_id)
            raise Refusal(Code.NOT_AVAILABLE, message, field="stock")
        if why := barred(counter):
            raise Refusal(why.code, why.message, field="stock")
        release.price = counter.price
        worth = market_value(release.quantity, release.price)
        if worth is None or self._quote is None:
            message = _("It has no earlier closing price, or RMB has no rate. Ask the operator.")
            raise Refusal(Code.NOT_AVAILABLE, message, field="stock")
        require_available(self._stock, _source(release), release.quantity)
        if worth >= _MOST_VALUE:
            raise Refusal(Code.INVALID, _("It is worth too much. Release fewer."), field="quantity")
        release.rate, release.rate_basis = self._quote.buy, self._basis
        release.cny, release.hkd = fx.exchange(-worth, release.rate)

    def accept(self, release: Release) -> None:
        self._stock.withdraw(_source(release), release.quantity)
        release.status, release.accepted_at = ReleaseStatus.ACCEPTED, self._now
        self._accepted.append(release)

    def book(self) -> None:
        stock_move(self._now, list(map(move_of, self._accepted)))
        stock_keep(self._stock)


def _source(release: Release) -> tuple[str, int, str]:
    return release.participant, release.from_account, release.stock_id


def move_of(release: Release) -> Move:
    firm = release.participant
    sides = firm, release.from_account, firm, release.to_account
    return Move(*sides, release.stock_id, release.quantity, Cause.RELEASE, release.number)


def _price_and_save(
    actor: Actor, now: dt.datetime, release: Release, record: Record, action: Action
) -> Release:
    _check(actor, now, record)
    before = _terms(release) if release.number else {}
    release.stock_id = record["stock"]
    for name in RELEASE.fields.keys() - {"stock"}:
        setattr(release, name, record[name])
    booker = _ReleaseBooker(actor, now, [release])
    booker.price(release)
    release.number = release.number or numbers_take("Q", 1)[0]
    release.value, release.status = release.hkd, ReleaseStatus.PENDING
    release.add_maker(actor)
    if applies(Check.RELEASE_CHECKER):
        release.why_pending = NEEDS_SECOND_USER
    elif is_within_limit(actor, release.value):
        booker.accept(release)
    booker.book()
    release.save()
    details = changes(before, _terms(release)) if before else _terms(release)
    _record(actor, now, [release], action, details)
    return release


def _check(actor: Actor, now: dt.datetime, record: Record) -> None:
    record.refuse_if_closed(STOCK_RELEASE.closure(now, market_calendar()))
    if counter := find_counter(record, counters([record.get("stock")])):
        instruct_in(record, "stock", counter)
    if record.get("from_account") not in {*TSF_ACCOUNTS, None}:
        record.refuse("from_account", Code.ACCOUNT_NOT_ALLOWED, _("Name account 17 or 18."))
    kind = account_kinds([actor.participant]).get((actor.participant, record.get("to_account")))
    check_account(record, "to_account", kind)
    if kind == AccountKind.SSA:
        message = _("Stock is not released into an SSA.")
        record.refuse("to_account", Code.ACCOUNT_NOT_ALLOWED, message)
    require_sound([record])


def _terms(release: Release) -> dict[str, object]:
    return {name: release.serializable_value(name) for name in RELEASE.fields}


def _select(actor: Actor, now: dt.datetime, numbers: Sequence[str]) -> Selection[Release]:
    rows = Release.objects.select_related("stock")
    return Selection(actor, now, rows, numbers, lambda _: STOCK_RELEASE)


def _store(actor: Actor, now: dt.datetime, releases: Sequence[Release], action: Action) -> None:
    names = ("status", "price", "cny", "rate", "rate_basis", "hkd", "accepted_at", "authorised_by")
    bulk.update(Release, names, map(attrgetter(*names, "number"), releases))
    _record(actor, now, releases, action)


def _record(
    actor: Actor,
    now: dt.datetime,
    releases: Sequence[Release],
    action: Action,
    details: Details | None = None,
) -> None:
    stored = Release.objects.filter(number__among=[each.number for each in releases])
    bulk.snapshot(stored, ReleaseVersion, "release", at=now, action=action, by=actor.username)
    journal(actor, now, Cause.RELEASE, action, {each.number: details or {} for each in releases})
