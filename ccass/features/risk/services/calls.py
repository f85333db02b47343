"""Record calls, and collect or repay them."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial

from django.db.models import F, Value

from ccass.books.market.services.numbers import numbers_take
from ccass.books.market.services.setting_aside import book_each
from ccass.books.money.services.ledger import Obligation, credit, money_post
from ccass.books.money.services.payments import cpi_from, payments_create
from ccass.core.language import _
from ccass.core.marks import Mark
from ccass.core.payments import PaymentPurpose
from ccass.core.words import Cause
from ccass.core.working import Heading, Working
from ccass.features.risk.models import Call
from ccass.foundation.db import bulk
from ccass.foundation.db.compiled import Statement, compiled_sql
from ccass.foundation.journal.feed import announce_sql
from ccass.foundation.journal.models import Subject


@dataclass
class Draft:
    call: Call
    lines: Sequence[Working | Mark]
    #: What the participant's sub-accounts gain, in the call's currency.
    entries: list[tuple[str, Decimal]] = field(default_factory=list)
    #: If a CPI collects the call instead, this is the sub-account that it pays into.
    by_cpi: str = ""


def calls_make_in_run(now: dt.datetime, drafts: Sequence[Draft]) -> int:
    """Make the calls that can be booked, set aside the rest, and count those that ask for money."""
    made = book_each(
        now,
        drafts,
        partial(calls_make, now),
        lambda draft: _("The call on {firm}", firm=draft.call.participant),
    )
    return sum(draft.call.amount < 0 for draft in made)


def calls_make(now: dt.datetime, drafts: Sequence[Draft]) -> int:
    """Number, store, post and announce calls, and count those that ask for money."""
    if not drafts:
        return 0
    obligations: list[Obligation] = []
    cpis = {}
    for draft, number in zip(drafts, numbers_take("C", len(drafts)), strict=True):
        call, firm, currency = draft.call, draft.call.participant, draft.call.currency
        call.number, call.at = number, now
        result = Working(Heading.RESULT, _result_label(draft), currency, call.amount)
        call.keep_lines([*draft.lines, result])
        obligations += (
            credit(firm, account, currency, amount, Cause.CALL, number)
            for account, amount in draft.entries
        )
        if draft.by_cpi and call.amount:
            cpis[number] = cpi_from(
                firm, PaymentPurpose.CALL, draft.by_cpi, currency, -call.amount, subject=number
            )
    money_post(now, obligations)
    payments_create(now, list(cpis.values()))
    for draft in drafts:
        draft.call.payment = str(cpis.get(draft.call.number, ""))
    bulk.insert_objects(Call, (draft.call for draft in drafts))
    bulk.append(_announcement(now, [draft.call.number for draft in drafts]))
    return sum(draft.call.amount < 0 for draft in drafts)


@compiled_sql
def _announcement(now: dt.datetime, numbers: Sequence[str]) -> Iterator[Statement]:
    made = Call.objects.filter(number__among=numbers).exclude(amount=0)
    yield announce_sql(now, made, Subject.CALL, number=F("number"), status=Value("made"))


def _result_label(draft: Draft) -> str:
    if draft.call.amount > 0:
        return _("To receive, by DCI")
    if draft.call.amount < 0:
        return _("To pay, by CPI") if draft.by_cpi else _("To pay, by DDI")
    return _("Nothing to pay")
