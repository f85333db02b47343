"""HKSCC and the banks answer what waits for them, unless a user has done so first."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet

from ccass.books.market.selectors import market_calendar
from ccass.books.market.services.setting_aside import or_set_aside
from ccass.books.money.models import PaymentInstruction
from ccass.books.participants.models import Default, Participant
from ccass.core.actors import BANK_RIGHTS, SYSTEM, Actor
from ccass.core.calendar import HONG_KONG
from ccass.core.fails import days_overdue
from ccass.core.language import _
from ccass.core.payments import Instrument, PaymentPurpose, PaymentStatus
from ccass.core.refusals import Refusal, accepted
from ccass.core.words import BankMode, Cause, Market, TransferStatus
from ccass.features.banking.services import answers
from ccass.features.clearing.models import CancellationRequest
from ccass.features.clearing.services.cancelling import ineligible_cancel
from ccass.features.fails import services as fails
from ccass.features.fails.layouts import NoticeStatus
from ccass.features.fails.models import Notice
from ccass.features.fails.selectors import UNDECIDED
from ccass.features.transfers.models import Transfer
from ccass.features.transfers.services.decisions import deposit_accept, deposit_reject
from ccass.foundation.db.compiled import compiled, rows_where
from ccass.practice.world.cast import CLERK
from ccass.practice.world.chance import Chance

_OFFICE_HOURS = dt.time(9), dt.time(19)
#: A rejected payment is made by other means from this time on the next day.
_RESOLVED_FROM = dt.time(13)
#: A short is bought in once it is this many settlement days overdue.
_BOUGHT_IN_AFTER = 2


class _Decision(NamedTuple):
    service: Callable[..., list[Any]]
    number: str
    note: str = ""
    actor: Actor = SYSTEM


def answers_run(now: dt.datetime) -> int:
    """Answer what has waited long enough, and count the answers."""
    if not _OFFICE_HOURS[0] <= now.time() <= _OFFICE_HOURS[1]:
        return 0
    return _carry_out(now, [*_of_transfers(now), *_of_exemptions(now), *_of_payments(now)])


def overdue_run(now: dt.datetime) -> int:
    """Buy in old shorts, cancel the positions that firms have applied to, and count both."""
    today, calendar = now.date(), market_calendar()
    if not calendar.is_trading_day(today):
        return 0
    open_shorts = {"position__closed_at": None, "market": Market.HKMK, "date__lt": today}
    notices = rows_where(Notice, status__among=(*UNDECIDED, NoticeStatus.EXEMPT), **open_shorts)
    old = (e for e in notices if days_overdue(e.date, today, calendar) >= _BOUGHT_IN_AFTER)
    asked = rows_where(CancellationRequest, position__closed_at=None, position__kind=Cause.CNS)
    return _carry_out(
        now,
        [
            *(_Decision(ineligible_cancel, each.position_id) for each in asked),
            *(_Decision(fails.buy_in, each.pk) for each in old),
        ],
    )


def _carry_out(now: dt.datetime, decisions: list[_Decision]) -> int:
    """What a service refuses is left as it is, and is tried again later."""
    numbers, done = defaultdict(list), 0
    for service, number, note, actor in decisions:
        numbers[service, note, actor].append(number)
    for (service, note, actor), group in numbers.items():
        with or_set_aside(now, _("A simulated answer by HKSCC or a bank")):
            outcomes = service(actor=actor, numbers=group, **({"note": note} if note else {}))
            done += len(accepted(outcomes))
            if service is deposit_accept:
                short = [n for n, o in zip(group, outcomes, strict=True) if isinstance(o, Refusal)]
                deposit_reject(actor=actor, numbers=short, note="The account lacks the stock")
    return done


def _of_transfers(now: dt.datetime) -> Iterator[_Decision]:
    for each in rows_where(Transfer, status=TransferStatus.SUBMITTED):
        chance = Chance.about("transfer", each.number)
        if each.input_at + chance.minutes(60, 180) > now:
            continue
        if not chance.goes_wrong():
            yield _Decision(deposit_accept, each.number)
        elif each.kind == Cause.DEPOSIT:
            yield _Decision(deposit_reject, each.number, "The transfer deed is not stamped")
        else:
            yield _Decision(deposit_reject, each.number, "The form is not signed")


def _of_exemptions(now: dt.datetime) -> Iterator[_Decision]:
    """HKSCC decides from noon on the day after the short was due."""
    for each in rows_where(Notice, status=NoticeStatus.APPLIED, date__lt=now.date()):
        if now.time() < dt.time(12) and each.market == Market.HKMK:
            continue
        if Chance.about("exemption", each.pk).goes_wrong():
            yield _Decision(fails.exemption_refuse, each.pk, "No evidence of the stock was sent")
        else:
            yield _Decision(fails.exemption_grant, each.pk)


def _of_payments(now: dt.datetime) -> Iterator[_Decision]:
    for each in _unanswered_payments():
        chance, number = Chance.about("payment", each.number), each.number
        if each.status == PaymentStatus.REJECTED:
            is_old = each.issued_at.astimezone(HONG_KONG).date() < now.date()
            if is_old and now.time() >= _RESOLVED_FROM:
                yield _Decision(answers.payments_resolve, number)
        elif each.issued_at + chance.minutes(20, 45) > now:
            continue
        elif each.status == PaymentStatus.REQUESTED and chance.goes_wrong():
            yield _Decision(answers.releases_refuse, number, "The request was not in good order")
        elif each.status == PaymentStatus.REQUESTED:
            yield _Decision(answers.releases_approve, number)
        elif not each.payer_bank:
            yield _Decision(answers.transfers_receive, number)
        elif each.kind != Instrument.EPI:
            yield from _of_bank(each, chance)


def _of_bank(payment: PaymentInstruction, chance: Chance) -> Iterator[_Decision]:
    """A DDI that its bank does not reject needs no answer."""
    teller = Actor(CLERK, payment.payer_bank, BANK_RIGHTS)
    if chance.goes_wrong(one_in=5):
        yield _Decision(answers.bank_reject, payment.number, "Insufficient funds", teller)
    elif payment.kind == Instrument.CPI:
        yield _Decision(answers.bank_pay, payment.number, actor=teller)


@compiled
def _unanswered_payments() -> QuerySet[PaymentInstruction]:
    """A declared defaulter's payments are the operator's to close out."""
    manual = Participant.objects.filter(bank=BankMode.MANUAL.value).values("id")
    at_bank = Q(payer__in=manual) & ~Q(payer_bank="")
    by_transfer = Q(by_transfer=True) | Q(purpose=PaymentPurpose.TSF.value)
    with_hkscc = Q(status__in=(PaymentStatus.REQUESTED.value, PaymentStatus.REJECTED.value))
    issued = Q(status=PaymentStatus.ISSUED.value, answer_at=None)
    declared = Default.objects.filter(ended_at=None).values("participant")
    waiting = with_hkscc | (issued & (at_bank | (by_transfer & Q(payer_bank=""))))
    return PaymentInstruction.objects.filter(waiting).exclude(payer__in=declared).order_by("pk")
