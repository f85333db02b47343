"""The columns of a firm's files, and the options of a rehearsal."""

import datetime as dt
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from ccass.books.accounts.layouts import HOLDING
from ccass.books.market.layouts import DATE, MONEY_CURRENCY, PRICE, SECURITY, STOCK
from ccass.core import parse
from ccass.core.amounts import ZERO
from ccass.core.language import _
from ccass.core.records import Field, Layout, flag_field
from ccass.core.refusals import Refusal
from ccass.core.rule_books.reading import PROPOSED, RECOMMENDED
from ccass.core.words import Word
from ccass.features.clearing.layouts import TERMS
from ccass.features.instructions.layouts import SI
from ccass.practice.rehearsal.words import File

MOST_TRADES = 1_000_000
REQUIRED_FILES = (File.TRADES, File.HOLDINGS)


class TradeSide(Word):
    BUY = "buy"
    SELL = "sell"


_SIDES = {
    **dict.fromkeys(("b", "bought", "purchase", "買", "買入"), TradeSide.BUY),
    **dict.fromkeys(("s", "sold", "sale", "sell short", "short sell"), TradeSide.SELL),
    **dict.fromkeys(("賣", "賣出", "沽", "沽出"), TradeSide.SELL),
}


def _when(text: str) -> dt.datetime | dt.time | dt.date:
    """Read a date and a time, or either of them alone."""
    try:
        return parse.time_or_moment(text)
    except Refusal:
        with suppress(Refusal):
            return parse.date(text)
        raise


_TRADE_DATE = Field("trade_date", _("Trade date"), parse.date, default=None)
FILES = {
    File.TRADES: Layout(
        replace(TERMS.fields["reference"], parse=parse.Text(40)),
        replace(TERMS.fields["time"], parse=_when),
        Field(
            "side",
            _("Buy or sell"),
            parse.Choice(TradeSide, _SIDES),
            required=True,
            aliases=("buy/sell", "b/s", "買賣"),
        ),
        STOCK,
        TERMS.fields["quantity"],
        TERMS.fields["price"],
        replace(_TRADE_DATE, name="date"),
        MONEY_CURRENCY,
    ),
    File.HOLDINGS: HOLDING.without("participant"),
    File.INSTRUCTIONS: Layout(
        *(
            replace(each, required=False, default=None) if name == "settlement_date" else each
            for name, each in SI.fields.items()
        ),
        Field("input_at", _("Input at"), _when, default=None, aliases=("input time",)),
        _TRADE_DATE,
    ),
    File.PRICES: Layout(STOCK, replace(DATE, required=False, default=None), PRICE.fields["price"]),
    File.SECURITIES: Layout(
        *(replace(f, required=n == "code") for n, f in SECURITY.fields.items())
    ),
}

_MINUTES = parse.Whole(0, 7200)


def _percent(text: str) -> Decimal:
    value = parse.Number(places=2, digits=3, zero=True)(text.removesuffix("%").strip() or text)
    if value > 100:
        raise parse.invalid(text, _("must be from {least:,} to {most:,}.", least=0, most=100))
    return value


class Options(NamedTuple):
    """What the analyst asks to suppose. `OPTIONS` describes each."""

    counterparties_late: int = 0
    counterparties_short: Decimal = ZERO
    own_late: int = 0
    own_short: Decimal = ZERO
    prepay: bool = False


OPTIONS = Layout(
    Field(
        "counterparties_late",
        _("Counterparties late by (minutes)"),
        _MINUTES,
        default=0,
        help=_("Each inputs its side of an SI this long after the time of yours."),
    ),
    Field(
        "counterparties_short",
        _("Counterparties short by (per cent)"),
        _percent,
        default=ZERO,
        help=_("Each lacks this much of the stock that it owes you, until the next day."),
    ),
    Field(
        "own_late",
        _("Your input late by (minutes)"),
        _MINUTES,
        default=0,
        help=_("Each of your SIs is input this much later."),
    ),
    Field(
        "own_short",
        _("Your holdings short by (per cent)"),
        _percent,
        default=ZERO,
        help=_("You start with this much less of each holding."),
    ),
    flag_field(
        "prepay",
        _("Prepay each morning"),
        _("You prepay your net CNS purchases, so that their stock can be delivered on at once."),
    ),
)
REHEARSAL = Layout(
    Field("rules", _("Rule book"), parse.Text(30), default=RECOMMENDED),
    Field("against", _("Compare with"), parse.Text(30), default=PROPOSED),
    *OPTIONS.fields.values(),
)
