"""Do the timetable's events that issue and settle payments."""

import datetime as dt
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import partial
from typing import Any

from django.db.models import QuerySet

from ccass.books.market.selectors import applies, market_calendar, market_parameters
from ccass.books.market.services.setting_aside import book_each
from ccass.books.money.models import PaymentInstruction
from ccass.books.money.selectors import Account, defaulters, uninstructed
from ccass.books.money.services import payments as paying
from ccass.books.participants.authorisable import BY_BANK, BY_RUN
from ccass.books.settlement.services.rdp import rdp_return, rdp_settle
from ccass.books.settlement.services.stock import holds_release
from ccass.core.accounts import DEPOSITORY, SubAccount
from ccass.core.calendar import HONG_KONG
from ccass.core.checks import Check
from ccass.core.collecting import payment_for, swept
from ccass.core.events import SlotKey
from ccass.core.language import _
from ccass.core.payments import (
    BEFORE_DELIVERY,
    UNDER_WAY,
    Instrument,
    PaymentPurpose,
    PaymentStatus,
)
from ccass.core.regions import RULES
from ccass.core.schedule import final_at, moment_of
from ccass.core.words import Region
from ccass.features.banking.selectors import (
    connect_collateral_to_return,
    dvp_postings_after,
    last_with_epi,
)
from ccass.features.banking.services.fees import transfer_fees_charge
from ccass.foundation.db.compiled import compiled, rows_where


def payments_run(now: dt.datetime, region: Region) -> Counter[str]:
    """Issue a payment for each balance with HKSCC that is due, and an EPI for each DVP delivery.

    It returns how many there are of each kind.
    """
    # The EPIs go first. What they leave in Miscellaneous is FX, which is owed to or by HKSCC.
    issued = _issue(now, list(_epis(RULES[region].dvp)))
    accounts = swept(region, now, market_calendar(), market_parameters())
    return issued + _issue(now, list(_ddis_and_dcis(accounts)))


def credits_issue(now: dt.datetime, credits: Mapping[Account, Decimal]) -> None:
    """Issue a DCI for each of these amounts, outside the day's runs.

    The rest of each account stays.
    """
    _issue(now, list(_payments_for(credits)))


def collateral_return(now: dt.datetime) -> None:
    """Give back the cash of the day's early releases, by DCI."""
    _issue(now, list(_ddis_and_dcis([SubAccount.COLLATERAL])))


def connect_collateral_return(now: dt.datetime) -> None:
    """Give back the cash of China Connect's early releases by EPI (10A.14.5A ix).

    A defaulter gets none. A rule book that waives this returns it by DCI, with the net money.
    """
    if applies(Check.COLLATERAL_BY_EPI) and market_calendar().is_paying_day(now.date()):
        failing = set(defaulters().values_list("id", flat=True))
        owed = {
            key: n for key, n in connect_collateral_to_return().items() if key[0] not in failing
        }
        epis = list(_payments_for(owed))
        for each in epis:
            each.kind = Instrument.EPI
        _issue(now, epis)


def payments_finalise(now: dt.datetime) -> int:
    """Settle the payments that are due and that no bank has rejected, and count them."""
    due = rows_where(PaymentInstruction, status__among=UNDER_WAY, due_at__lte=now)
    payments = [each for each in due if each.kind != Instrument.CPI]

    def make(paid: Sequence[PaymentInstruction]) -> None:
        rdp_settle(now, deliveries_of(paid))
        paying.payments_make(now, paid, PaymentStatus.PAID, BY_RUN)

    return len(book_each(now, payments, make, _named))


def banks_run(now: dt.datetime) -> int:
    """Let the simulated banks pay the CPIs whose time has come, and count those paid."""
    due = PaymentInstruction.objects.filter(status=PaymentStatus.ISSUED, answer_at__lte=now)
    cpis = list(due.order_by("pk"))
    paid = book_each(now, cpis, partial(cpis_pay, now), _named)
    if len(paid) < len(cpis):
        due.update(answer_at=None)  # Those that were set aside lapse at their cut-off.
    paying.alarm_set()
    return len(paid)


def cut_off_run(now: dt.datetime) -> int:
    """Fail the CPIs that are unpaid at their cut-off, and count them."""
    cpis = [each for each in _waiting_cpis() if each.due_at <= now]
    cpis_fail(now, cpis, BY_RUN, _("Not paid by the cut-off"))
    return len(cpis)


