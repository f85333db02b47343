"""Read a rule book, which gives only what differs from the book that it extends."""

import datetime as dt
import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cache, lru_cache
from importlib.resources import files

from ccass.core import parse
from ccass.core.checks import Check
from ccass.core.events import STI_RUNS, Event, Slot
from ccass.core.language import _
from ccass.core.parameter_fields import PARAMETERS, TIME_PARAMETERS, time_of_day, time_parameter
from ccass.core.rule_books import book as books
from ccass.core.rule_books.book import RuleBook, WindowRule
from ccass.core.rule_books.nodes import Node, fault_at
from ccass.core.words import Region

ORIGINAL = "original"
#: These ship with the product. Each but the first extends one that comes before it.
SHIPPED = (ORIGINAL, "2026", "t1")
#: The demo runs on this book, and `init` offers it.
RECOMMENDED = SHIPPED[1]
#: A rehearsal compares that with this book, unless it is told otherwise.
PROPOSED = SHIPPED[2]

_KEYS = ("name", "extends", "timetable", "windows", "parameters", "waives", "applies")
_NAME = re.compile(r"[\w. -]{1,30}")
#: The log of runs keeps keys that start with `banks` or `rule_book` for its own use.
_SLOT_KEY = re.compile(r"(?!banks|rule_book)[a-z][a-z0-9_]{0,19}")
#: A book may add slots for these events. The others happen a fixed number of times a day.
_ADDABLE = {
    Region.HONG_KONG: (
        *(Event.MATCHING, Event.BATCH, *sorted(STI_RUNS)),
        *(Event.DE_EARMARKING, Event.TSF_STATEMENT),
    ),
    Region.MAINLAND: (Event.MATCHING, Event.CUT_OFF, Event.SECURITY_DEPOSIT),
}
_REGIONS = {"hong_kong": Region.HONG_KONG, "connect": Region.MAINLAND}
_NOTHING = RuleBook("", {}, {}, {}, frozenset())


def shipped_text(name: str) -> str:
    return files(__package__).joinpath(f"{name}.yaml").read_text("utf-8")


@cache
def shipped(name: str) -> RuleBook:
    given = Node.of(shipped_text(name), name).entries(_KEYS)
    base = shipped(given["extends"].text) if "extends" in given else _NOTHING
    return _extended(base, name, given, reports=None)


@lru_cache(maxsize=4)
def stored(name: str, text: str) -> RuleBook:
    """Read a book that a market has adopted, without checking it again. A shipped one has no text.

    So whatever a later release adds to the books, the market goes on.
    """
    if not text:
        return shipped(name)
    given = Node.of(text, name).entries(_KEYS)
    return _extended(_base(given), name, given, reports=None)


def read_book(text: str, file: str, reports: Collection[str]) -> RuleBook:
    """Read and check a user's book. `reports` are the IDs that its slots may name."""
    given = Node.of(text, file).entries(_KEYS)
    name = given["name"].text if "name" in given else file.rpartition(".")[0] or file
    if not _NAME.fullmatch(name) or name.lower() in SHIPPED:
        cause = _("Give it a name of its own, of up to 30 letters and digits, as in: name: ours")
        raise given["name"].fault(cause) if "name" in given else fault_at(file, 1, cause)
    book = _extended(_base(given), name, given, reports)
    timetable = books.timetable_of(book, {})
    for names, message in books.disorders(book, timetable, books.hours_of(book, timetable, {})):
        places = _places(given)
        at_fault = next((places[each] for each in names if each in places), None)
        raise at_fault.fault(message) if at_fault else fault_at(file, 1, message)
    return book


def _base(given: Mapping[str, Node]) -> RuleBook:
    return shipped(given["extends"].one_of(SHIPPED) if "extends" in given else ORIGINAL)


def _part(
    given: Mapping[str, Node], key: str, known: Collection[str] | None = None
) -> dict[str, Node]:
    return given[key].entries(known) if key in given else {}


def _places(given: Mapping[str, Node]) -> dict[str, Node]:
    """Find where a book gives each time, by the name of that time's parameter."""
    places = {time_parameter(key): node for key, node in _part(given, "timetable").items()}
    for key, node in _part(given, "windows").items():
        places |= {books.hours_parameter(key, region): node for region in Region}
    return places


