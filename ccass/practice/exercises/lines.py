"""Find the line of an exercise's file at which each of its faults is."""

import re
from collections.abc import Iterable

import yaml

from ccass.core.refusals import Refusal
from ccass.foundation.files.encoding import decode

#: A fault starts with its place, such as "wrong solution 2: step 1 (si): ".
_PLACE = re.compile(
    r'(?:Unknown key "(?P<key>[^"]+)")|(?P<name>[a-z_ ]+?)(?: (?P<number>\d+))?(?: \(\w+\))?$',
    re.IGNORECASE,
)
_LISTS = {
    **{name: f"{name}s" for name in ("step", "hint", "goal", "event")},
    "solution step": "solution",
    "wrong solution": "wrong_solutions",
}


def with_lines(data: bytes, faults: Iterable[str]) -> list[str]:
    """Start each fault with its line. One that has no place in the file is left as it is."""
    try:
        root = yaml.compose(decode(data), yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError, Refusal):
        return list(faults)  # YAML's own message gives the line.
    lines = ((_line_of(root, fault), fault) for fault in faults)
    return [f"line {line}: {fault}" if line else fault for line, fault in lines]


def _line_of(node: yaml.Node | None, fault: str) -> int | None:
    line = None
    for part in re.split(": |, ", fault):
        if not (place := _PLACE.match(part)):
            continue
        name = place["key"] or place["name"].lower()
        key = _LISTS.get(name, name) if place["number"] else name
        if isinstance(node, yaml.MappingNode):
            for each, value in node.value:
                if each.value == key:
                    node, line = value, each.start_mark.line + 1
        if isinstance(node, yaml.SequenceNode) and 0 < int(place["number"] or 0) <= len(node.value):
            node = node.value[int(place["number"]) - 1]
            line = node.start_mark.line + 1
    return line