def payments_reschedule(now: dt.datetime) -> None:
    """Cancel or move the payments that are due on a day that the calendar has since closed."""
    calendar = market_calendar()
    if not calendar.is_settlement_day(now.date()):
        cpis_fail(now, _waiting_cpis(), BY_RUN, _("Its day was closed"), PaymentStatus.CANCELLED)
    for stage in UNDER_WAY:
        moved = []
        for payment in PaymentInstruction.objects.filter(status=stage).order_by("pk"):
            day = payment.due_at.astimezone(HONG_KONG).date()
            if day.year in calendar.years and not calendar.is_settlement_day(day):
                next_day = calendar.day_after(day, settling=True)
                payment.due_at = moment_of(SlotKey.MORNING_FINALITY, next_day, calendar)
                moved.append(payment)
        paying.payments_change(now, moved, stage, BY_RUN, _("Moved, since its day was closed"))


def cpis_pay(now: dt.datetime, cpis: Sequence[PaymentInstruction]) -> None:
    rdp_settle(now, deliveries_of(cpis))
    paying.payments_make(now, cpis, PaymentStatus.PAID, BY_BANK)
    transfer_fees_charge(now, cpis)
    if paid_up := {each.payer for each in cpis if each.purpose == PaymentPurpose.CONNECT}:
        holds_release(paid_up, [Region.MAINLAND])


def cpis_fail(
    now: dt.datetime,
    cpis: Sequence[PaymentInstruction],
    by: str,
    note: str,
    stage: PaymentStatus = PaymentStatus.UNPAID,
) -> None:
    rdp_return(now, deliveries_of(cpis))
    paying.payments_change(now, cpis, stage, by, note)


def deliveries_of(payments: Sequence[PaymentInstruction]) -> list[str]:
    """Return the numbers of the positions whose shares are on hold for any of these payments."""
    return [each.subject for each in payments if each.purpose in BEFORE_DELIVERY]


def _named(payment: PaymentInstruction) -> str:
    return f"{payment.kind} {payment.number}"


@compiled
def _waiting_cpis() -> QuerySet[PaymentInstruction]:
    waiting = PaymentInstruction.objects.filter(
        status__in=(PaymentStatus.PENDING, PaymentStatus.REQUESTED, PaymentStatus.ISSUED)
    )
    return waiting.filter(kind=Instrument.CPI).order_by("pk")


def _issue(now: dt.datetime, payments: Sequence[PaymentInstruction]) -> Counter[str]:
    calendar = market_calendar()
    for payment in payments:
        payment.due_at = final_at(now, calendar, payment.sub_account, payment.currency)
    paying.payments_create(now, payments)
    paying.dcis_withhold(now)
    return Counter(payment.kind for payment in payments)


def _ddis_and_dcis(sub_accounts: Collection[str]) -> Iterator[PaymentInstruction]:
    return _payments_for({key: n for key, n in uninstructed().items() if key[1] in sub_accounts})


def _payments_for(balances: Mapping[Account, Decimal]) -> Iterator[PaymentInstruction]:
    parameters = market_parameters()
    for (firm, sub_account, currency), amount in balances.items():
        if firm != DEPOSITORY and amount:
            payer, payee = (firm, DEPOSITORY) if amount < 0 else (DEPOSITORY, firm)
            kind, purpose = payment_for(sub_account, amount, parameters)
            yield PaymentInstruction(
                kind=kind,
                purpose=purpose,
                sub_account=sub_account,
                payer=payer,
                payee=payee,
                currency=currency,
                amount=abs(amount),
            )


def _epis(sub_account: str) -> Iterator[PaymentInstruction]:
    for row in _unissued(sub_account, last_with_epi(sub_account)):
        yield PaymentInstruction(
            kind=Instrument.EPI,
            purpose=PaymentPurpose.DVP,
            sub_account=sub_account,
            subject=row.pop("number"),
            posting_id=row.pop("pk"),
            **row,
        )


@compiled
def _unissued(sub_account: str, last: int) -> QuerySet[Any, Any]:
    postings = dvp_postings_after(last, sub_account).order_by("pk")
    return postings.values("payer", "payee", "currency", "amount", "pk", "number")
