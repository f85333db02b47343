import datetime as dt
from collections.abc import Sequence

from django.db.models import Model, Q

from ccass.books.accounts.models import Balance, Earmark
from ccass.books.accounts.services import accounts_open, tsf_accounts_open
from ccass.books.market.models import Security
from ccass.books.market.services.clock import clock_open
from ccass.books.market.services.holidays import holidays_fill
from ccass.books.market.services.lock import market_lock
from ccass.books.market.services.securities import securities_save
from ccass.books.participants.services.firms import participants_save
from ccass.core.accounts import TSF_ACCOUNTS
from ccass.core.actors import Actor, Right
from ccass.core.language import _, listed
from ccass.core.records import Record
from ccass.core.refusals import Code, Refusal
from ccass.features.clearing.models import Trade
from ccass.features.instructions.models import Instruction
from ccass.features.nominee.models import Announcement
from ccass.features.risk.services.defaults import suspensions_separate
from ccass.features.transfers.models import Transfer
from ccass.features.tsf.models import FxTransaction
from ccass.foundation.journal.services import journal
from ccass.foundation.journal.upsert import Saved
from ccass.operating.audit.checks import Finding, audit
from ccass.operating.operations.role_changes import check_role_changes, newly_suspended

_STOCK_USES: list[tuple[type[Model], str]] = [
    (Balance, "stock"),
    (Instruction, "stock"),
    (Transfer, "stock"),
    (Transfer, "new_stock"),
    (Trade, "stock"),
    (Trade, "domain"),
    *((Announcement, name) for name in ("stock", "new_stock", "rights_stock")),
]


def market_open(*, actor: Actor, start: dt.datetime) -> None:
    """Fill in the calendar, and pause the clock at `start`."""
    with market_lock(actor, Right.OPERATE):
        holidays_fill(actor=actor, first_year=start.year)
        clock_open(actor=actor, start=start)


def participants_admit(*, actor: Actor, records: Sequence[Record]) -> Saved:
    """Add or change participants. A new one gets the stock accounts of its type."""
    with market_lock(actor, Right.OPERATE) as now:
        check_role_changes(records)
        saved = participants_save(actor=actor, records=records)
        if separated := suspensions_separate(newly_suspended(records)):
            details = {"suspended": "apart from its default"}
            journal(actor, now, "participant", "change", dict.fromkeys(separated, details))
            warning = _(
                "{firms} will now stay suspended if the default is withdrawn.",
                firms=listed(separated),
            )
            saved.warnings.append(warning)
        accounts_open(saved.added)
        tsf_accounts_open()
        return saved


def securities_admit(*, actor: Actor, records: Sequence[Record]) -> Saved:
    """Add or change securities. One that is on the books stays under its code and market."""
    with market_lock(actor, Right.OPERATE):
        named = (Q(code__in=model._default_manager.values(field)) for model, field in _STOCK_USES)
        in_use = Security.objects.filter(Q(*named, _connector=Q.OR))
        homes = in_use.values_list("code", "market", "domain_code")
        before = set(homes.all())
        traded = Security.objects.filter(code__in=Trade.objects.values("stock"))
        currencies = set(traded.values_list("code", "currency"))
        trapped = _earmarked_without_tsf()
        saved = securities_save(actor=actor, records=records)
        rows = {record["code"]: record.row for record in records}
        faults = []
        for code, market, domain in sorted(before - set(homes.all())):
            message = _("{code} is on the books, so it must stay under {domain} in {market}.")
            text = message.format(code=code, domain=domain, market=market)
            faults.append(Refusal(Code.IN_USE, text, row=rows.get(code)))
        for code, currency in sorted(currencies - set(traded.values_list("code", "currency"))):
            message = _("{code} has been traded in {currency}.", code=code, currency=currency)
            faults.append(Refusal(Code.IN_USE, message, row=rows.get(code)))
        for code in sorted(_earmarked_without_tsf() - trapped):
            message = _("{code} has earmarked shares, which need the TSF to leave.", code=code)
            faults.append(Refusal(Code.IN_USE, message, field="tsf"))
        if faults:
            raise Refusal.of(faults)
        used = {home[0] for home in before}
        if reused := [c for c, changed in saved.changed.items() if c in used and "isin" in changed]:
            warning = _(
                "Warning: {codes} had holdings or instructions, which now stand under a "
                "new ISIN. Check that the code has not passed to another company.",
                codes=listed(reused),
            )
            saved.warnings.append(warning)
        return saved


def books_audit(*, actor: Actor) -> list[Finding]:
    with market_lock(actor, Right.OPERATE):
        return audit()


def _earmarked_without_tsf() -> set[str]:
    """Find the stocks that are earmarked, or are to be, and have no TSF counter."""
    uses = (
        Balance.objects.filter(account__in=TSF_ACCOUNTS, quantity__gt=0),
        Earmark.objects.filter(left__gt=0),
        FxTransaction.objects.filter(instructed=False),
    )
    earmarked = {code for rows in uses for code in rows.values_list("stock", flat=True).distinct()}
    return earmarked - set(Security.objects.filter(tsf=True).values_list("domain_code", flat=True))
