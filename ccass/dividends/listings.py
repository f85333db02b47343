from dataclasses import replace
from typing import Any

from django.db.models import Case, F, Q, QuerySet, When

from ccass.core.actors import Right
from ccass.core.language import _
from ccass.dividends.layouts import Ground
from ccass.dividends.models import Dividend, Entitlement
from ccass.settlement.selectors import money_signed, stock_signed
from ccass.terminal.columns import Column, Style
from ccass.terminal.listing import BY_STOCK, Listing, between


def entitlements(participant: str) -> QuerySet[Any]:
    """From the participant's side: - for a claim that it must pay."""
    pays = Q(payer=participant)
    return Entitlement.objects.filter(pays | Q(payee=participant)).annotate(
        counterparty=Case(When(pays, then="payee"), default="payer"),
        shares=stock_signed(pays, F("quantity")),
        change=money_signed(~pays, F("amount")),
    )


_TERMS = (
    Column("stock", _("Stock"), Style.CODE),
    Column("record_date", _("Record date"), Style.DATE),
    Column("payment_date", _("Payment date"), Style.DATE),
    Column("rate", _("Dividend rate"), Style.PRICE),
    Column("currency", _("Ccy"), Style.CODE),
)
DIVIDENDS = Listing(
    name="Dividend",
    right=None,
    select=lambda *_: Dividend.objects.all(),
    columns=(
        Column("number", _("Dividend"), Style.CODE),
        _TERMS[0],
        Column("stock_name", _("Name"), source="stock__name"),
        *_TERMS[1:],
        Column("cancelled", _("Cancelled"), Style.FLAG),
        Column("paid_at", _("Paid at"), Style.MOMENT),
    ),
    filters=(BY_STOCK, *between("record_date")),
    order=("-record_date",),
)
ENTITLEMENTS = Listing(
    name="Entitlement",
    right=Right.MONEY_ENQUIRE,
    select=lambda actor, _: entitlements(actor.participant),
    columns=(
        Column("dividend", _("Dividend"), Style.CODE),
        *(replace(column, source=f"dividend__{column.name}") for column in _TERMS),
        Column("ground", _("For"), words=Ground),
        Column("account", _("Account"), Style.NUMBER),
        Column("subject", _("Claim on"), Style.CODE),
        Column("counterparty", _("With"), Style.CODE),
        Column("quantity", _("Quantity"), Style.QUANTITY, "shares"),
        Column("amount", _("Amount"), Style.SIGNED_MONEY, "change"),
    ),
    filters=(
        replace(BY_STOCK, lookup="dividend__stock__counters"),
        *between("dividend__payment_date"),
    ),
    totals=("currency", "amount"),
)
