"""Let a participant deposit and withdraw collateral, both general and specific (10.10.3)."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django.db.models import Q, Sum

from ccass.books.accounts.selectors import account_kinds
from ccass.books.accounts.services import check_account, unusable
from ccass.books.market.selectors import counters, market_calendar, rates_on
from ccass.books.market.services.lock import market_lock
from ccass.books.market.services.securities import find_counter
from ccass.books.market.valuation import Valuer
from ccass.books.money.models import MoneyBalance
from ccass.books.money.selectors import defaulters, unpaid_net_money
from ccass.books.participants.models import Participant
from ccass.books.settlement.services.stock import stock_at_hand, stock_refusal
from ccass.core.accounts import CLEARING_ACCOUNT, COLLATERAL_ACCOUNT, SubAccount
from ccass.core.actors import Actor, Right
from ccass.core.amounts import in_hkd, share
from ccass.core.language import _
from ccass.core.limits import require_within_limit
from ccass.core.phrases import sentences
from ccass.core.records import Record, require_sound
from ccass.core.refusals import Code, Refusal, each_of
from ccass.core.stock import Stock
from ccass.core.words import Currency, Market, Side
from ccass.features.risk import layouts, windows
from ccass.features.risk.collateral_values import cover_lines, covers, total_of
from ccass.features.risk.models import Lodgement
from ccass.features.risk.selectors import conversion_on, coverable
from ccass.features.risk.services.collateral_moves import lodgements_book, source_of, specific_use
from ccass.features.risk.words import LodgementKind
from ccass.foundation.db.compiled import any_where


def collateral_deposit(*, actor: Actor, record: Record) -> Lodgement:
    """Deposit general collateral.

    Stock moves to account 20 at once, and cash counts when its CPI is paid. While CPIs are closed,
    cash counts at once and the next DDI collects it.
    """
    with market_lock(actor, Right.COLLATERAL_INPUT) as now:
        made = _draft_general(actor, now, LodgementKind.DEPOSIT, record)
        stock = stock_at_hand(now.date(), [source_of(made)] if made.account else [])
        if made.account:
            _take_stock(stock, made)
        lodgements_book(actor, now, [made], stock)
        return made


def collateral_withdraw(*, actor: Actor, record: Record) -> Lodgement:
    """Withdraw general collateral, provided that the rest still covers what is required."""
    with market_lock(actor, Right.COLLATERAL_INPUT) as now:
        made, firm = _draft_general(actor, now, LodgementKind.WITHDRAWAL, record), actor.participant
        if defaulters().filter(id=firm).exists() or unpaid_net_money().filter(payer=firm).exists():
            message = _("Nothing can be withdrawn while you are in default, or have failed to pay.")
            raise Refusal(Code.COLLATERAL_NEEDED, message)
        cover = covers(now.date(), firm)[firm]
        if made.stock_id and made.quantity:
            if (has := cover.stock[made.stock_id]) < made.quantity:
                message = _(
                    "You have only {quantity:,} of {stock} as general collateral.",
                    quantity=has,
                    stock=made.stock_id,
                )
                raise Refusal(Code.INSUFFICIENT_STOCK, message, field="quantity")
            cover.stock[made.stock_id] -= made.quantity
        elif made.amount:
            account = SubAccount.GENERAL_CASH, made.currency
            if (cash := cover.cash[account]) < made.amount:
                message = _(
                    "You have only {currency} {amount:,.2f} as general collateral.",
                    currency=made.currency,
                    amount=cash,
                )
                raise Refusal(Code.INVALID, message, field="amount")
            cover.cash[account] -= made.amount
        unpaid = _still_to_pay(made)
        for currency, amount in unpaid.items():
            cover.cash[SubAccount.GENERAL_CASH, currency] -= amount
        if (spare := total_of(cover_lines(firm, cover, conversion_on(now.date())))) < 0:
            message = _(
                "That would leave HKD {amount:,.2f} uncovered. See Enquire Collateral.",
                amount=-spare,
            )
            if unpaid:
                why = _("Cash that a DDI has yet to collect cannot free other collateral.")
                message = sentences(message, why)
            raise Refusal(Code.COLLATERAL_NEEDED, message)
        lodgements_book(actor, now, [made])
        return made


def positions_cover(
    *,
    actor: Actor,
    numbers: Sequence[str],
    quantity: int | None = None,
    account: int = CLEARING_ACCOUNT,
) -> list[Lodgement | Refusal]:
    """Give specific collateral: the stock for a short, or the money for a long.

    The part that it covers is not marked to market.
    """
    with market_lock(actor, Right.COLLATERAL_INPUT) as now:
        firm, today, calendar = actor.participant, now.date(), market_calendar()
        found = {each.number: each for each in coverable(actor, today).filter(pk__among=numbers)}
        stock = stock_at_hand(today, {(firm, account, each.stock_id) for each in found.values()})
        kind = account_kinds([firm]).get((firm, account))
        valuer = Valuer(today, (each.stock_id for each in found.values()))
        made: dict[str, Lodgement] = {}

        def check(position: Any) -> None:
            windows.COLLATERAL.require_open(now, calendar)
            given = _draft_cover(actor, now, position, quantity)
            shares, amount = given.quantity or 0, given.amount
            require_within_limit(
                actor, valuer.value(position.stock_id, shares, amount, position.currency)
            )
            if position.type == Side.DELIVER:
                windows.STOCK_COLLATERAL.require_open(now, calendar)
                if why := unusable(account, kind):
                    raise Refusal(Code.ACCOUNT_NOT_ALLOWED, why, field="account")
                given.account = account
                _take_stock(stock, given)
            made[position.number] = given

        outcomes = each_of(numbers, found, check)
        lodgements_book(actor, now, list(made.values()), stock)
        return [each if isinstance(each, Refusal) else made[each.number] for each in outcomes]


def specific_run(now: dt.datetime) -> int:
    """At the start of the day, use the specific collateral of due or withdrawn positions."""
    if not any_where(Lodgement, kind=LodgementKind.SPECIFIC, used_at=None):
        return 0
    return specific_use(
        now, Q(position__due__lte=now.date()) | Q(position__closed_at__isnull=False)
    )


def _still_to_pay(withdrawal: Lodgement) -> dict[str, Decimal]:
    """Return, by currency, the day's general cash that a DDI must still collect after this."""
    firm = withdrawal.participant
    by_ddi = Lodgement.objects.filter(
        participant=firm, kind=LodgementKind.DEPOSIT, payment=None, at__date=withdrawal.at.date()
    ).exclude(amount=None)
    ledger = MoneyBalance.objects.filter(participant=firm, sub_account=SubAccount.MARGIN)
    balances = defaultdict(Decimal, ledger.values_list("currency", "amount"))
    balances[withdrawal.currency] += withdrawal.amount or 0
    given = by_ddi.values_list("currency").annotate(Sum("amount"))
    return {unit: min(amount, -balances[unit]) for unit, amount in given if balances[unit] < 0}


