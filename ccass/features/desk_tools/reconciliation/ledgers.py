"""Read a firm's stock and money from CCASS's ledgers, as they were at a moment."""

import datetime as dt
from collections import Counter
from decimal import Decimal

from django.db.models import Q, Sum

from ccass.books.accounts.models import Movement
from ccass.books.accounts.selectors import ledger_totals
from ccass.books.money.models import Posting

#: A holding is an account and a stock. A money balance is a sub-account and a currency.
Holding = tuple[int, str]
MoneyAccount = tuple[str, str]


def stock_at(firm: str, moment: dt.datetime) -> Counter[Holding]:
    totals = ledger_totals(participant=firm, mark=_last_id(Movement, moment))
    return Counter({(account, stock): n for (_firm, account, stock), n in totals.items() if n})


def money_at(firm: str, moment: dt.datetime) -> dict[MoneyAccount, Decimal]:
    """A positive balance is owed to the firm."""
    last, totals = _last_id(Posting, moment), Counter[MoneyAccount]()
    for side, sign in (("payee", 1), ("payer", -1)):
        own = Posting.objects.filter(Q((side, firm)), pk__lte=last)
        for account, currency, total in own.values_list(f"{side}_account", "currency").annotate(
            Sum("amount")
        ):
            totals[account, currency] += sign * total
    return {account: Decimal(total) for account, total in totals.items() if total}


def _last_id(ledger: type[Movement | Posting], moment: dt.datetime) -> int:
    """Rows up to one id are a true state of a ledger, whatever is written meanwhile."""
    rows = ledger.objects.filter(at__lte=moment).order_by("-pk")
    return rows.values_list("pk", flat=True).first() or 0
