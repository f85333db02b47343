"""An exercise's `figures`: named values that a seed varies, and that its file writes as `$name`."""

import ast
import operator
import random
import re
from collections.abc import Callable, Mapping
from decimal import ROUND_HALF_UP, Decimal
from functools import partial
from string import Template
from typing import Any

from ccass.core import parse
from ccass.core.records import Field, Layout
from ccass.practice.scenarios.player import attempting
from ccass.practice.scenarios.yaml_reading import MistakeError, mapping, sequence, sound

Figure = Decimal | str
#: This seed gives each figure its usual value.
USUAL = 0
#: A reader sees the values of these keys, so their figures have commas between the thousands.
_TEXTS = {"title", "brief", "hints", "debrief", "text", "mistake"}
_NAME = re.compile("[a-z][a-z0-9_]*")
#: A code with a leading zero, such as 00101, is not a number.
_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d{1,8})?")
_AFTER_A_CURRENCY = re.compile(r"\b(HK|US)\$\$?[a-z{]")
_TYPESET = str.maketrans("–−×÷", "--*/")
_LONGEST_FORMULA = 200
_TOO_LARGE = 10**15
_OPERATORS: Mapping[type, Callable[[Decimal, Decimal], Decimal]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
}
_FUNCTIONS: Mapping[str, Callable[[Decimal, Decimal], Decimal]] = {
    "min": min,
    "max": max,
    "round": lambda value, places: value.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP),
}


def _number(text: str) -> Decimal:
    if not _NUMBER.fullmatch(text):
        raise parse.invalid(text, "is not a plain number.")
    return Decimal(text)


_RANGE = Layout(
    Field("from", "The least", _number, required=True),
    Field("to", "The greatest", _number, required=True),
    Field("step", "The step", _number, default=Decimal(1)),
    Field("usual", "The usual value", _number, default=None),
)


def figures_draw(given: object, seed: int) -> dict[str, Figure]:
    """Give each figure a value, in order, so that a formula can use those above it."""
    figures: dict[str, Figure] = {}
    for name, value in mapping(given).items():
        with attempting(name):
            if not _NAME.fullmatch(name):
                raise MistakeError("Name a figure with small letters, digits and underscores.")
            # Only `random()` is promised to give the same values in every version of Python.
            chance = None if seed == USUAL else random.Random(f"{seed} {name}").random()  # noqa: S311
            if isinstance(value, str):
                figures[name] = _worked_out(value, figures)
            elif "one_of" in mapping(value):
                figures[name] = _one_of(mapping(value, ["one_of"])["one_of"], chance)
            else:
                figures[name] = _in_range(value, chance)
    return figures


def filled_in(file: Mapping[str, Any], figures: Mapping[str, Figure]) -> dict[str, Any]:
    """Put each figure in place of its `$name`. Any other dollar sign stays as it is."""
    spellings = {
        is_text: {
            name: each if isinstance(each, str) else format(each, ",f" if is_text else "f")
            for name, each in figures.items()
        }
        for is_text in (False, True)
    }
    done: dict[tuple[int, bool], Any] = {}  # An alias is filled in once, however often it is used.

    def fill(value: Any, is_text: bool) -> Any:
        if (key := (id(value), is_text)) not in done:
            if isinstance(value, dict):
                done[key] = {k: fill(each, is_text or k in _TEXTS) for k, each in value.items()}
            elif isinstance(value, list):
                done[key] = [fill(each, is_text) for each in value]
            else:
                if _AFTER_A_CURRENCY.search(value):
                    raise MistakeError('figures: Write "HKD $name", since the $ is not shown.')
                template = Template(value)
                if unknown := [name for name in template.get_identifiers() if name not in figures]:
                    raise MistakeError(f'figures: "${unknown[0]}" is used, and is not one of them.')
                done[key] = template.safe_substitute(spellings[is_text])
        return done[key]

    return dict(fill(file, False))


def _one_of(given: object, chance: float | None) -> Figure:
    choices = sequence(given)
    if not choices or not all(isinstance(each, str) for each in choices):
        raise MistakeError("List at least one plain value.")
    chosen: str = choices[int((chance or 0) * len(choices))]
    return Decimal(chosen) if all(map(_NUMBER.fullmatch, choices)) else chosen


def _in_range(given: object, chance: float | None) -> Decimal:
    record = sound(given, _RANGE).over(_RANGE.defaults)
    least, most, step = (Decimal(record[name]) for name in ("from", "to", "step"))
    if step <= 0 or most < least:
        raise MistakeError('Give a "step" above 0, and a "to" that is not below "from".')
    if chance is None:
        return least if record.get("usual") is None else Decimal(record["usual"])
    return least + step * int(chance * (int((most - least) // step) + 1))


def _worked_out(formula: str, figures: Mapping[str, Figure]) -> Decimal:
    if len(formula := " ".join(formula.translate(_TYPESET).split())) > _LONGEST_FORMULA:
        raise MistakeError(f"A formula has at most {_LONGEST_FORMULA} characters.")
    try:
        value = _value_of(ast.parse(formula, mode="eval").body, formula, figures)
    except SyntaxError:
        raise MistakeError(
            "A formula has numbers, the names of figures with no $, + - * / //, brackets, "
            "round(x, places), min(x, y) and max(x, y)."
        ) from None
    except ArithmeticError:
        raise MistakeError("It divides by 0, or cannot be rounded so.") from None
    if abs(value) >= _TOO_LARGE:
        raise MistakeError("It is too large for the books.")
    return value


def _value_of(node: ast.expr, formula: str, figures: Mapping[str, Figure]) -> Decimal:
    inner = partial(_value_of, formula=formula, figures=figures)
    match node:
        case ast.Constant():  # It is read from its text, since Python has made a float of it.
            return _number(ast.get_source_segment(formula, node) or "")
        case ast.Name(id=name):
            if not isinstance(figure := figures.get(name), Decimal):
                raise MistakeError(f'No number called "{name}" is among the figures above it.')
            return figure
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return -inner(operand)
        case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _OPERATORS:
            return _OPERATORS[type(sign)](inner(left), inner(right))
        case ast.Call(func=ast.Name(id=name), args=[one, other], keywords=[]) if name in _FUNCTIONS:
            return _FUNCTIONS[name](inner(one), inner(other))
    raise SyntaxError