def _draft_general(
    actor: Actor, now: dt.datetime, kind: LodgementKind, record: Record
) -> Lodgement:
    firm = Participant.objects.get(id=actor.participant)
    if not (firm.clears or firm.tsf):
        raise Refusal(Code.NOT_AVAILABLE, _("Only a clearing or TSF participant gives collateral."))
    record = record.over(layouts.COLLATERAL.defaults)
    calendar = market_calendar()
    closure = windows.COLLATERAL.closure(now, calendar)
    if record.get("stock") and not closure:
        closure = windows.STOCK_COLLATERAL.closure(now, calendar)
    record.refuse_if_closed(closure)
    require_sound([record])
    made = Lodgement(participant=firm.id, kind=kind, at=now, by=actor.username)
    if bool(record["amount"]) == bool(record["stock"] or record["quantity"]):
        raise Refusal(Code.INVALID, _("Give cash, or a stock and its quantity."), field="amount")
    if record["amount"]:
        made.amount, made.currency = record["amount"], record["currency"]
        value = in_hkd(made.amount, made.currency, rates_on(now.date()))
    else:
        _check_stock(firm, record)
        made.stock_id, made.quantity = record["stock"], record["quantity"]
        made.account = record["account"]
        valuer = Valuer(now.date(), [record["stock"]])
        value = valuer.value(record["stock"], record["quantity"], None, Currency.HKD)
    require_within_limit(actor, value)
    return made


def _check_stock(firm: Participant, record: Record) -> None:
    for name in ("stock", "quantity"):
        if not record[name]:
            record.refuse(name, Code.REQUIRED, _("Give both the stock and its quantity."))
    if counter := find_counter(record, counters([record["stock"]])):
        record.values |= {"stock": counter.domain_code_id, "market": counter.market}
        if counter.market != Market.HKMK:
            record.refuse("stock", Code.NOT_AVAILABLE, _("China Connect stock is no collateral."))
    kinds = account_kinds([firm.id])
    check_account(record, "account", kinds.get((firm.id, record["account"])))
    if (firm.id, COLLATERAL_ACCOUNT) not in kinds:
        record.refuse("stock", Code.ACCOUNT_NOT_ALLOWED, _("You have no account 20. Give cash."))
    require_sound([record])


def _draft_cover(actor: Actor, now: dt.datetime, position: Any, quantity: int | None) -> Lodgement:
    left = position.open_quantity - position.covered
    if not left or (quantity or 0) > left:
        message = _(
            "Only {left:,} of {number} are still to be covered.", left=left, number=position.number
        )
        raise Refusal(Code.INVALID, message, field="quantity")
    given = Lodgement(
        participant=actor.participant,
        kind=LodgementKind.SPECIFIC,
        position_id=position.number,
        stock_id=position.stock_id,
        quantity=quantity or left,
        at=now,
        by=actor.username,
    )
    if position.type == Side.RECEIVE:
        given.currency = position.currency
        given.amount = share(position.open_amount, quantity or left, position.open_quantity)
        if given.amount <= 0:
            message = _("You have nothing to pay for {number}.", number=position.number)
            raise Refusal(Code.INVALID, message)
    return given


def _take_stock(stock: Stock, made: Lodgement) -> None:
    source, quantity = source_of(made), made.quantity or 0
    if not stock.withdraw(source, quantity):
        raise stock_refusal(stock, source, stock.shortage(source, quantity), "quantity")
