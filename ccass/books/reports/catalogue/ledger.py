"""The Statement of Money Ledger."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from decimal import Decimal
from typing import Any

from django.db.models import BigIntegerField, OuterRef, Q, Subquery, Sum
from django.db.models.functions import Coalesce

from ccass.books.money.models import MoneyBalance, Posting
from ccass.books.money.selectors import postings
from ccass.books.reports.catalogue.running_balance import with_balances
from ccass.books.reports.definition import Report, ReportCopy, any_of, report_id
from ccass.core.accounts import SubAccount
from ccass.core.language import _
from ccass.foundation.terminal.columns import Column, Row, Style

_LEDGER = (
    Column("currency", _("Ccy"), Style.CODE),
    Column("at", _("Time"), Style.MOMENT),
    Column("entry", _("Entry")),
    Column("number", _("Number"), Style.CODE),
    Column("counterparty", _("With"), Style.CODE),
    Column("amount", _("Amount"), Style.SIGNED_MONEY),
    Column("balance", _("Balance"), Style.SIGNED_MONEY),
)


def ledger_lines(copy: ReportCopy) -> list[Row]:
    """List each sub-account's postings, from where the last edition of the same report ended."""
    last = copy.last
    after = last.last_id(Posting) if last else 0
    own = postings(copy.participant).filter(pk__lte=copy.last_id(Posting))
    earlier = (
        own.filter(pk__lte=after).values_list("sub_account", "currency").annotate(Sum("change"))
    )
    opening = defaultdict(Decimal, {row[:2]: row[2] for row in earlier if row[2]})
    entries: dict[tuple[str, str], list[dict[str, Any]]] = defaultdict(list)
    names = ("sub_account", "currency", "at", "cause", "number", "counterparty", "change")
    for posting in own.filter(pk__gt=after).order_by("pk").values(*names):
        entries[posting["sub_account"], posting["currency"]].append(
            posting | {"amount": posting["change"]}
        )
    return [
        {"section": account[0], "currency": account[1], **line}
        for account in sorted(opening.keys() | entries.keys())
        for line in with_balances(copy, last, opening[account], entries[account], "amount")
    ]


def has_ledger_lines(copy: ReportCopy, sub_accounts: Collection[str] = tuple(SubAccount)) -> Q:
    """Whether anything was posted since the last edition, or else a balance stood at this one.

    That balance is the present one, less what has been posted since.
    """
    # Each index of the ledger has the payer's account before the id, so every account is named.
    every = Posting.objects.filter(payer_account__in=tuple(SubAccount))
    new, later = [], []
    for side in ("payer", "payee"):
        own = every.filter((side, copy.participant))
        new.append(own.filter(copy.since_last(Posting), (f"{side}_account__in", sub_accounts)))
        of_balance = {f"{side}_account": OuterRef("sub_account"), "currency": OuterRef("currency")}
        since = own.filter(pk__gt=copy.last_id(Posting), **of_balance).values(side)
        total = Subquery(since.annotate(total=Sum("amount")).values("total"))
        later.append(Coalesce(total, 0, output_field=BigIntegerField()))
    balances = MoneyBalance.objects.filter(
        participant=copy.participant, sub_account__in=sub_accounts
    )
    return any_of(*new, balances.exclude(amount=later[1] - later[0]))


def _posted(rows: Sequence[Row]) -> list[str]:
    return [_("Postings: {count:,}", count=sum(row["amount"] is not None for row in rows))]


REPORTS = tuple(
    Report(
        each,
        _LEDGER,
        ledger_lines,
        _posted,
        {account: account.label for account in SubAccount},
        has_rows=has_ledger_lines,
        every_market=True,
    )
    for each in (
        report_id("CSEMA08", _("Statement of Money Ledger, evening")),
        report_id("CSEMS08", _("Statement of Money Ledger, day end")),
    )
)
