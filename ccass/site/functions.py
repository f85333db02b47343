"""The terminal's functions, under the menu's headings, each with a code to go to it by."""

import re
from functools import cache
from typing import Any, NamedTuple

from django.urls import resolve, reverse
from django.utils import translation

from ccass.core.actors import Right
from ccass.core.language import _


class Heading(NamedTuple):
    #: With its place, this makes a function's code. So a new function goes last.
    letters: str
    label: str
    #: The names of its screens' URLs.
    screens: str
    #: Whether it is open unless the user has closed it.
    is_usual: bool = False

    @property
    def functions(self) -> dict[str, str]:
        """The names of their URLs, by code."""
        return {f"{self.letters}{n}": name for n, name in enumerate(self.screens.split(), 1)}


PRACTICE = Heading("EX", _("Practice"), "exercise", is_usual=True)
MENU = (
    Heading(
        "SI",
        _("Settlement Instruction"),
        "si-input si-changeable si-deletable si-pending si-holdable "
        "si-revocable si-list si-alleged",
        is_usual=True,
    ),
    Heading("SE", _("Settlement"), "si-deliverable positions forecast", is_usual=True),
    Heading(
        "CL",
        _("Clearing"),
        "trades trade-positions parts shorts trades-isolable buy-ins",
        is_usual=True,
    ),
    Heading("IN", _("Investor Instruction"), "isi-input isi-unaffirmed isi-list"),
    Heading(
        "TR",
        _("Transfer"),
        "ati-input sti-input mass-ati mass-sti deposit-input withdrawal-input conversion-input "
        "transfers-open transfers-pending transfers",
    ),
    Heading("UP", _("Upload"), "batch-files uploads"),
    Heading("SW", "SWIFT", "swift-send swift-inbound swift-outbound"),
    Heading(
        "AC",
        _("Stock Accounts"),
        "stock-balances on-hold stock-movements loans stock-accounts ssa-open",
    ),
    Heading(
        "MO",
        _("Money"),
        "funding payments money-balances money-postings fees entitlements prepay standing "
        "early-release",
    ),
    Heading(
        "TS",
        _("Trading Support Facility"),
        "tsf-earmarking release-input releases-open releases-pending tsf-releases "
        "tsf-transactions tsf-positions tsf-settlements tsf-standing",
    ),
    Heading("CC", _("China Connect"), "sellable adjust adjustments spsa-open"),
    Heading(
        "RC",
        _("Risk and Collateral"),
        "calls collateral collateral-deposit collateral-withdraw coverable lodgements",
    ),
    Heading("BK", _("Bank"), "bank-answer bank-payments"),
    Heading("RE", _("Reports"), "reports statements", is_usual=True),
    Heading(
        "OP",
        _("Operator"),
        "day exchange trade-input close-day deposits runs files audit",
        is_usual=True,
    ),
    Heading(
        "MF",
        _("Money and Fails"),
        "rejected releases awaited all-payments fails all-loans",
        is_usual=True,
    ),
    Heading("RI", _("Risk"), "exposure all-calls demands defaults", is_usual=True),
    Heading(
        "AD",
        _("Administration"),
        "admin:participants_participant_changelist admin:participants_user_changelist "
        "admin:market_security_changelist admin:market_broadcast_changelist "
        "admin:dividends_dividend_changelist admin:tsf_fxrate_changelist "
        "admin:simulation_counterparty_changelist admin:market_parameter_changelist admin:index",
        is_usual=True,
    ),
    Heading("FI", _("Firm"), "users user-changes tolerance hidden events audit-trail"),
    Heading(
        "MA",
        _("Market"),
        "broadcasts securities dividends tsf-rates parallel-trading participants holidays advance",
    ),
    Heading("US", _("User"), "tokens password otp presets"),
)


class Function(NamedTuple):
    code: str
    label: str
    url: str
    right: Right | None


@cache
def functions_under(heading: Heading, language: str) -> list[Function]:
    """Each takes its label and its right from its screen."""
    with translation.override(language):
        return [_function(code, reverse(name)) for code, name in heading.functions.items()]


def _function(code: str, url: str) -> Function:
    view: Any = resolve(url).func
    if hasattr(view, "view_class"):
        return Function(code, str(view.view_class.title), url, view.view_class.needs())
    label = str(_("All Admin Pages"))
    if hasattr(view, "model_admin"):
        plural = str(view.model_admin.opts.verbose_name_plural)
        label = re.sub(r"\b[a-z]", lambda first: first[0].upper(), plural)
    return Function(code, label, url, Right.OPERATE)
