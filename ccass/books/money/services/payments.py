"""Issue payment instructions, and record what becomes of them."""

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import partial
from typing import Any

from django.db.models import F, Q, QuerySet

from ccass.books.market.selectors import market_parameters
from ccass.books.market.services.clock import clock_wake
from ccass.books.market.services.numbers import numbers_take
from ccass.books.money.models import PaymentInstruction, PaymentVersion
from ccass.books.money.selectors import defaulters
from ccass.books.money.services.ledger import Obligation, money_post
from ccass.books.participants.authorisable import BY_BANK, BY_OPERATOR, BY_RUN
from ccass.books.participants.models import Participant
from ccass.core.accounts import DEPOSITORY, OUTSIDERS
from ccass.core.checks import Check
from ccass.core.events import SlotKey
from ccass.core.language import _
from ccass.core.payments import (
    Instrument,
    PaymentPurpose,
    PaymentStatus,
    bank_answers_at,
    bears_fee,
)
from ccass.core.words import BankMode, Cause
from ccass.foundation.db import bulk
from ccass.foundation.db.compiled import Statement, compiled, compiled_sql
from ccass.foundation.journal.feed import announce_sql
from ccass.foundation.journal.models import Subject

#: A payment with one of these statuses may never have reached its bank.
_NOT_FOR_BANKS = (
    PaymentStatus.PENDING,
    PaymentStatus.REQUESTED,
    PaymentStatus.CANCELLED,
    PaymentStatus.UNPAID,
)
_STATE = ("status", "note", "due_at", "answer_at", "payer_bank", "payee_bank")


def cpi_from(
    payer: str,
    purpose: PaymentPurpose,
    sub_account: str,
    currency: str,
    amount: Decimal,
    **rest: object,
) -> PaymentInstruction:
    """Make an unsaved CPI that pays HKSCC, or that HKSCC pays if `amount` is negative."""
    sides = (payer, DEPOSITORY) if amount > 0 else (DEPOSITORY, payer)
    return PaymentInstruction(
        kind=Instrument.CPI,
        purpose=purpose,
        sub_account=sub_account,
        payer=sides[0],
        payee=sides[1],
        currency=currency,
        amount=abs(amount),
        **rest,
    )


def payments_create(
    now: dt.datetime,
    payments: Sequence[PaymentInstruction],
    status: PaymentStatus = PaymentStatus.ISSUED,
) -> None:
    """Number and store new payment instructions, and present those issued to their banks."""
    if not payments:
        return
    _set_banks(payments)
    parameters = market_parameters()
    cut_off = parameters.moment(SlotKey.CPI_CUT_OFF, now.date())
    has_fee = partial(bears_fee, on_epis_and_cpis=parameters.applies(Check.EPI_AND_CPI_FEES))
    for payment, number in zip(payments, numbers_take("M", len(payments)), strict=True):
        payment.number, payment.issued_at, payment.status = number, now, status
        payment.bears_fee = has_fee(payment.kind, payment.purpose, by_transfer=payment.by_transfer)
        if payment.kind == Instrument.CPI:
            payment.due_at = payment.due_at or cut_off
    bulk.insert_objects(PaymentInstruction, payments)
    _record_history(now, payments, BY_RUN)
    if status is PaymentStatus.ISSUED:
        payments_present(now, payments)


def payments_send(
    now: dt.datetime, payments: Sequence[PaymentInstruction], by: str = BY_OPERATOR
) -> None:
    """Issue stored payments to the banks that their two sides have now."""
    _set_banks(payments)
    payments_change(now, payments, PaymentStatus.ISSUED, by)


def payments_present(now: dt.datetime, payments: Sequence[PaymentInstruction]) -> None:
    """Let the simulated banks answer.

    One that pays sets a time for each CPI, and one that refuses rejects each DDI.
    """
    modes = dict(_banks_that_may_not_pay())
    parameters = market_parameters()
    answer_at = bank_answers_at(now, parameters.bank_minutes, parameters.hours.cpis_open)
    if paying := [p.number for p in payments if p.kind == Instrument.CPI and p.payer not in modes]:
        in_time = PaymentInstruction.objects.filter(number__among=paying, due_at__gte=answer_at)
        in_time.update(answer_at=answer_at)
        alarm_set()
    refused = [
        each
        for each in payments
        if each.kind == Instrument.DDI and modes.get(each.payer) == BankMode.REFUSES
    ]
    payments_reject(now, refused, BY_BANK, _("The simulated bank refuses every DDI"))


