import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, cast

from django.db.models import BigIntegerField, Exists, OuterRef, Q, QuerySet, Subquery, Sum
from django.db.models.functions import Cast, Coalesce

from ccass.books.market.models import Security
from ccass.books.market.selectors import market_parameters, priced_securities, rates_on
from ccass.books.participants.models import Participant
from ccass.books.participants.selectors import of_participant
from ccass.books.settlement.selectors import own_positions
from ccass.core.actors import Actor
from ccass.core.amounts import ZERO
from ccass.core.margin import Returns
from ccass.core.marks import Conversion, Listed
from ccass.core.payments import MADE, PaymentStatus
from ccass.core.words import Cause, Currency
from ccass.features.risk.models import Call, Demand, Lodgement, PreferredCurrency, ScenarioReturn
from ccass.features.risk.words import OF_COLLATERAL, CallKind, LodgementKind
from ccass.foundation.db.compiled import compiled


def conversion_on(day: dt.date) -> Conversion:
    return Conversion(rates_on(day), market_parameters())


def listed_on(day: dt.date, stocks: Iterable[str]) -> dict[str, Listed]:
    others = Security.objects.filter(domain_code=OuterRef("pk")).exclude(code=OuterRef("pk"))
    found = priced_securities(day).filter(code__among=set(stocks))
    rows = found.annotate(has_counters=Exists(others)).values_list("code", *Listed._fields)
    return {row[0]: Listed(*row[1:]) for row in rows}


def specific_collateral() -> QuerySet[Lodgement]:
    """Return the specific collateral that has yet to be used, unless its CPI has lapsed."""
    unused = Lodgement.objects.filter(kind=LodgementKind.SPECIFIC, used_at=None)
    return unused.filter(Q(payment=None) | Q(payment__status__in=(*MADE, PaymentStatus.ISSUED)))


def closed_out_since(moment: str, participant: str) -> Exists:
    """Test whether a row's participant, or its clearing house, was closed out since `moment`.

    Both arguments name fields of the outer query.
    """
    house = Participant.objects.filter(id=OuterRef(OuterRef(participant))).values("clearing_house")
    theirs = Q(participant=OuterRef(participant)) | Q(participant__in=house)
    return Exists(Call.objects.filter(theirs, kind=CallKind.CLOSE_OUT, at__gte=OuterRef(moment)))


def in_force(participant: str = "") -> dict[str, tuple[Decimal, Decimal]]:
    """Return the marks and margin in HKD of each firm's last call, unless it was closed out."""
    rows = _last_calls(participant, of_all=not participant)
    return {firm: (marks or ZERO, margin or ZERO) for firm, marks, margin in rows}


@compiled
def _last_calls(firm: str, *, of_all: bool) -> QuerySet[Call, tuple[Any, ...]]:
    calls = Call.objects.filter(participant=OuterRef("id"), kind__in=OF_COLLATERAL).order_by("-pk")
    firms = Participant.objects.filter(Q() if of_all else Q(id=firm))
    last = firms.values(last=Subquery(calls.values("pk")[:1]))
    current = Call.objects.filter(~closed_out_since("at", "participant"), pk__in=last)
    return current.values_list("participant", "marks", "margin")


def preferred_currencies(participant: str = "") -> dict[str, str]:
    """Return the currency that each firm has chosen for marks and margin, which is HKD at first."""
    choices = PreferredCurrency.objects.filter(of_participant(participant)).order_by("pk")
    return defaultdict(lambda: Currency.HKD, choices.values_list("participant", "currency"))


def open_demands(participant: str = "") -> dict[str, list[Demand]]:
    found = defaultdict(list)
    demands = Demand.objects.filter(of_participant(participant), released_at=None)
    for demand in demands.order_by("pk"):
        found[demand.participant].append(demand)
    return found


def scenario_returns(stocks: Iterable[str]) -> Returns:
    """Load the stocks' margin scenarios, with a return of zero wherever a stock has none."""
    every = ScenarioReturn.objects.values_list("kind", "scenario").distinct()
    places: dict[str, dict[int, int]] = defaultdict(dict)
    for kind, scenario in every:
        places[kind][scenario] = len(places[kind])
    returns: dict[str, dict[str, list[int]]] = {kind: {} for kind in places}
    rows = ScenarioReturn.objects.filter(stock__among=set(stocks) if places else ())
    units = Cast("change", BigIntegerField())
    for kind, stock, scenario, change in rows.values_list("kind", "stock", "scenario", units):
        if stock not in returns[kind]:
            returns[kind][stock] = [0] * len(places[kind])
        returns[kind][stock][places[kind][scenario]] = change
    return returns


def coverable(actor: Actor, today: dt.date) -> QuerySet[Any]:
    """Return the firm's CNS positions that are not yet due, with how much of each is `covered`."""
    given = specific_collateral().filter(position=OuterRef("pk")).values("position")
    total = Subquery(given.annotate(total=Sum("quantity")).values("total"))
    positions = own_positions(actor, today).annotate(
        covered=Coalesce(total, 0, output_field=BigIntegerField())
    )
    return cast("QuerySet[Any]", positions.filter(kind=Cause.CNS, closed_at=None, due__gt=today))
