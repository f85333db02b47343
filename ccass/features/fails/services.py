"""Notify shorts, charge for them, exempt them or buy them in (10.8, 21.16); and recall loans."""

import datetime as dt
from collections.abc import Callable, Collection, Mapping, Sequence
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet

from ccass.books.market.selectors import (
    applies,
    market_calendar,
    market_calendars,
    market_parameters,
    prices_of,
    rates_on,
)
from ccass.books.market.services.lock import market_lock
from ccass.books.money.services.fees import Line, fees_charge
from ccass.books.settlement.models import Loan, Position
from ccass.books.settlement.selectors import any_due, open_parts
from ccass.core.accounts import DEPOSITORY
from ccass.core.actors import SYSTEM, Actor, Right
from ccass.core.checks import Check
from ccass.core.cover import Values
from ccass.core.fails import default_fee
from ccass.core.language import _, either
from ccass.core.positions import Delivery
from ccass.core.refusals import Code, Refusal, accepted, each_of
from ccass.core.regions import rules_of
from ccass.core.tariff import Fee
from ccass.core.words import Cause
from ccass.features.fails import selectors
from ccass.features.fails.buy_in_trades import trades_place
from ccass.features.fails.layouts import NoticeOutcome, NoticeStatus
from ccass.features.fails.models import Notice, NoticeVersion
from ccass.features.fails.windows import EXEMPTION, RECALL
from ccass.foundation.db import bulk
from ccass.foundation.db.compiled import any_where, rows_where
from ccass.foundation.journal.feed import announce
from ccass.foundation.journal.models import Subject
from ccass.foundation.journal.services import journal

Outcomes = list[Notice | Refusal]


def fails_run(now: dt.datetime, markets: Collection[str]) -> int:
    """Deal with exempt shorts that were not delivered, then notify and count today's."""
    _refunds_review(now, markets)
    strict = [market for market in markets if rules_of(market).strict_exemption]
    exempt = {"status": NoticeStatus.EXEMPT, "market__among": strict, "date__lt": now.date()}
    if lapsed := rows_where(Notice, **exempt, position__closed_at=None):
        why = _("Due again, as the exempt short was not delivered on T+1")
        fees_charge(now, (_fee(n, n.default_fee, why) for n in lapsed if n.is_refundable))
        _set_status(SYSTEM, now, lapsed, NoticeStatus.LAPSED)
    return _notify(now, markets)


def buy_in_run(markets: Collection[str]) -> int:
    """Buy in the notified shorts, if buy-in is automatic, and count them."""
    if not market_parameters().automatic_buy_in:
        return 0
    waiting = Notice.objects.filter(
        status__in=selectors.UNDECIDED, market__in=markets, position__closed_at=None
    )
    numbers = list(waiting.order_by("pk").values_list("pk", flat=True))
    return len(accepted(buy_in(actor=SYSTEM, numbers=numbers)))


def exemption_apply(
    *, actor: Actor, numbers: Sequence[str], ground: str, clause: str = ""
) -> Outcomes:
    """Apply for exemption from buy-in, by position number."""
    with market_lock(actor, Right.EXEMPTION) as now:
        calendars = market_calendars()

        def check(notice: Notice) -> None:
            is_strict = rules_of(notice.market).strict_exemption
            if is_strict and notice.date < now.date():
                message = _(
                    "Exemption for {position} had to be sought on {date}.",
                    position=notice,
                    date=notice.date,
                )
                raise Refusal(Code.CLOSED, message)
            EXEMPTION.require_open(now, calendars[notice.market])
            _require_status(notice, NoticeStatus.NOTIFIED)
            if is_strict and not clause:
                message = _(
                    "{position} is in China Connect stock. Choose a clause.", position=notice
                )
                raise Refusal(Code.REQUIRED, message, field="clause")
            notice.clause = clause if is_strict else ""

        outcomes = _check_each(actor, numbers, check)
        _set_status(actor, now, accepted(outcomes), NoticeStatus.APPLIED, ground)
        return outcomes


