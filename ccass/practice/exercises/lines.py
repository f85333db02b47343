"""Find the line of an exercise's file at which each of its faults is."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import yaml

from ccass.core.refusals import Refusal
from ccass.foundation.files.encoding import decode

#: A fault starts with its places, from the outside in: "wrong solution 2: step 1 (si): date: ".
_PLACE = re.compile(
    r'Unknown key "(?P<unknown>[^"]+)"|"(?P<figure>\$\w+)" is used|Row (?P<row>\d+)[,:] '
    r"|(?P<name>[\w -]+?)(?: (?P<number>\d+))?(?: \(\w+\))?: "
)
_LISTS = {
    **{name: f"{name}s" for name in ("step", "hint", "goal", "event")},
    "solution step": "solution",
    "wrong solution": "wrong_solutions",
}
#: A service names these in its own way, and a file may have either name.
_IN_A_FILE = {
    "reference": "ref",
    "settlement_date": "date",
    "from_account": "from",
    "to_account": "to",
    "prices": "securities",
    "domain_code": "counter_of",
}


class _Spot(NamedTuple):
    node: yaml.Node
    #: The line of its key, if it has one. The file as a whole has no line.
    line: int | None
    key: str = ""


def with_lines(data: bytes, faults: Iterable[str]) -> list[str]:
    """Start each fault with its line. One that has no place in the file is left as it is."""
    try:
        root = yaml.compose(decode(data), yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError, Refusal):
        return list(faults)  # YAML's own message gives the line.
    lines = ((root and _line_of(_Spot(root, None), fault), fault) for fault in faults)
    return [f"line {line}: {fault}" if line else fault for line, fault in lines]


def _line_of(root: _Spot, fault: str) -> int | None:
    """Follow the fault's places for as long as the file has them."""
    spot, rest = root, fault.removeprefix("set-up: ")
    while place := _PLACE.match(rest):
        rest = rest[place.end() :]
        if place["figure"]:
            return _first_use(root, place["figure"])
        if (inner := _follow(spot, place, rest)) is None:
            break
        spot = inner
    # A fault that names no field may still quote a value that the file has only once.
    quoted = [each for each in _within(spot) if _is_quoted(each, rest)]
    return (quoted[0] if len(quoted) == 1 else spot).line


def _follow(spot: _Spot, place: re.Match[str], rest: str) -> _Spot | None:
    if place["row"]:
        # The rows of `rates` are counted with the default ones, which the file does not have.
        return None if spot.key == "rates" else _item(spot, int(place["row"]))
    if place["number"]:
        listed = _named(spot, _LISTS.get(place["name"], ""), rest)
        return listed and _item(listed, int(place["number"]))
    return _named(spot, place["unknown"] or place["name"], rest)


def _item(spot: _Spot, number: int) -> _Spot | None:
    return dict(enumerate(_children(spot), start=1)).get(number)


def _named(spot: _Spot, name: str, rest: str) -> _Spot | None:
    """Find a key here or, if the fault leaves no doubt which it is, further in."""
    for key in (name, _IN_A_FILE.get(name)):
        if own := [each for each in _children(spot) if key and each.key == key]:
            return own[0]
    if spot.line is None:  # A part that the file lacks is not a field of the same name.
        return None
    found = [each for each in _within(spot) if name and each.key in {name, _IN_A_FILE.get(name)}]
    if quoted := [each for each in found if _is_quoted(each, rest)]:
        return quoted[0]
    return found[0] if len(found) == 1 else None


def _first_use(root: _Spot, figure: str) -> int | None:
    use = re.compile(rf"(?<!\$)\$\{{?{figure[1:]}\b")
    for each in _within(root):
        if found := use.search(text := _text(each)):
            line = each.node.start_mark.line + 1
            # Only a literal block keeps the file's own lines.
            is_literal = getattr(each.node, "style", None) == "|"
            return line + 1 + text.count("\n", 0, found.start()) if is_literal else line
    return None


def _is_quoted(spot: _Spot, message: str) -> bool:
    return message.startswith(f'"{_text(spot)}" ')


def _text(spot: _Spot) -> str:
    return str(spot.node.value) if isinstance(spot.node, yaml.ScalarNode) else ""


def _children(spot: _Spot) -> list[_Spot]:
    if isinstance(node := spot.node, yaml.MappingNode):
        return [_Spot(v, k.start_mark.line + 1, _text(_Spot(k, None))) for k, v in node.value]
    if isinstance(node, yaml.SequenceNode):
        return [_Spot(each, each.start_mark.line + 1) for each in node.value]
    return []


def _within(spot: _Spot) -> Iterator[_Spot]:
    """Yield all that is inside it, in the file's order. What an alias repeats comes only once."""
    waiting, seen = _children(spot)[::-1], set()
    while waiting:
        if (each := waiting.pop()).node not in seen:
            seen.add(each.node)
            yield each
            waiting += _children(each)[::-1]
