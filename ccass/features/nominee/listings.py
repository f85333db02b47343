"""The lists of dividends alone. `announcement_listings` has those of every kind."""

from dataclasses import replace
from typing import Any

from django.db.models import Case, F, Q, QuerySet, When

from ccass.books.settlement.selectors import money_signed, stock_signed
from ccass.core.actors import Right
from ccass.core.language import _
from ccass.core.nominee.lines import Ground
from ccass.core.nominee.terms import Kind
from ccass.features.nominee.models import Dividend
from ccass.features.nominee.selectors import entitlements_of
from ccass.foundation.terminal import by
from ccass.foundation.terminal.columns import Column, Style, named, without
from ccass.foundation.terminal.listing import Filter, Listing, between


def entitlements(participant: str) -> QuerySet[Any]:
    """Return the participant's dividends, signed so that a claim that it pays is negative."""
    pays = Q(payer=participant)
    return (
        entitlements_of(participant)
        .filter(dividend__kind=Kind.DIVIDEND)
        .annotate(
            counterparty=Case(When(pays, then="payee"), default="payer"),
            held=stock_signed(pays, F("quantity")),
            change=money_signed(~pays, F("amount")),
        )
    )


_TERMS = (
    Column("stock", _("Stock"), Style.CODE),
    Column("record_date", _("Record date"), Style.DATE, "effective_record_date"),
    Column("payment_date", _("Payment date"), Style.DATE, "effective_payment_date"),
    Column("rate", _("Dividend rate"), Style.PRICE),
    Column("currency", _("Ccy"), Style.CODE),
)
#: The operator's list adds these, since its `record_date` and `payment_date` are as announced.
EFFECTIVE = (
    Column("effective_record_date", _("Record date that applies"), Style.DATE),
    Column("effective_payment_date", _("Payment date that applies"), Style.DATE),
)
_ANNOUNCED = (
    Column("announced_record_date", _("Announced record date"), Style.DATE, "record_date"),
    Column(
        "announced_payment_date",
        _("Announced payment date"),
        Style.DATE,
        "payment_date",
        brief=False,
    ),
)


def _between(announced: str, effective: str) -> tuple[Filter, Filter]:
    """Make date filters that find a postponed dividend by its announced or its effective date."""
    return between(effective)[0], between(announced)[1]


def _of_dividend(column: Column) -> Column:
    return replace(column, source=f"dividend__{column.path}")


DIVIDENDS = Listing(
    name="Dividend",
    right=None,
    select=lambda *_: Dividend.objects.all(),
    columns=(
        Column("number", _("Dividend"), Style.CODE),
        *named(_TERMS, "stock"),
        Column("stock_name", _("Name"), source="stock__name"),
        *without(_TERMS, "stock"),
        Column("cancelled", _("Cancelled"), Style.FLAG),
        Column("paid_at", _("Paid at"), Style.MOMENT),
        *_ANNOUNCED,
    ),
    filters=(by.STOCK, *_between("record_date", "effective_record_date")),
    order=("-record_date",),
)
#: The screen and the report of entitlements share these columns.
ENTITLEMENT = (
    Column("dividend", _("Dividend"), Style.CODE),
    *map(_of_dividend, without(_TERMS, "currency")),
    *named(_TERMS, "currency"),
    Column("ground", _("For"), words=Ground),
    Column("account", _("Account"), Style.NUMBER),
    Column("subject", _("Claim on"), Style.CODE),
    Column("counterparty", _("With"), Style.CODE),
    Column("quantity", _("Quantity"), Style.QUANTITY, "held"),
    Column("amount", _("Amount"), Style.SIGNED_MONEY, "change"),
)
ENTITLEMENTS = Listing(
    name="Entitlement",
    right=Right.MONEY_ENQUIRE,
    select=lambda actor, _: entitlements(actor.participant).filter(dividend__cancelled=False),
    columns=(*ENTITLEMENT, *(replace(_of_dividend(each), brief=False) for each in _ANNOUNCED)),
    filters=(
        replace(by.STOCK, lookup="dividend__stock__counters"),
        *_between("dividend__payment_date", "dividend__effective_payment_date"),
    ),
    totals=("currency", "amount"),
)