def exemption_grant(*, actor: Actor, numbers: Sequence[str]) -> Outcomes:
    """As the operator, grant exemptions.

    The default fee is refunded, unless the ground is a clerical error.
    """
    with market_lock(actor, Right.OPERATE) as now:
        outcomes = _check_each(actor, numbers, lambda n: _require_status(n, NoticeStatus.APPLIED))
        done = accepted(outcomes)
        refund = _("Refunded on exemption from buy-in")
        fees_charge(now, (_fee(n, -n.default_fee, refund) for n in done if n.is_refundable))
        if applies(Check.DEFAULT_FEE_AGAIN):
            in_doubt = [each.pk for each in done if not rules_of(each.market).strict_exemption]
            Notice.objects.filter(position__among=in_doubt).update(refund_in_doubt=True)
        _set_status(actor, now, done, NoticeStatus.EXEMPT)
        return outcomes


def exemption_refuse(*, actor: Actor, numbers: Sequence[str], note: str = "") -> Outcomes:
    """As the operator, refuse exemptions."""
    with market_lock(actor, Right.OPERATE) as now:
        outcomes = _check_each(actor, numbers, lambda n: _require_status(n, NoticeStatus.APPLIED))
        _set_status(actor, now, accepted(outcomes), NoticeStatus.REFUSED, note)
        return outcomes


def buy_in(
    *,
    actor: Actor,
    numbers: Sequence[str],
    seller: str = "",
    price: Decimal | None = None,
    isolated: bool = False,
) -> Outcomes:
    """As the operator, buy what is open of each short, in its participant's name."""
    with market_lock(actor, Right.OPERATE) as now:

        def check(notice: Notice) -> None:
            if not _is_cancelled(notice):
                _require_status(notice, *selectors.UNDECIDED, NoticeStatus.EXEMPT)
            if notice.position.closed_at:
                message = _("{position} has settled since.", position=notice)
                raise Refusal(Code.WRONG_STATUS, message)
            if notice.date >= now.date():
                message = _(
                    "{position} can be bought in from the next trading day.", position=notice
                )
                raise Refusal(Code.NOT_DUE, message)

        outcomes = _check_each(actor, numbers, check)
        refusals = trades_place(actor, now, accepted(outcomes), seller, price, isolated=isolated)
        outcomes = [
            refusals.get(each.pk, each) if isinstance(each, Notice) else each for each in outcomes
        ]
        _set_status(actor, now, accepted(outcomes), NoticeStatus.BOUGHT_IN)
        return outcomes


def loans_recall(*, actor: Actor, numbers: Sequence[str]) -> list[Loan | Refusal]:
    """Recall loans. The next final batch run returns them, if HKSCC has or can borrow the stock."""
    with market_lock(actor, Right.LOAN_RECALL) as now:
        calendar = market_calendar()

        def check(loan: Loan) -> None:
            RECALL.require_open(now, calendar)
            if loan.returned_at:
                raise Refusal(Code.WRONG_STATUS, _("{loan} has been returned already.", loan=loan))
            if loan.recalled_at:
                raise Refusal(Code.WRONG_STATUS, _("{loan} has been recalled already.", loan=loan))

        own = Loan.objects.filter(lender=actor.participant, number__among=numbers)
        outcomes = each_of(numbers, {loan.number: loan for loan in own}, check)
        recalled = [loan.number for loan in accepted(outcomes)]
        own.filter(number__among=recalled).update(recalled_at=now)
        journal(actor, now, "loan", "recall", {number: {} for number in recalled})
        return outcomes


def notices_hand_on(now: dt.datetime, successors: Mapping[str, Delivery]) -> None:
    """Pass each short's notice, with its fee and exemption, to the position that takes its place.

    `successors` are keyed by the numbers of the positions that a split has closed.
    """
    notices = rows_where(Notice, position__among=successors)
    if not (passed := [each.pk for each in notices]):
        return
    for each in notices:
        new = successors[each.pk]
        each.position_id, each.stock_id, each.quantity = new.number, new.stock, new.quantity
    bulk.insert_objects(Notice, notices)
    old = Notice.objects.filter(position__among=passed)
    old.update(status=NoticeStatus.CONVERTED, refund_in_doubt=False)
    _record_history(now, old | Notice.objects.filter(position__among=[n.pk for n in notices]))


