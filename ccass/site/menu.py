"""The frame around every page: the menu, the header's clock, and the operator's warning."""

import re
from functools import cache
from typing import Any, NamedTuple

from django.conf import settings
from django.http import HttpRequest
from django.urls import resolve, reverse
from django.utils.functional import SimpleLazyObject
from django.utils.translation import get_language

from ccass.core.actors import Actor, Right
from ccass.core.language import _
from ccass.sandbox.exercises.selectors import exercise_of
from ccass.site.gates import is_admitted
from ccass.timetable.selectors import clock_state
from ccass.timetable.trouble import Trouble, run_trouble

#: URL names by heading. An item takes its label and its right from its screen.
MENU: dict[str, tuple[str, ...]] = {
    _("Settlement Instruction"): (
        *("si-input", "si-changeable", "si-deletable", "si-pending", "si-holdable"),
        *("si-revocable", "si-list", "si-alleged"),
    ),
    _("Settlement"): ("si-deliverable", "positions"),
    _("Clearing"): ("trades", "trade-positions", "parts", "shorts", "trades-isolable", "buy-ins"),
    _("Investor Instruction"): ("isi-input", "isi-unaffirmed", "isi-list"),
    _("Transfer"): (
        *("ati-input", "sti-input", "mass-ati", "mass-sti", "deposit-input", "withdrawal-input"),
        *("conversion-input", "transfers-open", "transfers-pending", "transfers"),
    ),
    _("Upload"): ("batch-files", "uploads"),
    _("SWIFT"): ("swift-send", "swift-inbound", "swift-outbound"),
    _("Stock Accounts"): (
        *("stock-balances", "on-hold", "stock-movements", "loans"),
        *("stock-accounts", "ssa-open"),
    ),
    _("Money"): (
        *("funding", "payments", "money-balances", "money-postings", "fees", "entitlements"),
        *("prepay", "standing", "early-release"),
    ),
    _("Trading Support Facility"): (
        *("tsf-earmarking", "release-input", "releases-open", "releases-pending", "tsf-releases"),
        *("tsf-transactions", "tsf-positions", "tsf-settlements", "tsf-standing"),
    ),
    _("China Connect"): ("sellable", "adjust", "adjustments", "spsa-open"),
    _("Risk and Collateral"): (
        *("calls", "collateral", "collateral-deposit", "collateral-withdraw", "coverable"),
        "lodgements",
    ),
    _("Bank"): ("bank-answer", "bank-payments"),
    _("Reports"): ("reports", "statements"),
    _("Operator"): (
        "day",
        "exchange",
        "trade-input",
        "close-day",
        "deposits",
        "runs",
        "files",
        "audit",
    ),
    _("Money and Fails"): (
        "rejected",
        "releases",
        "awaited",
        "all-payments",
        "fails",
        "all-loans",
    ),
    _("Risk"): ("exposure", "all-calls", "demands", "defaults"),
    _("Administration"): (
        "admin:participants_participant_changelist",
        "admin:participants_user_changelist",
        "admin:market_security_changelist",
        "admin:market_broadcast_changelist",
        "admin:dividends_dividend_changelist",
        "admin:tsf_fxrate_changelist",
        "admin:simulation_counterparty_changelist",
        "admin:market_parameter_changelist",
        "admin:index",
    ),
    _("Firm"): ("users", "user-changes", "tolerance", "hidden", "events", "audit-trail"),
    _("Market"): (
        "broadcasts",
        "securities",
        "dividends",
        "tsf-rates",
        "parallel-trading",
        "participants",
        "holidays",
        "advance",
    ),
    _("User"): ("tokens", "password", "otp"),
}
_PRACTICE = {_("Practice"): ("exercise",)}
#: These are open unless the user has closed them.
_USUAL = {
    _("Practice"),
    _("Settlement Instruction"),
    _("Settlement"),
    _("Clearing"),
    _("Reports"),
    _("Operator"),
    _("Money and Fails"),
    _("Risk"),
    _("Administration"),
}
#: A menu of up to this many items is all open.
_SHORT = 24


class Item(NamedTuple):
    label: str
    url: str
    right: Right | None


class Section(NamedTuple):
    heading: str
    items: list[Item]
    is_open: bool
    is_current: bool


@cache
def _item(name: str, language: str) -> Item:
    """Kept for each language, since an admin page's label is made of translated words."""
    url = reverse(name)
    view: Any = resolve(url).func
    if hasattr(view, "view_class"):
        return Item(view.view_class.title, url, view.view_class.needs())
    if hasattr(view, "model_admin"):
        return Item(
            re.sub(
                r"\b[a-z]",
                lambda first: first[0].upper(),
                str(view.model_admin.opts.verbose_name_plural),
            ),
            url,
            Right.OPERATE,
        )
    return Item(_("All Admin Pages"), url, Right.OPERATE)


def menu(actor: Actor, path: str) -> list[Section]:
    sections, language = [], get_language()
    for heading, names in ((_PRACTICE if exercise_of(actor) else {}) | MENU).items():
        listed = (_item(name, language) for name in names)
        if items := [item for item in listed if actor.may(item.right)]:
            is_current = any(item.url == path for item in items)
            sections.append(Section(heading, items, is_current or heading in _USUAL, is_current))
    is_short = sum(len(section.items) for section in sections) <= _SHORT
    return [each._replace(is_open=True) for each in sections] if is_short else sections


def _trouble(request: HttpRequest, actor: Actor) -> Trouble | None:
    trouble = run_trouble(actor) if actor.may(Right.OPERATE) else None
    return trouble if trouble and is_admitted(request) else None


def frame(request: HttpRequest) -> dict[str, Any]:
    actor = getattr(request, "actor", None)
    if actor is None:
        return {"is_demo": settings.DEMO}
    return {
        "is_demo": settings.DEMO,
        "menu": menu(actor, request.path),
        "may": dict.fromkeys(actor.rights, True),
        "clock": SimpleLazyObject(clock_state),
        "trouble": SimpleLazyObject(lambda: _trouble(request, actor)),
    }
