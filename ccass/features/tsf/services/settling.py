"""Settle FX on its due day (12A.4, 12A.6.3, 12A.8)."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal

from django.db.models import QuerySet

from ccass.books.market.selectors import market_parameters
from ccass.books.market.services.numbers import numbers_take
from ccass.books.money.models import PaymentInstruction
from ccass.books.money.selectors import Account, uninstructed
from ccass.books.money.services.fees import Line, fees_charge
from ccass.books.money.services.ledger import Obligation, credit, money_post
from ccass.books.money.services.payments import cpi_from, payments_create
from ccass.books.participants.authorisable import BY_RUN
from ccass.core import fx
from ccass.core.accounts import SubAccount
from ccass.core.amounts import ZERO
from ccass.core.events import SlotKey
from ccass.core.fx import Pair, Portion, Progress
from ccass.core.language import _
from ccass.core.payments import OUTSTANDING, Instrument, PaymentPurpose, PaymentStatus
from ccass.core.tariff import Fee
from ccass.core.words import Cause, Currency
from ccass.features.banking.services.runs import cpis_fail, credits_issue
from ccass.features.tsf import selectors
from ccass.features.tsf.models import FxSettlement, FxSettlementVersion, FxTransaction
from ccass.features.tsf.services.earmarking import earmarks_open, earmarks_unpaid
from ccass.foundation.db import bulk
from ccass.foundation.db.compiled import any_where, compiled, rows_where

_MISC = SubAccount.MISCELLANEOUS


def fx_instruct(now: dt.datetime) -> int:
    """In the morning, fix the FX that is due, then issue and count the CPIs that pay for it."""
    today = now.date()
    if any_where(FxTransaction, instructed=False, due__lte=today):
        due = FxTransaction.objects.filter(instructed=False, due__lte=today)
        due.update(due=today)
        positions = selectors.stock_positions(due)
        cns: dict[str, Decimal] = defaultdict(Decimal)
        for key, position in positions.items():
            cns[key.participant] += position.cns_money
        finals = selectors.final_positions(due, positions)
        made = [
            FxSettlement(
                number=number,
                participant=firm,
                date=today,
                portion=portion,
                **money._asdict(),
                cns_money=cns[firm],
                status=Progress.OPEN,
                posted_cny=ZERO,
                posted_hkd=ZERO,
            )
            for number, ((firm, _due, portion), money) in zip(
                numbers_take("X", len(finals)), finals.items(), strict=True
            )
        ]
        _record_history(now, FxSettlement.objects.bulk_create(made))
        earmarks_open(today, positions)
        due.update(instructed=True)
    # This includes FX that is still open from a day that was closed after it began.
    unpaid = _unpaid(_awaiting_cpis())
    cpis, by_chats = [], selectors.chats_payers() if unpaid else ()
    cut_off = market_parameters().moment(SlotKey.TSF_CUT_OFF, today)
    for settlement, currency, amount in unpaid:
        firm = settlement.participant
        cpi = cpi_from(firm, PaymentPurpose.TSF, _MISC, currency, amount, subject=settlement.number)
        cpi.due_at, cpi.by_transfer = cut_off, firm not in by_chats
        cpis.append(cpi)
    payments_create(now, cpis)
    fx_follow(now)
    return len(cpis)


def fx_follow(now: dt.datetime) -> None:
    """Post the FX whose payment instructions have all been paid."""
    waiting = _awaiting_cpis()
    short = {side[0].number for side in _unpaid(waiting)}
    paid, book = [each for each in waiting if each.number not in short], _FxBooker()
    for each in paid:
        book.post(each, *fx.once_paid(each.fx))
    book.write(now)


def fx_cut_off(now: dt.datetime) -> int:
    """At the cut-off, fail the FX that is unpaid, charge for it, and count the failures.

    HKSCC does not settle its own side of those.
    """
    fx_follow(now)
    cpis = rows_where(PaymentInstruction, purpose=PaymentPurpose.TSF, status=PaymentStatus.ISSUED)
    cpis_fail(now, cpis, BY_RUN, _("Not paid by the cut-off"))
    failed, book = _awaiting_cpis(), _FxBooker()
    for each in failed:
        book.post(each, Pair(), Progress.FAILED)
    book.write(now)
    _charge_failures(now, [(each, each.hkd) for each in failed])
    earmarks_unpaid(now.date(), failed)
    return len(failed)


def fx_evening(now: dt.datetime) -> None:
    """Settle HKSCC's side of the afternoon's FX, and then the evening's FX (12A.4.5).

    This follows the final batch run.
    """
    book, from_afternoon = _FxBooker(), defaultdict[str, Decimal](Decimal)
    for each in rows_where(FxSettlement, status=Progress.PAID):
        from_afternoon[each.participant] += max(each.unposted.cny, ZERO)
        book.post(each, each.unposted, Progress.SETTLED)
    due = rows_where(FxSettlement, portion=Portion.EVENING, status=Progress.OPEN)
    from_cns = defaultdict(Decimal, uninstructed() if due else {})
    for each in due:
        account = each.participant, SubAccount.SETTLEMENT, Currency.CNY
        first, second = fx.taken_up(-each.cny, from_cns[account], from_afternoon[each.participant])
        from_cns[account] -= first
        from_afternoon[each.participant] -= second
        for booking in fx.in_the_evening(each.money, first, second):
            book.post(each, *booking)
    book.write(now)


def fx_complete(now: dt.datetime) -> None:
    """Once payments are final, pay the HKD for the RMB that DDIs have collected.

    A firm whose DDI was rejected is charged a fee instead.
    """
    waiting = rows_where(FxSettlement, status__among=(Progress.COLLECTING, Progress.LATE))
    if not waiting:
        return
    ddis = PaymentInstruction.objects.filter(
        kind=Instrument.DDI, sub_account=_MISC, currency=Currency.CNY, status__in=OUTSTANDING
    )
    rejected = set(ddis.filter(status=PaymentStatus.REJECTED).values_list("payer", flat=True))
    owing = set(ddis.values_list("payer", flat=True))
    owing |= {
        key[0]
        for key, left in uninstructed().items()
        if key[1:] == (_MISC, Currency.CNY) and left < 0
    }
    late = [
        each for each in waiting if each.participant in rejected and each.status != Progress.LATE
    ]
    paid, book = [each for each in waiting if each.participant not in owing], _FxBooker()
    _charge_failures(now, [(each, each.unposted.hkd) for each in late])
    for each in late:
        book.post(each, Pair(), Progress.LATE)
    credits = defaultdict[Account, Decimal](Decimal)
    for each in paid:
        credits[each.participant, _MISC, Currency.HKD] += each.unposted.hkd
        book.post(each, each.unposted, Progress.SETTLED)
    book.write(now)
    credits_issue(now, credits)


class _FxBooker:
    """Gathers postings and changes of status, to write them at once."""

    def __init__(self) -> None:
        self._obligations: list[Obligation] = []
        self._changed: dict[str, FxSettlement] = {}

    def post(
        self, each: FxSettlement, money: Pair, status: Progress, cny_to: SubAccount = _MISC
    ) -> None:
        self._obligations += [
            credit(each.participant, cny_to, Currency.CNY, money.cny, Cause.FX, each.number),
            credit(each.participant, _MISC, Currency.HKD, money.hkd, Cause.FX, each.number),
        ]
        each.posted_cny, each.posted_hkd = each.posted_cny + money.cny, each.posted_hkd + money.hkd
        each.status, self._changed[each.number] = status, each

    def write(self, now: dt.datetime) -> None:
        if changed := list(self._changed.values()):
            money_post(now, self._obligations)
            rows = ((each.status, each.posted_cny, each.posted_hkd, each.pk) for each in changed)
            bulk.update(FxSettlement, ("status", "posted_cny", "posted_hkd"), rows)
            _record_history(now, changed)


@compiled
def _awaiting_cpis() -> QuerySet[FxSettlement]:
    waiting = FxSettlement.objects.filter(status=Progress.OPEN).exclude(portion=Portion.EVENING)
    return waiting.order_by("pk")


def _unpaid(settlements: Sequence[FxSettlement]) -> list[tuple[FxSettlement, str, Decimal]]:
    """List each currency that a participant has still to pay, with its settlement and amount."""
    if not settlements:
        return []
    paid = selectors.currencies_paid(settlements)
    return [
        (each, *side) for each in settlements for side in fx.to_pay(each.money, paid[each.number])
    ]


def _charge_failures(now: dt.datetime, failures: Sequence[tuple[FxSettlement, Decimal]]) -> None:
    rates = market_parameters()
    lines = (
        Line(each.participant, Fee.TSF_EXCEPTION, *rates.tsf_exception(abs(hkd)), each.number)
        for each, hkd in failures
    )
    fees_charge(now, lines)


def _record_history(now: dt.datetime, settlements: Iterable[FxSettlement]) -> None:
    stored = FxSettlement.objects.filter(number__among=[each.number for each in settlements])
    bulk.snapshot(stored, FxSettlementVersion, "settlement", at=now)
