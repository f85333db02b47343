from argparse import ArgumentParser
from functools import partial
from typing import Any

from django.conf import settings
from django.core.management import CommandError

from ccass.db.setup import migrate_if_needed
from ccass.market.selectors import market_clock
from ccass.sandbox.demo.build import demo_build
from ccass.sandbox.demo.cast import LOG_INS, PASSWORD
from ccass.site.management.base import MarketCommand, progress
from ccass.site.management.serving import address_of, listen, market_discard, port_number, serve


class Command(MarketCommand):
    help = "Serve a made-up market, in a database of its own. It is built on first use."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=port_number, default=8000)
        parser.add_argument("--reset", action="store_true", help="discard it and build it again")

    def handle(self, *, port: int, reset: bool, **_: Any) -> None:
        if not settings.DEMO:
            raise CommandError("Run this as `ccass demo`, which gives it a database of its own.")
        with listen("127.0.0.1", port) as listener:
            if reset:
                market_discard()
            with progress("Building the demo market"):
                migrate_if_needed()
                if not market_clock().opened:
                    demo_build()
            lines = [
                f"The demo market is at {address_of(listener)}",
                f'Its log-in page offers these users. Their password is "{PASSWORD}".',
                *(f"  {each.username:<12}{each.role}" for each in LOG_INS),
            ]
            serve(listener, "\n".join(lines), partial(print, flush=True))
