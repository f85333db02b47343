"""What the operator can set. Each default is an assumption that no public source settles."""

import datetime as dt
from dataclasses import dataclass
from decimal import Decimal

from ccass.core import parse
from ccass.core.records import Field, Layout


@dataclass(frozen=True)
class Parameters:
    si_tolerance: Decimal = Decimal("20.00")
    si_days_ahead: int = 10
    first_matching_time: dt.time = dt.time(9, 15)
    day_end_time: dt.time = dt.time(21, 30)


PARAMETERS = Layout(
    Field(
        "si_tolerance",
        "SI money tolerance",
        parse.Number(places=2, digits=6, zero=True),
        required=True,
        help="The most by which two SIs' amounts may differ, where both participants accept it.",
    ),
    Field(
        "si_days_ahead",
        "SI days ahead",
        parse.Whole(0, 366),
        required=True,
        help="How many calendar days ahead an SI's settlement date may be.",
    ),
    # The bounds on each time keep the day's events in their order.
    Field(
        "first_matching_time",
        "First SI matching",
        parse.TimeOfDay("08:00", "09:59"),
        required=True,
        help="When the day's first matching run starts, from 08:00 to 09:59.",
    ),
    Field(
        "day_end_time",
        "Day end",
        parse.TimeOfDay("21:21", "23:58"),
        required=True,
        help="When the books are audited and the daily reports made, from 21:21 to 23:58.",
    ),
)
