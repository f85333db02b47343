from argparse import ArgumentParser
from contextlib import ExitStack
from typing import Any

from django.conf import settings
from django.core.management import CommandError

from ccass.books.market.selectors import market_clock
from ccass.foundation.db.setup import migrate_if_needed
from ccass.practice.checkpoints.services import day_keep
from ccass.practice.demo.build import demo_build
from ccass.practice.demo.cast import PASSWORD, log_ins
from ccass.site.management.base import MarketCommand, progress
from ccass.site.management.occupancy import home_locked
from ccass.site.management.rewinding import add_checkpoint_options, add_shortenings, keep_or_rewind
from ccass.site.management.serving import address_of, listen, market_discard, port_number, serve

_SERVED = (
    "The demo is being served, so it was not reset. Stop that first; or, for a second demo, "
    "set CCASS_HOME to another folder."
)
_RESETTING = "The demo is being reset by another command, which will then serve it."


class Command(MarketCommand):
    help = "Serve a made-up market, in a database of its own. It is built on first use."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=port_number, default=8000)
        parser.add_argument("--reset", action="store_true", help="discard it and build it again")
        add_shortenings(parser, "reset", "--r", "--re")
        add_checkpoint_options(parser)

    def handle(self, *, port: int, reset: bool, **options: Any) -> None:
        if not settings.DEMO:
            raise CommandError("Run this as `ccass demo`, which gives it a database of its own.")
        if (asked := (options["checkpoint"], options["rewind"])) != (None, None):
            if reset:
                raise CommandError("--reset discards every checkpoint. Give it alone.")
            with home_locked(_RESETTING, alone=False):
                self.stdout.write(keep_or_rewind(*asked))
            return
        with ExitStack() as stack:
            # The lock comes before the port, or the advice would be to try another port.
            with home_locked(_SERVED if reset else _RESETTING, alone=reset):
                listener = stack.enter_context(listen("127.0.0.1", port))
                if reset:
                    market_discard()
            stack.enter_context(home_locked(_RESETTING, alone=False))
            with progress("Building the demo market"):
                migrate_if_needed()
                if not market_clock().opened:
                    demo_build()
                    day_keep()
            lines = [
                f"The demo market is at {address_of(listener)}",
                f'Its log-in page offers these users. Their password is "{PASSWORD}".',
                *(f"  {each.username:<12}{each.role}" for each in log_ins()),
            ]
            serve(listener, "\n".join(lines))
