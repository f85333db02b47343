"""`ccass`, which is also `manage.py`."""

import os
import sys
from argparse import ArgumentParser

from django.core.management import execute_from_command_line

from ccass.practice.exercises.catalogue import locate

USAGE = """\
ccass: an independent emulator of CCASS, Hong Kong's clearing and settlement system

  ccass demo              serve a made-up market to practise in
  ccass practise [NAME]   list the exercises, or serve one
  ccass classroom         serve a trainer and a class, each trainee in a market of their own
  ccass sandbox           serve a market for a program's tests, or control it
  ccass init              start an empty market of your own
  ccass serve             serve that market
  ccass up                serve it with workers, on your PostgreSQL and Redis
  ccass load KIND FILE    import securities, participants, holdings, prices, holidays,
                          trades or returns
  ccass export KIND       write one of those as CSV
  ccass play FILE...      play scenarios
  ccass rehearse FOLDER   play a firm's own week under two rule books, and compare
  ccass rules BOOK        print a rule book, or check one of your own
  ccass audit             check the books
  ccass reset_otp USER    reset a one-time password, for an operator who has lost the device
  ccass backup FILE       copy the whole market to a file
  ccass restore FILE      bring it back, on either database

`ccass COMMAND --help` gives a command's options, and `ccass help` lists Django's own too.
"""


def _exercise(arguments: list[str]) -> str:
    """The settings need its file before the command can read its own arguments."""
    parser = ArgumentParser(add_help=False)
    parser.add_argument("exercise", nargs="?", default="")
    # These take no value. Unless they are named, they pass for shortenings of those that do.
    parser.add_argument(
        "--check", "--c", "--ch", "--che", "--chec", "--r", "--re", action="store_true"
    )
    for option in ("--port", "--checkpoint", "--rewind"):
        parser.add_argument(option, nargs="?")
    return str(locate(parser.parse_known_args(arguments)[0].exercise) or "")


def main() -> None:
    arguments = sys.argv[1:]
    if arguments in ([], ["--help"], ["-h"]):
        sys.stdout.write(USAGE)
        return
    os.environ["DJANGO_SETTINGS_MODULE"] = "ccass.site.settings"
    if arguments[0] in {"classroom", "demo", "practise", "rehearse", "sandbox", "serve", "up"}:
        os.environ["CCASS_SANDBOX"] = str(arguments[0] == "sandbox")
        os.environ["CCASS_DEMO"] = str(arguments[0] == "demo")
    os.environ["CCASS_CLASSROOM"] = str(arguments[0] == "classroom")
    try:
        os.environ["CCASS_EXERCISE"] = (
            _exercise(arguments[1:]) if arguments[0] == "practise" else ""
        )
        execute_from_command_line(["ccass", *arguments])
    except KeyboardInterrupt:
        sys.exit(130)
    except OSError as error:
        sys.exit(f"ccass: {error}")
