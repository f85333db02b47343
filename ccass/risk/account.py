"""A participant's collateral account, as its screen and its route show it."""

import datetime as dt

from ccass.accounts.models import Hold
from ccass.core.accounts import HELD_CASH, HoldKind, SubAccount
from ccass.core.language import _
from ccass.core.words import Currency
from ccass.core.working import Heading, Working
from ccass.risk.cover import covers, standing_of, total_of
from ccass.risk.selectors import conversion_on

_APART = [
    each for each in HELD_CASH if each not in {SubAccount.CALLED_CASH, SubAccount.GENERAL_CASH}
]


def collateral_account(participant: str, today: dt.date) -> list[Working]:
    cover = covers(today, participant)[participant]
    lines = standing_of(participant, cover, conversion_on(today))
    spare = total_of(lines)
    told = _("Not covered: the next call collects it") if spare < 0 else _("Spare")
    apart = [
        Working(Heading.APART, SubAccount(account).label, currency, amount)
        for (account, currency), amount in sorted(cover.cash.items())
        if account in _APART
    ]
    pledged = Hold.objects.filter(participant=participant, kind=HoldKind.SPECIFIC, quantity__gt=0)
    apart += (
        Working(Heading.APART, HoldKind.SPECIFIC.label, "", stock=stock, quantity=quantity)
        for stock, quantity in pledged.order_by("stock").values_list("stock", "quantity")
    )
    return [*lines, Working(Heading.RESULT, told, Currency.HKD, spare), *apart]