@compiled
def _banks_that_may_not_pay() -> QuerySet[Participant, tuple[str, str]]:
    return Participant.objects.exclude(bank=BankMode.PAYS).values_list("id", "bank")


def payments_reject(
    now: dt.datetime, payments: Sequence[PaymentInstruction], by: str, note: str
) -> None:
    """Reject DDIs or EPIs. A rejected DDI causes its payer's DCIs to be withheld (14.4.4)."""
    payments_change(now, payments, PaymentStatus.REJECTED, by, note)
    dcis_withhold(now)


def dcis_withhold(now: dt.datetime) -> None:
    """Withhold HKSCC's DCIs to defaulters, and the EPIs by which it returns their collateral."""
    payments_change(now, _credits_to_defaulters(), PaymentStatus.WITHHELD, BY_RUN)


@compiled
def _credits_to_defaulters() -> QuerySet[PaymentInstruction]:
    credits = PaymentInstruction.objects.filter(
        payer=DEPOSITORY, kind__in=(Instrument.DCI, Instrument.EPI), status=PaymentStatus.ISSUED
    )
    return credits.filter(payee__in=defaulters())


def payments_make(
    now: dt.datetime,
    payments: Sequence[PaymentInstruction],
    status: PaymentStatus,
    by: str,
    note: str = "",
) -> None:
    """Record that the banks have paid, by posting each amount back to cancel the debt."""
    if not payments:
        return
    obligations = [
        Obligation(
            *(each.payee, each.sub_account, each.payer, each.sub_account),
            *(each.currency, each.amount, Cause(each.kind.lower()), each.number),
        )
        for each in payments
    ]
    money_post(now, obligations)
    payments_change(now, payments, status, by, note)


def payments_change(
    now: dt.datetime,
    payments: Sequence[PaymentInstruction],
    status: PaymentStatus,
    by: str,
    note: str = "",
) -> None:
    """Give payments a new status, add to their history and announce it.

    It also stores each one's `due_at`, which the caller may have changed.
    """
    if not payments:
        return
    for payment in payments:
        payment.status, payment.note, payment.answer_at = status, note, None
    rows = ([*(getattr(each, name) for name in _STATE), each.number] for each in payments)
    bulk.update(PaymentInstruction, _STATE, rows)
    _record_history(now, payments, by)
    if any(each.kind == Instrument.CPI for each in payments):
        alarm_set()


def _set_banks(payments: Iterable[PaymentInstruction]) -> None:
    banks = dict(_designated_banks())
    for payment in payments:
        payment.payer_bank, payment.payee_bank = (banks.get(each, "") for each in payment.sides)
        if payment.by_transfer:
            payment.payer_bank = ""


@compiled
def _designated_banks() -> QuerySet[Participant, tuple[str, str]]:
    return Participant.objects.exclude(designated_bank="").values_list("id", "designated_bank")


def _record_history(now: dt.datetime, payments: Sequence[PaymentInstruction], by: str) -> None:
    numbers, any_bank = [each.number for each in payments], any(p.payer_bank for p in payments)
    bulk.append(_history_sql(now, numbers, by, any_bank=any_bank))


@compiled_sql
def _history_sql(
    now: dt.datetime, numbers: Sequence[str], by: str, *, any_bank: bool
) -> Iterator[Statement]:
    stored = PaymentInstruction.objects.filter(number__among=numbers)
    yield bulk.snapshot_sql(stored, PaymentVersion, "payment", at=now, by=by)
    for side in ("payer", "payee"):
        of_firms = stored.exclude(Q((f"{side}__in", OUTSIDERS)))
        yield announce_sql(now, of_firms, Subject.PAYMENT, participant=F(side))
    if any_bank:
        at_banks = stored.exclude(payer_bank="").exclude(status__in=_NOT_FOR_BANKS)
        yield announce_sql(now, at_banks, Subject.PAYMENT, participant=F("payer_bank"))


def alarm_set() -> None:
    clock_wake(min(_first_answer(), default=None))


@compiled
def _first_answer() -> QuerySet[PaymentInstruction, Any]:
    waiting = PaymentInstruction.objects.filter(status=PaymentStatus.ISSUED).exclude(answer_at=None)
    return waiting.order_by("answer_at").values_list("answer_at", flat=True)[:1]
