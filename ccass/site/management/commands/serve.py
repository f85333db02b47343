from argparse import ArgumentParser
from functools import partial
from typing import Any

from django.conf import settings
from django.core.management import CommandError

from ccass.db.setup import migrate_if_needed
from ccass.participants.models import User
from ccass.site.management.base import MarketCommand, progress
from ccass.site.management.serving import address_of, listen, port_number, serve


class Command(MarketCommand):
    help = "Serve your own market."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1")
        parser.add_argument("--port", type=port_number, default=8000)

    def handle(self, *, host: str, port: int, **_: Any) -> None:
        with listen(host, port) as listener:
            with progress("Preparing the database"):
                migrate_if_needed()
            if not User.objects.filter(participant=None).exists():
                raise CommandError("This market has no administrator. Run `ccass init` first.")
            settings.ALLOWED_HOSTS.append(host)
            lines = [
                f"Serving at {address_of(listener)}",
                f"It answers to {', '.join(dict.fromkeys(settings.ALLOWED_HOSTS))}. "
                "CCASS_ALLOWED_HOSTS adds other names.",
            ]
            if settings.USE_WORKERS:
                lines.append("Runs and PDFs need a Celery worker and beat: see docs/operating.md.")
            serve(listener, "\n".join(lines), partial(print, flush=True))
