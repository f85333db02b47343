import io
import socket
import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandError

from ccass.books.market.selectors import market_clock
from ccass.foundation.db.setup import migrate_if_needed, scratch_database
from ccass.practice.checkpoints.services import day_keep
from ccass.practice.demo.cast import PASSWORD
from ccass.practice.exercises.catalogue import locate, shipped
from ccass.practice.exercises.definition import Exercise
from ccass.practice.exercises.lines import with_lines
from ccass.practice.exercises.proving import SAMPLED, goals_named, variants_prove
from ccass.practice.exercises.reading import CHECKER, MAKER, exercise_read
from ccass.practice.exercises.selectors import current_exercise
from ccass.practice.exercises.services import exercise_begin, exercise_flag_accounts
from ccass.practice.scenarios.yaml_reading import MistakeError
from ccass.site.management.base import MarketCommand, progress, read_file
from ccass.site.management.occupancy import home_locked
from ccass.site.management.rewinding import add_checkpoint_options, add_shortenings, keep_or_rewind
from ccass.site.management.serving import address_of, listen, market_discard, port_number, serve

_HOST, _USUAL_PORT = "127.0.0.1", 8000


class Command(MarketCommand):
    help = "List the exercises, or serve one in a market of its own. It resumes where it was left."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", nargs="?", default="", metavar="NAME_OR_FILE")
        parser.add_argument(
            "--port", type=port_number, help=f"by default {_USUAL_PORT}, or else any that is free"
        )
        either = parser.add_mutually_exclusive_group()
        either.add_argument("--reset", action="store_true", help="start it again")
        either.add_argument(
            "--check",
            action="store_true",
            help="prove its goals and its right and wrong solutions, and serve nothing",
        )
        add_shortenings(either, "reset", "--r", "--re")
        add_shortenings(either, "check", "--c", "--ch", "--che", "--chec")
        add_checkpoint_options(parser)

    def handle(
        self, *, name: str, port: int | None, reset: bool, check: bool, **options: Any
    ) -> None:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="replace")  # A title may be more than a console can show.
        asked = options["checkpoint"], options["rewind"]
        if (is_asked := asked != (None, None)) and (reset or check):
            raise CommandError("--checkpoint and --rewind go with neither --reset nor --check.")
        if not (name or reset or check or is_asked):
            self._list()
            return
        if (file := locate(name)) is None:
            wrong = f'"{name}" is no exercise, and no file. ' if name else ""
            raise CommandError(f"{wrong}Give a file, or one of {', '.join(shipped())}.")
        data = read_file(file, megabytes=1)  # Refuses what is too large or cannot be opened.
        try:
            if str(file) != settings.EXERCISE or (exercise := current_exercise()) is None:
                raise CommandError("Run this as `ccass practise`, which gives it its own database.")
            if check:
                self._check(name, data, exercise)
            elif is_asked:
                self.stdout.write(keep_or_rewind(*asked))
            else:
                _serve(exercise, port, reset=reset)
        except MistakeError as mistake:
            faults = "".join(f"\n  {line}" for line in with_lines(data, str(mistake).splitlines()))
            raise CommandError(f"{name} is not a sound exercise.{faults}") from None

    def _list(self) -> None:
        for name, file in shipped().items():
            self.stdout.write(f"  {name:<20}{exercise_read(file.read_bytes()).title}")
        self.stdout.write("\n`ccass practise NAME` starts one. They are best taken in this order.")

    def _check(self, name: str, data: bytes, exercise: Exercise) -> None:
        with progress("Checking the exercise"), scratch_database():
            faults = variants_prove(data)
        if faults:
            raise MistakeError("\n".join(faults))
        self.stdout.write(
            f"{name} is sound: no goal is met at the start or by waiting, "
            "and the solution meets them all."
        )
        if exercise.figures:
            self.stdout.write(f"  That holds for its usual figures, and for {SAMPLED} variants.")
        for number, wrong in enumerate(exercise.wrong_solutions, start=1):
            loses = goals_named(wrong.loses)
            self.stdout.write(f"  Wrong solution {number} loses {loses}: {wrong.mistake}")


def _serve(exercise: Exercise, port: int | None, *, reset: bool) -> None:
    served = (
        "This exercise is being served already. Stop that first; or, for another trainee, "
        "set CCASS_HOME to a folder of their own."
    )
    with home_locked(served, alone=True), _listen(port) as listener:
        how = _prepare(exercise, settings.HOME / "scene", reset=reset)
        lines = [
            f"{exercise.title}: {how} {market_clock().read().now:%H:%M on %a %Y-%m-%d}.",
            f"Open {address_of(listener)}",
            f'Its log-in page offers {MAKER} and {CHECKER}. Their password is "{PASSWORD}".',
        ]
        serve(listener, "\n".join(lines))


def _prepare(exercise: Exercise, scene: Path, *, reset: bool) -> str:
    """Resume or build the market, and return the words that introduce its time.

    The file `scene` notes what the market was made from.
    """
    before = scene.read_text() if scene.exists() and not reset else ""
    with progress("Preparing the exercise"):
        if before not in {exercise.scene, exercise.unmarked_scene}:
            scene.unlink(missing_ok=True)
            market_discard()
        migrate_if_needed()
        if market_clock().opened:
            if before != exercise.scene:
                exercise_flag_accounts(exercise)
                scene.write_text(exercise.scene)
            return "resumed at"
        exercise_begin(exercise)
        day_keep()
        scene.write_text(exercise.scene)
    return "its market has changed, so it starts again at" if before else "it starts at"


def _listen(port: int | None) -> socket.socket:
    if port is not None:
        return listen(_HOST, port)
    try:
        return listen(_HOST, _USUAL_PORT)
    except CommandError:
        return listen(_HOST, 0)
