"""The name, meaning and spelling of each parameter."""

import datetime as dt
from collections.abc import Callable

from ccass.core import parse
from ccass.core.language import _
from ccass.core.records import Field, Layout
from ccass.core.refusals import Refusal
from ccass.core.risk_parameters import RISK_FIELDS
from ccass.core.tariff import TARIFF_FIELDS

#: By its key, each slot that has a parameter in every market, with that parameter's name and label.
_TIMES = {
    "connect_cpis": ("connect_cpi_time", _("CPIs for China Connect's net money")),
    "connect_credits": ("connect_credit_time", _("Paying China Connect's net receivers")),
    "connect_batch_1": ("connect_first_batch_time", _("The first China Connect batch run")),
    "connect_batch_3": ("connect_third_batch_time", _("The third China Connect batch run")),
    "connect_sti": ("connect_sti_time", _("The China Connect STI run")),
    "payments_1": ("payments_time", _("Same-day DDIs, DCIs and EPIs")),
    "day_start": ("day_start_time", _("Cross-day and same stock netting")),
    "netting": ("netting_time", _("Daily netting")),
    "matching_1": ("first_matching_time", _("The day's first matching run")),
    "sti_1": ("first_sti_time", _("The first STI run")),
    "sti_2": ("second_sti_time", _("The second STI run")),
    "sti_3": ("third_sti_time", _("The third STI run")),
    "day_end": ("day_end_time", _("Purging, the audit and the daily reports")),
}
TIME_PARAMETERS = {name: key for key, (name, _label) in _TIMES.items()}


def time_parameter(key: str) -> str:
    """Name the parameter by which the operator sets a slot's time."""
    return _TIMES[key][0] if key in _TIMES else f"{key}_time"


def time_of_day(text: str) -> dt.time:
    """Read a slot's time. A change of book has midnight, and the calendar's end has 23:59."""
    try:
        time = parse.time_or_moment(text)
    except Refusal:
        time = dt.time(0)
    if not isinstance(time, dt.time) or time.second or not dt.time(0) < time < dt.time(23, 59):
        raise parse.invalid(text, _("is not a time from 00:01 to 23:58, such as 17:00."))
    return time


def _setting(name: str, label: str, parser: Callable[[str], object], meaning: str) -> Field:
    return Field(name, label, parser, required=True, help=meaning)


PARAMETERS = Layout(
    _setting(
        "si_tolerance",
        _("SI money tolerance"),
        parse.Number(places=2, digits=6, zero=True),
        _("The most by which two SIs' amounts may differ, where both participants accept it."),
    ),
    _setting(
        "si_days_ahead",
        _("SI days ahead"),
        parse.Whole(0, 366),
        _("How many calendar days ahead an SI's settlement date may be."),
    ),
    _setting(
        "si_days_back",
        _("SI days back"),
        parse.Whole(0, 366),
        _("How many calendar days in the past a new SI's settlement date may be."),
    ),
    _setting(
        "idle_minutes",
        _("Idle time-out"),
        parse.Whole(1, 840),
        _("After how many idle minutes a user must give the password again."),
    ),
    _setting(
        "otp_required",
        _("One-time password required"),
        parse.flag,
        _("Y makes every user, staff too, give a one-time password after logging in."),
    ),
    _setting(
        "settlement_cycle",
        _("Settlement cycle"),
        parse.Whole(1, 5),
        _("How many settlement days after its trade date a trade is due: 2 is T+2."),
    ),
    _setting(
        "new_cycle",
        _("New settlement cycle"),
        parse.Whole(1, 5),
        _("The cycle from the trade date new_cycle_from on."),
    ),
    Field(
        "new_cycle_from",
        _("First trade date of the new cycle"),
        parse.date,
        default=None,
        help=_("The first trade date under new_cycle. If blank, the cycle does not change."),
    ),
    Field(
        "amendments_close",
        _("Trade amendments close"),
        time_of_day,
        default=None,
        help=_(
            "From this time on its trade date, a Hong Kong trade cannot be amended or cancelled. "
            "If blank, it can be until its Final Clearing Statement."
        ),
    ),
    _setting(
        "seed",
        _("Seed"),
        parse.Whole(0, 10**9),
        _("Decides ties between positions, and the simulated trades and prices."),
    ),
    _setting(
        "simulated_trades",
        _("Simulated trades a day"),
        parse.Whole(0, 100_000),
        _("How many trades are made up each trading day, with closing prices. 0 for none."),
    ),
    _setting(
        "simulated_northbound",
        _("Simulated northbound trades a day"),
        parse.Whole(0, 100_000),
        _("How many trades are made up each day in each China Connect market. 0 for none."),
    ),
    _setting(
        "desk_activity",
        _("Clients' orders a day"),
        parse.Whole(0, 200),
        _(
            "How many orders are made up each day for each firm that has users. Above 0, "
            "counterparties, HKSCC and the banks answer by themselves too."
        ),
    ),
    _setting(
        "desk_trouble",
        _("How often things go wrong"),
        parse.Whole(0, 100),
        _("The per cent of made-up orders, counterparties and answers that give trouble."),
    ),
    _setting(
        "bank_minutes",
        _("Minutes to pay a CPI"),
        parse.Whole(1, 360),
        _("How long a simulated bank that pays takes over a CPI."),
    ),
    _setting(
        "on_hold_discount",
        _("Discount on securities-on-hold"),
        parse.Number(places=2, digits=2, zero=True),
        _("Per cent off the market value of stock that is on hold."),
    ),
    _setting(
        "collateral_haircut",
        _("Haircut on early-release collateral"),
        parse.Number(places=2, digits=2, zero=True),
        _("Per cent off cash that is given as collateral."),
    ),
    _setting(
        "automatic_buy_in",
        _("Automatic buy-in"),
        parse.flag,
        _("Y buys in each notified short the next evening, unless exemption is sought."),
    ),
    _setting(
        "tsf_suspended",
        _("TSF suspended"),
        parse.flag,
        _("Y refuses new TSF trades and stock releases. FX that has been made still settles."),
    ),
    *TARIFF_FIELDS,
    *RISK_FIELDS,
    *(_setting(name, label, time_of_day, label) for name, label in _TIMES.values()),
)
