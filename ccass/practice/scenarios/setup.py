"""Make the small market that a scenario describes."""

from collections.abc import Iterable, Mapping
from typing import Any

from ccass.books.market.registers import Register
from ccass.core import parse
from ccass.core.actors import SYSTEM
from ccass.core.calendar import DAY
from ccass.core.records import Field, Layout
from ccass.core.refusals import Refusal
from ccass.core.words import BankMode
from ccass.operating.operations import registers
from ccass.operating.operations.services import market_open
from ccass.operating.rule_books.given import BookGiven, book_named, book_written
from ccass.practice.scenarios.yaml_reading import sequence, sound, texts, within
from ccass.practice.simulation.admin import COUNTERPARTIES, SI_BEHAVIOURS

_HEAD = Layout(
    Field("title", "The title", str, required=True),
    Field("start", "The start", parse.moment, required=True),
)
KEYS = (
    *_HEAD.fields,
    "rules",
    "participants",
    "securities",
    "rates",
    "holdings",
    "counterparties",
    "si_behaviours",
    "parameters",
)
_OF_FIRMS = (
    "bic",
    "tolerance",
    "bank",
    "tsf",
    "connect",
    "clearer",
    "clearing_house",
    "margin_multiplier",
    "has_leave",
    "non_exchange",
)
_NAMES = ("name", "name_zh")
_OF_STOCKS = ("isin", "currency", "lot", "market", "tsf", "tier", "mainland_code")
_RATES = {"CNY": "1.07", "USD": "7.76"}
#: The bank of each participant whose bank answers by hand.
_BANK = "K00001"


def set_up(scenario: Mapping[str, Any], rules: BookGiven | None = None) -> None:
    """Open the market under `rules`, or else under the book that the scenario names."""

    def listed(key: str, *known: str) -> list[dict[str, str]]:
        with within(key):
            return [texts(row, known) for row in sequence(scenario.get(key, []))]

    start = sound({key: scenario.get(key, "") for key in _HEAD.fields}, _HEAD)["start"]
    eve = str(start.date() - DAY)
    if chosen := rules or _book_of(scenario):
        chosen.choose()
    parameters = texts(scenario.get("parameters", {}))
    _save(registers.PARAMETERS, ({"name": k, "value": v} for k, v in parameters.items()))
    market_open(actor=SYSTEM, start=start)

    firms = listed("participants", "id", *_NAMES, *_OF_FIRMS)
    if by_hand := [firm for firm in firms if firm.get("bank", "").lower() == BankMode.MANUAL]:
        for firm in by_hand:
            firm["designated_bank"] = _BANK
        if all(firm.get("id") != _BANK for firm in firms):
            firms.append({"id": _BANK})
    _save(registers.PARTICIPANTS, ({"name": f"Participant {row.get('id')}"} | row for row in firms))

    stocks = listed("securities", "code", "price", "counter_of", *_NAMES, *_OF_STOCKS)
    prices = [
        {"stock": s.get("code", ""), "date": eve, "price": s.pop("price", "")} for s in stocks
    ]
    for stock in stocks:
        stock["domain_code"] = stock.pop("counter_of", "")
    _save(registers.SECURITIES, ({"name": f"Stock {row.get('code')}"} | row for row in stocks))
    _save(registers.PRICES, prices)

    given = {str(parse.currency(k)): v for k, v in texts(scenario.get("rates", {})).items()}
    rates = {**_RATES, **given}
    _save(registers.RATES, ({"currency": k, "date": eve, "rate": v} for k, v in rates.items()))
    _save(registers.HOLDINGS, listed("holdings", *registers.HOLDINGS.layout.fields))
    _save(COUNTERPARTIES, listed("counterparties", *COUNTERPARTIES.layout.fields))
    if behaviours := listed("si_behaviours", *SI_BEHAVIOURS.layout.fields):
        _save(SI_BEHAVIOURS, behaviours)


def _book_of(scenario: Mapping[str, Any]) -> BookGiven | None:
    """A scenario names a book that ships, or has one of its own as a block of text."""
    with within("rules"):
        given = texts({"rules": scenario.get("rules", "")})["rules"]
    if ":" in given:
        return book_written(given, "rules")
    return book_named(given) if given else None


def _save(register: Register, rows: Iterable[Mapping[str, str]]) -> None:
    records = [register.layout.read(row, row=number) for number, row in enumerate(rows, start=1)]
    try:
        register.save(actor=SYSTEM, records=records)
    except Refusal as refusal:
        faults = [Refusal(f.code, f"{register.name}: {f.located}") for f in refusal.faults]
        raise Refusal.of(faults) from None
