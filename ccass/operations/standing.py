"""What a firm is cannot change under business that depends on it."""

from collections.abc import Sequence

from django.db.models import Q

from ccass.clearing.models import TradingDay
from ccass.clearing.selectors import standing_trades
from ccass.core.accounts import SubAccount
from ccass.core.language import _
from ccass.core.records import Record
from ccass.core.refusals import Code
from ccass.core.regions import RULES
from ccass.core.words import Cause, Region
from ccass.money.models import MoneyBalance
from ccass.participants.models import Default
from ccass.participants.selectors import participants_by_id
from ccass.settlement.models import Position


def check_standing(records: Sequence[Record]) -> None:
    """Note a fault on each participant's record that would change too much."""
    firms = participants_by_id(record.get("id") for record in records)
    known = [(record, firms[record["id"]]) for record in records if record.get("id") in firms]
    for record, firm in known:
        if firm.connect and record.get("connect") is False and _has_open(firm.id, Region.MAINLAND):
            message = _("It has China Connect trades, positions or money still to settle.")
            record.refuse("connect", Code.IN_USE, message)
        house = record.values.get("clearing_house", firm.clearing_house)
        if bool(house) != bool(firm.clearing_house) and _has_open(firm.id, Region.HONG_KONG):
            message = _(
                "It has trades, positions or called cash in the currency that this decides."
            )
            record.refuse("clearing_house", Code.IN_USE, message)
        if firm.suspended and record.get("suspended") is False:
            declared = Default.objects.filter(ended_at=None)
            if declared.filter(participant__in=(firm.id, firm.clearing_house)).exists():
                message = _("It is in default. Withdraw the declaration, or close it out.")
                record.refuse("suspended", Code.IN_USE, message)


def _has_open(firm: str, region: Region) -> bool:
    positions = Position.objects.filter(kind=Cause.CNS, market__in=region.markets, closed_at=None)
    days = TradingDay.objects.filter(market__in=region.markets, netted=False)
    trades = standing_trades().filter(market__in=region.markets, date__in=days.values("date"))
    account = SubAccount.CALLED_CASH if region is Region.HONG_KONG else RULES[region].settlement
    return (
        positions.filter(Q(deliverer=firm) | Q(receiver=firm)).exists()
        or trades.filter(Q(buy_clearer=firm) | Q(sell_clearer=firm)).exists()
        or MoneyBalance.objects.filter(participant=firm, sub_account=account)
        .exclude(amount=0)
        .exists()
    )
