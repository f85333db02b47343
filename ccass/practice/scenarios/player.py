"""Play a scenario in the present database, which must be an empty market."""

from collections.abc import Iterator
from contextlib import contextmanager

from ccass.books.market.models import Alert
from ccass.books.market.words import AlertKind
from ccass.books.reports.services import current_last_ids
from ccass.core.actors import SYSTEM
from ccass.core.refusals import Refusal
from ccass.operating.operations.services import books_audit
from ccass.operating.rule_books.given import BookGiven
from ccass.practice.scenarios import expectations, setup, yaml_reading
from ccass.practice.scenarios.steps import STEPS


def play(data: bytes, rules: BookGiven | None = None) -> list[str]:
    """What went otherwise than the scenario says; nothing if it passed.

    A failed expectation lets it go on. A step that cannot be taken ends it.
    """
    failures: list[str] = []
    try:
        with attempting("set-up"):
            scenario = yaml_reading.mapping(yaml_reading.read_yaml(data), (*setup.KEYS, "steps"))
            steps = yaml_reading.sequence(scenario.get("steps", []))
            setup.set_up(scenario, rules)
        for number, step in enumerate(steps, start=1):
            failures += step_take(f"step {number}", step)
    except yaml_reading.MistakeError as mistake:
        return [*failures, *str(mistake).splitlines()]
    return [*failures, *audit_faults()]


@contextmanager
def attempting(place: str) -> Iterator[None]:
    """A refusal that the file did not ask for is a mistake in the file."""
    with yaml_reading.within(place):
        try:
            yield
        except Refusal as refusal:
            faults = (f"{each.located} ({each.code})" for each in refusal.faults)
            raise yaml_reading.MistakeError("\n".join(faults)) from None


def step_read(step: object) -> tuple[str, object]:
    named = yaml_reading.mapping(step, (*STEPS, "expect"))
    if len(named) != 1:
        raise yaml_reading.MistakeError("A step is one key. Start each with a dash.")
    return named.popitem()


def step_take(place: str, step: object) -> list[str]:
    """The expectations that it does not meet."""
    with yaml_reading.within(place):
        name, value = step_read(step)
    with attempting(place := f"{place} ({name})"):
        return [f"{place}: {failure}" for failure in _take(name, value)]


def audit_faults() -> list[str]:
    """List what the whole audit finds now, or else what the audit of a day end found."""
    faults = [fault for finding in books_audit(actor=SYSTEM) for fault in finding.faults]
    earlier = Alert.objects.filter(kind=AlertKind.AUDIT_FAILED).values_list("text", flat=True)
    return [f"audit: {fault}" for fault in faults or earlier]


def _take(name: str, value: object) -> Iterator[str]:
    if name == "expect":
        yield from expectations.differences(expectations.read(value))
    elif isinstance(value, dict) and "refused" in value:
        yield from _be_refused(name, value)
    else:
        STEPS[name](value)


def _be_refused(name: str, value: object) -> Iterator[str]:
    fields = yaml_reading.mapping(value)
    wanted = yaml_reading.refusal_code(fields.pop("refused"))
    before = current_last_ids()
    try:
        STEPS[name](fields)
    except Refusal as refusal:
        if refusal.code is not wanted:
            yield f"refusal expected {wanted}, actual {refusal.code}: {refusal.message}"
        if before != current_last_ids():
            yield "it was refused, but it changed something"
    else:
        yield f"refusal expected {wanted}, actual none"
