"""Put an order into words, as a client would, and into the files that Upload Batch File takes."""

from collections.abc import Iterable

from ccass.core.language import _, dated
from ccass.core.phrases import sentences
from ccass.core.words import Payment, Side
from ccass.foundation.files.writing import to_csv
from ccass.foundation.terminal.columns import Row
from ccass.practice.world.models import TERMS
from ccass.practice.world.words import DEALS, OrderKind

_BLANK = "____"
#: By the kind of upload: the kinds of order that it carries out, and each heading's field.
FILES: dict[str, tuple[tuple[OrderKind, ...], dict[str, str]]] = {
    "si": (DEALS, {name: name for name in ("reference", *TERMS)}),
    "ati": (
        (OrderKind.MOVE,),
        {"reference": "reference", "from_account": "account"}
        | {name: name for name in ("to_account", "stock", "quantity")},
    ),
}


def ticket(order: Row) -> str:
    """Whatever the client left out shows as a gap."""
    day, kind = order["settlement_date"], order["kind"]
    words = {
        **{name: order[name] for name in ("stock", "account", "to_account", "announcement")},
        "quantity": f"{order['quantity']:,}" if order["quantity"] else _BLANK,
        "firm": order["counterparty"] or _BLANK,
        "date": dated(day) if day else _BLANK,
    }
    if kind == OrderKind.MOVE:
        return _(
            "Move {quantity} of {stock} from account {account} to {to_account} on {date}.", **words
        )
    if kind == OrderKind.ELECT:
        return _(
            "Elect scrip under {announcement} for {quantity} of {stock} in account {account}.",
            **words,
        )
    if kind == OrderKind.CANCEL:
        return _(
            "Cancel our order {number}, for {quantity} of {stock}.",
            number=order["concerns"],
            **words,
        )
    deal = _("Receive {quantity} of {stock} from {firm} into account {account} on {date}.", **words)
    if order["type"] == Side.DELIVER:
        deal = _(
            "Deliver {quantity} of {stock} to {firm} from account {account} on {date}.", **words
        )
    amount = f"{order['amount']:,.2f}" if order["amount"] else _BLANK
    money = _("It is against {currency} {amount}.", currency=order["currency"], amount=amount)
    return sentences(
        _("This replaces our order {number}.", number=order["concerns"])
        if order["concerns"]
        else "",
        deal,
        _("It is free of payment.") if order["payment"] == Payment.FOP else money,
    )


def orders_csv(upload: str, orders: Iterable[Row]) -> str:
    """The orders are written as they came, with any flaws."""
    kinds, fields = FILES[upload]
    rows = ([each[name] for name in fields.values()] for each in orders if each["kind"] in kinds)
    return to_csv(list(fields), rows)
