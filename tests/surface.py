"""The names that programs, scripts and stored data rely on, as today's code offers them.

`tests/releases` pins this with each release, and checks that it has only grown. So this file may
follow the code as it moves, but the keys that it gives may not change.
"""

import inspect
import pkgutil
import re
from argparse import _SubParsersAction
from importlib import import_module

from django.core.management import get_commands, load_command_class
from django.test import override_settings

import ccass
from ccass.books.reports.declared import REPORT_IDS
from ccass.core.actors import Right
from ccass.core.parameter_fields import PARAMETERS
from ccass.core.parameters import Parameters
from ccass.core.refusals import Code
from ccass.core.schedule import timetable
from ccass.operating.operations.registers import FILE_KINDS
from ccass.practice.exercises.catalogue import shipped
from ccass.practice.sandbox.access import sandbox_password
from ccass.practice.scenarios import expectations, setup
from ccass.practice.scenarios.steps import STEPS
from ccass.site.celery import app
from ccass.site.functions import MENU, PRACTICE
from tests.paths import ROOT

#: Reports whose past editions now read otherwise, because a wrong result was corrected.
CORRECTED_REPORTS = {"CSETF07", "CSEMP03", "CSEMP04"}
#: Stored fields, as `app.model.field`, whose values a tested migration has moved elsewhere.
DROPPED_FIELDS: set[str] = {
    f"reports.edition.{column}"
    for column in import_module("ccass.books.reports.migrations.0002_last_ids").TABLES
}
#: Tables whose rows a tested migration has put under another name.
RENAMED_TABLES = {"dividends.dividend": "dividends.announcement"}


def surface():
    """Lists of names, by kind. A pair such as `SI1 si-input` must stay together."""
    app.loader.import_default_modules()
    with override_settings(SECRET_KEY="made up"):
        derived = [sandbox_password()]
    names = {
        "commands and flags": _commands(),
        "variables": _variables(),
        "scenario steps": STEPS,
        "scenario keys": setup.KEYS,
        "scenario tables": expectations.TABLES,
        "function codes": (
            f"{code} {screen}" for h in (PRACTICE, *MENU) for code, screen in h.functions.items()
        ),
        "slot keys": (f"{slot.key} {slot.event}" for slot in timetable(Parameters())),
        "parameters": PARAMETERS.fields,
        "rights": Right,
        "refusal codes": Code,
        "reports": REPORT_IDS,
        "file columns": (f"{k} {f}" for k, kind in FILE_KINDS.items() for f in kind.layout.fields),
        "exercises": shipped(),
        "tasks": (name for name in app.tasks if name.startswith("ccass.")),
        "sandbox secrets": derived,
    }
    found = {kind: sorted(set(map(str, each))) for kind, each in names.items()}
    return found | {"services": dict(_services())}


def arguments_of(function):
    """Whether each of its arguments must be given."""
    parameters = inspect.signature(function).parameters.values()
    return {each.name: each.default is each.empty for each in parameters}


def _commands():
    for name, package in get_commands().items():
        if package.startswith("ccass."):
            parser = load_command_class(package, name).create_parser("ccass", name)
            yield from _flags(name, parser)


def _flags(command, parser):
    yield command
    for action in parser._actions:
        yield from (f"{command} {flag}" for flag in action.option_strings)
        if isinstance(action, _SubParsersAction):
            for verb, subparser in action.choices.items():
                yield from _flags(f"{command} {verb}", subparser)


def _variables():
    reading = re.compile(r"""(?:env\.\w+|environ\.get)\(\s*"([A-Z_]+)["]""")
    return (name for f in ROOT.glob("ccass/**/*.py") for name in reading.findall(f.read_text()))


def _services():
    """A service is a function that takes an `actor` by keyword."""
    for module in pkgutil.walk_packages(ccass.__path__, "ccass."):
        if ".migrations" in module.name or module.name.endswith(("__main__", ".wsgi")):
            continue
        for name, function in inspect.getmembers(import_module(module.name), inspect.isfunction):
            actor = inspect.signature(function).parameters.get("actor")
            is_its_own = function.__module__ == module.name and not name.startswith("_")
            if is_its_own and actor and actor.kind is actor.KEYWORD_ONLY:
                yield f"{module.name}:{name}", arguments_of(function)
