"""The rules in force: a rule book, and whatever the operator has set over it."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

from ccass.core.calendar import at
from ccass.core.checks import Check
from ccass.core.events import Slot
from ccass.core.hours import Hours
from ccass.core.parameter_fields import PARAMETERS, TIME_PARAMETERS
from ccass.core.records import as_text
from ccass.core.risk_parameters import RiskRates
from ccass.core.rule_books.book import RuleBook, hours_of, timetable_of
from ccass.core.rule_books.reading import ORIGINAL, shipped
from ccass.core.tariff import Tariff


@dataclass(frozen=True)
class Parameters(Tariff, RiskRates):
    """The defaults are those of the book `original`. Use `parameters_under` for any other."""

    book: RuleBook = field(default_factory=lambda: shipped(ORIGINAL))
    #: What the operator has set, as text by name. It includes times that have no field here.
    settings: tuple[tuple[str, str], ...] = ()
    #: The first day of the book that has been adopted next, and the parameters from that day.
    coming: "tuple[dt.date, Parameters] | None" = None

    si_tolerance: Decimal = Decimal("20.00")
    si_days_ahead: int = 10
    first_matching_time: dt.time = dt.time(9, 15)
    first_sti_time: dt.time = dt.time(10, 15)
    second_sti_time: dt.time = dt.time(11, 45)
    third_sti_time: dt.time = dt.time(13, 45)
    idle_minutes: int = 30
    otp_required: bool = False
    day_end_time: dt.time = dt.time(21, 30)
    day_start_time: dt.time = dt.time(7)
    netting_time: dt.time = dt.time(18)
    settlement_cycle: int = 2
    new_cycle: int = 1
    new_cycle_from: dt.date | None = None
    amendments_close: dt.time | None = None
    seed: int = 1
    simulated_trades: int = 0
    payments_time: dt.time = dt.time(16, 5)
    bank_minutes: int = 15
    on_hold_discount: Decimal = Decimal(10)
    collateral_haircut: Decimal = Decimal(3)
    automatic_buy_in: bool = False
    tsf_suspended: bool = False
    simulated_northbound: int = 0
    connect_cpi_time: dt.time = dt.time(9, 30)
    connect_credit_time: dt.time = dt.time(12, 30)
    connect_first_batch_time: dt.time = dt.time(16, 45)
    connect_third_batch_time: dt.time = dt.time(18, 15)
    connect_sti_time: dt.time = dt.time(19, 15)
    si_days_back: int = 0
    desk_activity: int = 0
    desk_trouble: int = 15

    def cycle_of(self, trade_date: dt.date) -> int:
        is_new = self.new_cycle_from is not None and trade_date >= self.new_cycle_from
        return self.new_cycle if is_new else self.settlement_cycle

    def earliest_si_date(self, today: dt.date) -> dt.date:
        """Return the earliest settlement date that an SI can be given today (12.1.2 c)."""
        return today - dt.timedelta(days=self.si_days_back)

    def applies(self, check: Check) -> bool:
        return check not in self.book.waived

    def on(self, day: dt.date) -> "Parameters":
        """Return the parameters of today or of a later day."""
        return self.coming[1] if self.coming and day >= self.coming[0] else self

    def moment(self, key: str, day: dt.date) -> dt.datetime:
        """Return when the slot with that key runs, today or on a later day."""
        return at(day, self.on(day).hours.times[key])

    @cached_property
    def timetable(self) -> tuple[Slot, ...]:
        named = {name: as_text(getattr(self, name)) for name in TIME_PARAMETERS}
        return timetable_of(self.book, dict(self.settings) | named)

    @cached_property
    def hours(self) -> Hours:
        return hours_of(self.book, self.timetable, dict(self.settings))


def parameters_under(book: RuleBook, settings: Mapping[str, str] | None = None) -> Parameters:
    """Return a book's parameters, overridden by the operator's `settings`."""
    given = dict(settings or {})
    times = {name: as_text(book.slots[key].time) for name, key in TIME_PARAMETERS.items()}
    texts = {**book.defaults, **times, **given}
    record = PARAMETERS.read({k: texts[k] for k in PARAMETERS.fields if k in texts}, partial=True)
    return Parameters(**record.values, book=book, settings=tuple(given.items()))
