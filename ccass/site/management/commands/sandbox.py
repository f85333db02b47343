import json
import time
from argparse import SUPPRESS, ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandError

from ccass.books.market.selectors import market_clock, market_parameters
from ccass.books.market.services.clock import clock_advance, clock_set_speed
from ccass.core.actors import SYSTEM
from ccass.core.records import require_sound
from ccass.foundation.db.setup import migrate_if_needed
from ccass.operating.timetable.layouts import ADVANCE, SPEED
from ccass.operating.timetable.runner import run_due
from ccass.practice.sandbox.access import sandbox_password, tokens_provide
from ccass.practice.sandbox.faults import FAULT, fault_add
from ccass.practice.sandbox.resetting import sandbox_reset
from ccass.practice.sandbox.words import FaultKind
from ccass.site.management.base import MarketCommand, add_rules, progress, read_file, rules_given
from ccass.site.management.rewinding import keep_or_rewind
from ccass.site.management.serving import add_address, address_of, listen, serve


class Command(MarketCommand):
    help = "Serve a market for a program's tests, in a database of its own; or control it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_address(parser)
        parser.add_argument(
            "--json", action="store_true", help="say where it is in one line of JSON"
        )
        add_rules(parser, "the one that it has")
        verbs = parser.add_subparsers(dest="verb", title="instead of serving it")
        reset = verbs.add_parser("reset", help="start again, keeping users and tokens")
        reset.add_argument("scenario", nargs="?", type=Path, help="load this one's set-up")
        reset.add_argument(
            "--rules", metavar="NAME_OR_FILE", default=SUPPRESS, help="its rule book"
        )
        reset.add_argument("--steps", action="store_true", help="play the scenario's steps too")
        keep = verbs.add_parser("checkpoint", help="keep the market as it is, under a name")
        keep.add_argument("checkpoint", metavar="NAME")
        rewind = verbs.add_parser("rewind", help="return to a checkpoint, or list them")
        rewind.add_argument("rewind", metavar="NAME", nargs="?", default="")
        fault = verbs.add_parser("fault", help="make something go wrong")
        fault.add_argument("kind", choices=[each.value for each in FaultKind])
        for name in list(FAULT.fields)[1:]:
            fault.add_argument(f"--{name}", help=str(FAULT.fields[name].help))
        advance = verbs.add_parser("advance", help="move the clock, and wait for the runs to end")
        advance.add_argument(
            "to", nargs="?", default="", help="as 2026-03-04T16:00; or else the next event"
        )
        speed = verbs.add_parser("speed", help="set the market's seconds for each real one")
        speed.add_argument("speed")

    def handle(self, *, verb: str | None, **options: Any) -> None:
        if not settings.SANDBOX:
            raise CommandError("Run this as `ccass sandbox`, which gives it a database of its own.")
        rules = rules_given(options["rules"])
        if rules and verb not in {None, "reset"}:
            raise CommandError(f"{verb} takes no --rules. Run `ccass sandbox reset --rules NAME`.")
        settings.SANDBOX_RULES = rules
        if verb is None:
            self._serve(options["host"], options["port"], as_json=options["json"])
            return
        _prepare()
        if verb in {"checkpoint", "rewind"}:
            self.stdout.write(keep_or_rewind(options.get("checkpoint"), options.get("rewind")))
            return
        if verb == "fault":
            fault_add(actor=SYSTEM, record=FAULT.make(**{n: options[n] for n in FAULT.fields}))
        elif verb == "reset":
            text = read_file(path) if (path := options["scenario"]) else b""
            sandbox_reset(actor=SYSTEM, scenario=text, rules=rules, steps=options["steps"])
            self.stdout.write(_listed(tokens_provide()))
        elif verb == "advance":
            _advance(options["to"])
        else:
            require_sound([record := SPEED.make(speed=options["speed"])])
            clock_set_speed(actor=SYSTEM, speed=record["speed"])
        clock = market_clock()
        self.stdout.write(f"It is {clock.read().now:%H:%M on %a %Y-%m-%d}, at speed {clock.speed}.")

    def _serve(self, host: str, port: int, *, as_json: bool) -> None:
        with listen(host, port) as listener:
            _prepare()
            has, wanted = market_parameters().book.name, settings.SANDBOX_RULES
            if wanted and wanted.book.name != has:
                raise CommandError(
                    f"The sandbox is under the rule book {has}. To start it again under another, "
                    "first run `ccass sandbox reset --rules NAME_OR_FILE`."
                )
            settings.ALLOWED_HOSTS.append(host)
            url, tokens, password = address_of(listener), tokens_provide(), sandbox_password()
            if as_json:
                self.stdout.write(json.dumps({"url": url, "tokens": tokens, "password": password}))
                self.stdout.flush()
                serve(listener, f"The sandbox is at {url}", self.stderr.write)
                return
            banner = (
                f"The sandbox is at {url}, and its API reference at {url}api/v1/docs/\n"
                f'{_listed(tokens)}\nEach also logs in by that name, with "{password}".'
            )
            serve(listener, banner)


def _advance(to: str) -> None:
    require_sound([record := ADVANCE.make(to=to)])
    clock_advance(actor=SYSTEM, to=record["to"])
    while (clock := market_clock()).read().work_due:
        if clock.failed_at:
            raise CommandError(f"A run failed, and was undone. {clock.failure}")
        if clock.held_until:
            time.sleep(0.1)
        run_due()


def _prepare() -> None:
    with progress("Preparing the sandbox"):
        migrate_if_needed()
        if not market_clock().opened:
            sandbox_reset(actor=SYSTEM)


def _listed(tokens: dict[str, str]) -> str:
    return "\n".join(["Tokens:", *(f"  {name:<10}{secret}" for name, secret in tokens.items())])
