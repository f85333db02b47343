"""Start a sandbox's market again, from a scenario's set-up."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from importlib.resources import files

from django.apps import apps
from django.conf import settings
from django.core.cache import cache
from django.db import connection
from django.utils import translation

from ccass.books.market.selectors import market_clock
from ccass.books.market.services.initial_rows import create_initial_rows
from ccass.books.market.services.lock import clock_reread, market_lock
from ccass.books.participants.models import Participant, Token, User
from ccass.core.actors import SYSTEM, Actor, Right
from ccass.core.language import _
from ccass.core.refusals import Code, Refusal
from ccass.foundation.db import guards, sql, versions
from ccass.foundation.journal.services import journal
from ccass.operating.operations import registers
from ccass.operating.rule_books.given import BookGiven
from ccass.practice.scenarios import setup
from ccass.practice.scenarios.player import step_take
from ccass.practice.scenarios.yaml_reading import MistakeError, mapping, read_yaml, sequence


def sandbox_reset(
    *, actor: Actor, scenario: bytes = b"", rules: BookGiven | None = None, steps: bool = False
) -> None:
    """Empty the sandbox, load a set-up and, with `steps`, play its steps, whole or not at all.

    Users, tokens and their firms stay. The rule book is `rules`, or else the set-up's own, or else
    the one with which the sandbox is served.
    """
    actor.require(Right.OPERATE)
    if not settings.SANDBOX:
        message = _("Only a market started by `ccass sandbox` can be reset.")
        raise Refusal(Code.NOT_AVAILABLE, message)
    with _faults_of_scenario():
        text = scenario or files(__package__).joinpath("standard.yaml").read_bytes()
        parts = mapping(read_yaml(text), (*setup.KEYS, "steps"))
    with translation.override("en") if steps else nullcontext(), market_emptied() as names:
        with _faults_of_scenario():
            setup.set_up(parts, rules or (None if parts.get("rules") else settings.SANDBOX_RULES))
        missing = sorted(names.keys() - set(Participant.objects.values_list("id", flat=True)))
        firms = [registers.PARTICIPANTS.layout.make(id=firm, name=names[firm]) for firm in missing]
        registers.PARTICIPANTS.save(actor=SYSTEM, records=firms)
        with _faults_of_scenario():
            for number, step in enumerate(
                sequence(parts.get("steps", [])) if steps else (), start=1
            ):
                if failures := step_take(f"step {number}", step):
                    raise MistakeError("\n".join(failures))
        journal(actor, market_clock().read().now, "sandbox", "reset", {"": {}})


@contextmanager
def market_emptied() -> Iterator[dict[str, str]]:
    """Discard all but users and tokens, in one transaction with whatever then fills the market.

    It yields the names of those users' firms, by ID. They must all be admitted again.
    """
    with market_lock(SYSTEM, Right.OPERATE), clock_reread():
        names = dict(Participant.objects.exclude(users=None).values_list("id", "name"))
        with guards.lifted():
            sql.execute(*(f"DELETE FROM {table}" for table in _tables()))  # noqa: S608 - our own names
        create_initial_rows()
        yield names
    cache.clear()


def _tables() -> Iterator[str]:
    for model in apps.get_models():
        if (
            model.__module__.startswith("ccass.")
            and model not in {User, Token}
            and versions.is_stored(model)
        ):
            yield connection.ops.quote_name(model._meta.db_table)


@contextmanager
def _faults_of_scenario() -> Iterator[None]:
    try:
        yield
    except MistakeError as mistake:
        raise Refusal(Code.INVALID, str(mistake), field="scenario") from None
    except Refusal as refusal:
        faults = [Refusal(f.code, f.located, field="scenario") for f in refusal.faults]
        raise Refusal.of(faults) from None
