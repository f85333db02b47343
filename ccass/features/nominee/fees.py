"""Work out the dividend collection fee (21.5)."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator

from ccass.books.market.models import Security
from ccass.books.market.selectors import market_parameters, rates_on
from ccass.books.money.services.fees import Line
from ccass.books.participants.models import Participant
from ccass.core.accounts import SubAccount
from ccass.core.nominee import lines
from ccass.core.nominee.terms import Kind
from ccass.core.phrases import labelled
from ccass.core.tariff import Fee
from ccass.core.words import Market
from ccass.features.nominee.models import Announcement


def collection_fees(
    paid: Iterable[tuple[Announcement, lines.Line]], today: dt.date
) -> Iterator[Line]:
    """Yield a fee for each participant, stock and currency, on the dividends among these lines.

    It is on holdings of Hong Kong stock. Claims bear none, and Special Participants pay none.
    """
    by_stock = defaultdict(list)
    for of, line in paid:
        if of.kind == Kind.DIVIDEND:
            by_stock[of.stock_id].append(line)
    if not (by_stock and (tariff := market_parameters()).fee_dividend):
        return
    rates, local = (
        rates_on(today),
        Security.objects.filter(code__among=by_stock, market=Market.HKMK),
    )
    special = set(Participant.objects.exclude(clearing_house="").values_list("id", flat=True))
    totals = (
        (firm, stock, currency, cash)
        for stock in local.values_list("code", flat=True)
        for (firm, currency), cash in lines.collected(by_stock[stock]).items()
        if firm not in special
    )
    for firm, stock, currency, cash in sorted(totals):
        amount, working = tariff.dividend(cash, currency, rates)
        account = SubAccount.ENTITLEMENTS
        yield Line(firm, Fee.DIVIDEND, amount, labelled(stock, working), "", currency, account)
