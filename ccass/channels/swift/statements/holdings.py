"""Write the lines of an MT535."""

from collections import defaultdict
from collections.abc import Sequence

from ccass.books.accounts.models import Balance, Hold, Reservation
from ccass.books.accounts.selectors import of_balance
from ccass.channels.swift import writing
from ccass.channels.swift.statements.pages import Line
from ccass.channels.swift.writing import sequence, units


def holding_lines(firm: str) -> dict[int, list[Line]]:
    """By account, give each stock's balance, and how much of it is free to leave."""
    held = Balance.objects.filter(participant=firm, quantity__gt=0).order_by("stock")
    rows = held.annotate(tied=of_balance(Hold) + of_balance(Reservation))
    lines = defaultdict(list)
    for account, stock, isin, quantity, tied in rows.values_list(
        "account", "stock", "stock__isin", "quantity", "tied"
    ):
        fields = sequence(
            "FIN",
            *writing.security(stock, isin),
            f":93B::AGGR//{units(quantity)}",
            f":93B::AVAI//{units(quantity - tied)}",
            f":93B::NAVL//{units(tied)}",
        )
        lines[account].append(Line(fields))
    return lines


def holdings_page(lines: Sequence[Line]) -> list[str]:
    return sequence("SUBSAFE", *(field for line in lines for field in line.fields)) if lines else []
