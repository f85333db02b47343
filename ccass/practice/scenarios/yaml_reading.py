"""Read a scenario's YAML, and insist on its shapes. Every value stays text."""

import re
from collections.abc import Collection, Hashable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import yaml

from ccass.core.records import Layout, Record, require_sound
from ccass.core.refusals import Code, Refusal
from ccass.foundation.files.encoding import decode
from ccass.foundation.files.limits import MAX_SCENARIO_MEGABYTES, require_within, unreadable


class MistakeError(Exception):
    """The scenario itself is wrong, so no `refused` can excuse it."""


@contextmanager
def within(place: str) -> Iterator[None]:
    """Say where a mistake was made: on each of its lines, one for each fault."""
    try:
        yield
    except MistakeError as mistake:
        lines = str(mistake).splitlines()
        raise MistakeError("\n".join(f"{place}: {line}" for line in lines)) from None


class _Loader(yaml.BaseLoader):
    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        """YAML would keep the last of two equal keys, and so drop a check in silence."""
        mapping = super().construct_mapping(node, deep)
        if len(mapping) < len(node.value):
            raise yaml.MarkedYAMLError(problem="a key is repeated", problem_mark=node.start_mark)
        return mapping

    def construct_scalar(self, node: yaml.ScalarNode) -> str:
        """An escape can spell what no database will store."""
        text = str(super().construct_scalar(node))
        if re.search("[\0\ud800-\udfff]", text):
            raise yaml.MarkedYAMLError(
                problem="an escape is no character", problem_mark=node.start_mark
            )
        return text


def read_yaml(data: bytes) -> object:
    require_within(data, MAX_SCENARIO_MEGABYTES)
    try:
        return yaml.load(decode(data), _Loader)  # noqa: S506 - a BaseLoader builds only text
    except (yaml.YAMLError, RecursionError) as error:
        raise unreadable(f"This is not valid YAML: {' '.join(str(error).split())}") from error


def mapping(value: object, known: Collection[str] | None = None) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise MistakeError("Expected keys and values here.")
    if known is not None and (unknown := [key for key in value if key not in known]):
        raise MistakeError(f'Unknown key "{unknown[0]}". The keys are {", ".join(known)}.')
    return dict(value)


def sequence(value: object) -> list[Any]:
    if not isinstance(value, list):
        raise MistakeError("Expected a list here.")
    return value


def texts(
    value: object, known: Collection[str] | None = None, joined: Mapping[str, str] | None = None
) -> dict[str, str]:
    """A mapping of plain values. A list of them becomes one text, set apart by spaces.

    A key of `joined` has a separator of its own, and may also be a mapping of plain values.
    """
    found = {}
    for key, each in mapping(value, known).items():
        parts, separator = each if isinstance(each, list) else [each], (joined or {}).get(key)
        if separator and isinstance(each, dict):
            parts = [f"{k} {v}" if isinstance(v, str) else v for k, v in each.items()]
        if not all(isinstance(part, str) for part in parts):
            raise MistakeError(f'"{key}" takes a plain value.')
        found[key] = (separator or " ").join(parts)
    return found


def sound(value: object, layout: Layout) -> Record:
    """Fields that the player itself reads, as opposed to those that it hands to a service."""
    record = layout.read(texts(value, layout.fields))
    try:
        require_sound([record])
    except Refusal as refusal:
        raise MistakeError(str(refusal)) from None
    return record


def refusal_code(text: object) -> Code:
    if text not in list(Code):
        raise MistakeError(f'"{text}" is not a refusal code. They are {", ".join(Code)}.')
    return Code(str(text))