def _extended(
    base: RuleBook, name: str, given: Mapping[str, Node], reports: Collection[str] | None
) -> RuleBook:
    slots = _slots(base, _part(given, "timetable"), reports)
    windows = dict(base.windows)
    for key, node in _part(given, "windows", {each[0] for each in base.windows} or None).items():
        windows |= _window(base, key, node, slots)
    defaults = dict(base.defaults)
    names = [each for each in PARAMETERS.fields if each not in TIME_PARAMETERS]
    for key, node in _part(given, "parameters", names).items():
        node.read(parse.Text(100))
        node.read(PARAMETERS.fields[key].read)
        defaults[key] = node.text
    waived = (base.waived - _checks(given, "applies")) | _checks(given, "waives")
    return RuleBook(name, slots, windows, defaults, waived)


def _checks(given: Mapping[str, Node], key: str) -> frozenset[Check]:
    named = given[key].some_of([*map(str, Check), "all"]) if key in given else ()
    return frozenset(Check if "all" in named else map(Check, named))


def _slots(
    base: RuleBook, given: Mapping[str, Node], reports: Collection[str] | None
) -> dict[str, Slot]:
    slots, keys = dict(base.slots), [*base.slots, *given]
    for key, node in given.items():
        terms = {"time": node}
        if node.is_mapping:
            terms = node.entries(("time", "event", "reports", "after"))
        slot = slots.get(key) or _new_slot(base, key, node, terms)
        if "event" in terms and key in base.slots:
            allowed = sorted(STI_RUNS) if slot.event in STI_RUNS else [slot.event]
            slot = replace(slot, event=Event(terms["event"].one_of(allowed)))
        if "time" in terms:
            slot = _timed(slot, terms["time"], slots)
        if "reports" in terms:
            named = terms["reports"].text.upper().replace(",", " ").split()
            slot = replace(slot, reports=terms["reports"].some_of(reports or named))
        if "after" in terms:
            slot = replace(slot, after=(*slot.after, *terms["after"].some_of(keys)))
        slots[key] = slot
    return slots


def _new_slot(base: RuleBook, key: str, node: Node, terms: Mapping[str, Node]) -> Slot:
    if not {"time", "event"} <= terms.keys():
        cause = _("{slot} is no slot of that book. A new one needs a time and an event.")
        raise node.fault(cause.format(slot=ascii(key[:40])[1:-1]))
    taken = {*PARAMETERS.fields, *map(time_parameter, base.slots)}
    if base.slots and (not _SLOT_KEY.fullmatch(key) or time_parameter(key) in taken):
        raise node.fault(_("Give the slot another key, of up to 20 letters and digits."))
    region = Region.MAINLAND if key.startswith("connect_") else Region.HONG_KONG
    event = Event(terms["event"].one_of(_ADDABLE[region] if base.slots else list(Event)))
    return Slot(key, dt.time(), event, (), region)


def _timed(slot: Slot, time: Node, slots: Mapping[str, Slot]) -> Slot:
    """Give a slot its time, or tie it to the slot whose key is given in place of one."""
    other = slots.get(time.text.lower())
    if not other or other.tied_to or other.key == slot.key or slot.key in TIME_PARAMETERS.values():
        return replace(slot, time=time.read(time_of_day), tied_to="")
    return replace(slot, time=other.time, tied_to=other.key)


def _window(
    base: RuleBook, key: str, node: Node, slots: Collection[str]
) -> dict[tuple[str, Region], WindowRule]:
    """Read a window's hours. Only the first book says where it opens, and by when it must close."""
    known = [name for name, region in _REGIONS.items() if (key, region) in base.windows]
    terms = node.entries(known or (*_REGIONS, "closes_by")) if node.is_mapping else {known[0]: node}
    limits = terms.pop("closes_by").some_of(slots) if "closes_by" in terms else ()
    rules = {}
    for name, hours in terms.items():
        region, sessions = _REGIONS[name], hours.read(lambda t: books.read_sessions(t, slots))
        own = [each for each in limits if each.startswith("connect_") == (name == "connect")]
        usual = base.windows.get((key, region)) or WindowRule((), "".join(own))
        rules[key, region] = usual._replace(sessions=sessions)
    return rules
