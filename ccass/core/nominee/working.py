"""Put in words how a line of an entitlement was worked out."""

from decimal import Decimal

from ccass.core.amounts import ZERO
from ccass.core.language import _
from ccass.core.nominee.lines import FIXED, Ground, Line
from ccass.core.nominee.terms import WITH_RIGHTS, Kind, Terms
from ccass.core.phrases import sentences


def plain(value: Decimal | None) -> str:
    """Spell a rate or a price with two decimals, or as many more as it has."""
    value = value or ZERO
    return f"{value:,.2f}" if value == round(value, 2) else f"{value.normalize():,f}"


def summary(terms: Terms) -> str:
    """Say in a sentence or two what is offered."""
    ratio = {"gives": terms.gives, "per": terms.per, "stock": terms.given_stock}
    price = {"currency": terms.currency, "price": plain(terms.price)}
    if terms.kind == Kind.DIVIDEND:
        return _dividend(terms)
    if terms.kind == Kind.BONUS:
        return _("{gives:,} of {stock} for every {per:,} held.", **ratio)
    if terms.kind == Kind.SPLIT:
        return _("{gives:,} of {stock} in place of every {per:,}.", **ratio)
    if terms.kind in WITH_RIGHTS:
        return sentences(
            _("Rights ({stock}): {gives:,} for every {per:,} held.", **ratio),
            _("Each buys a new share for {currency} {price}.", **price),
        )
    return _("{currency} {price} is offered for each share.", **price) if terms.price else ""


def working(terms: Terms, line: Line) -> str:
    figures = {"quantity": line.quantity, "gives": terms.gives, "per": terms.per}
    if line.ground in FIXED and terms.kind == Kind.MEETING:
        return _("{quantity:,} votes on each resolution", **figures)
    if line.ground == Ground.LOAN and line.stock:
        return _(
            "{quantity:,} × {gives:,} ÷ {per:,}, rounded with the rest of account 19", **figures
        )
    if line.ground == Ground.CONVERTED or (line.ground in FIXED and line.stock):
        return _("{quantity:,} × {gives:,} ÷ {per:,}, rounded down", **figures)
    if line.ground == Ground.SCRIP:
        text = _("{quantity:,} × {rate} ÷ {price}, rounded down, and the rest in cash")
        return text.format(rate=plain(terms.rate), price=plain(terms.scrip_price), **figures)
    if line.ground == Ground.EXCESS:
        # xgettext:no-python-format, since "% o" looks like a placeholder.
        text = _("{percent}% of {quantity:,}, rounded down, and the rest refunded at {price}")
        return text.format(percent=plain(terms.excess_percent), price=plain(terms.price), **figures)
    if not line.currency:
        return ""
    rate = terms.other_currencies.get(line.currency) or terms.rate or terms.price
    return _("{quantity:,} × {rate}", rate=plain(rate), **figures)


def _dividend(terms: Terms) -> str:
    scrip = _("Scrip can be elected, at {price}.", price=plain(terms.scrip_price))
    others = (
        _("{currency} {rate} can be elected.", currency=currency, rate=plain(rate))
        for currency, rate in terms.other_currencies.items()
    )
    usual = _("{currency} {rate} for each share.", currency=terms.currency, rate=plain(terms.rate))
    return sentences(usual, scrip if terms.scrip_price else "", *others)