def _refunds_review(now: dt.datetime, markets: Collection[str]) -> None:
    """Charge a refunded fee again, once, unless the day after the due day brought delivery."""
    if not any_where(Notice, refund_in_doubt=True):
        return
    doubtful = Notice.objects.filter(refund_in_doubt=True, market__in=markets, date__lt=now.date())
    if not (notices := list(doubtful.select_related("position").order_by("pk"))):
        return
    calendar = market_calendar()
    late = (
        n for n in notices if not n.position.closed_at or selectors.closed_undelivered(n, calendar)
    )
    why = _("Due again, as the exempt short was not delivered on the next settlement day")
    fees_charge(now, (_fee(each, each.default_fee, why) for each in late))
    doubtful.update(refund_in_doubt=False)


def _notify(now: dt.datetime, markets: Collection[str]) -> int:
    today, parameters = now.date(), market_parameters()
    if not any_due(today, markets):
        return 0
    due = Position.objects.filter(
        kind=Cause.CNS, receiver=DEPOSITORY, closed_at=None, due=today, market__in=markets
    )
    if not (shorts := open_parts(due.order_by("pk"))):
        return 0
    values = Values(prices_of(today, (each.stock for each in shorts)), rates_on(today))
    notices, lines = [], []
    for short in shorts:
        fee = default_fee(short, values, parameters)
        notice = Notice(
            position_id=short.number,
            participant=short.deliverer,
            stock_id=short.stock,
            market=short.market,
            date=today,
            quantity=short.quantity,
            default_fee=fee.amount,
            status=NoticeStatus.NOTIFIED,
        )
        notices.append(notice)
        lines.append(_fee(notice, *fee))
    bulk.insert_objects(Notice, notices)
    _record_history(now, Notice.objects.filter(date=today, market__in=markets))
    fees_charge(now, lines)
    return len(notices)


def _record_history(now: dt.datetime, notices: QuerySet[Notice]) -> None:
    bulk.snapshot(notices, NoticeVersion, "notice", at=now)
    announce(now, notices, Subject.BUY_IN)


def _fee(notice: Notice, amount: Decimal, working: str) -> Line:
    account = rules_of(notice.market).billing
    return Line(notice.participant, Fee.DEFAULT, amount, working, notice.pk, sub_account=account)


def _check_each(actor: Actor, numbers: Sequence[str], check: Callable[[Notice], None]) -> Outcomes:
    """Check each notice that is named. The operator sees them all, and a firm only its own."""
    found = selectors.notices().filter(position__among=numbers).select_related("position", "stock")
    found = found if actor.is_operator else found.filter(participant=actor.participant)
    return each_of(numbers, {notice.pk: notice for notice in found}, check)


def _is_cancelled(notice: Any) -> bool:
    """Say whether a notice's buy-in was cancelled.

    The notice must come from `selectors.notices`.
    """
    return bool(notice.outcome == NoticeOutcome.CANCELLED)


def _require_status(notice: Notice, *allowed: NoticeStatus) -> None:
    if notice.status not in allowed:
        wanted = either(_('"{status}"', status=each.label) for each in allowed)
        status = NoticeOutcome.CANCELLED if _is_cancelled(notice) else NoticeStatus(notice.status)
        words = {"position": notice, "status": status.label, "wanted": wanted}
        message = _('{position} is "{status}", not {wanted}.', **words)
        raise Refusal(Code.WRONG_STATUS, message)


def _set_status(
    actor: Actor, now: dt.datetime, notices: Sequence[Notice], status: NoticeStatus, note: str = ""
) -> None:
    rows = ((status, note, each.clause, each.trade, each.pk) for each in notices)
    bulk.update(Notice, ("status", "note", "clause", "trade"), rows)
    changed = Notice.objects.filter(position__among=[notice.pk for notice in notices])
    _record_history(now, changed)
    journal(actor, now, "buy-in", status, {n.pk: {"note": note} if note else {} for n in notices})
