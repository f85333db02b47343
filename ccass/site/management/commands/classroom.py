import socket
from argparse import ArgumentParser
from ipaddress import ip_address
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandError

from ccass.practice.classroom.backups import class_restore
from ccass.practice.classroom.services.access import first_password
from ccass.practice.classroom.starting import classroom_prepare
from ccass.site.management.base import MarketCommand, progress
from ccass.site.management.occupancy import home_locked
from ccass.site.management.serving import add_address, address_of, listen, serve

#: A browser keeps up to six connections open, and waitress takes only 100 unless it is told more.
_CONNECTIONS = 500


class Command(MarketCommand):
    help = "Serve a trainer and their classes. Each attempt at an exercise is a market of its own."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_address(parser)
        parser.add_argument(
            "--reset-password", action="store_true", help="give the trainer a new first password"
        )
        parser.add_argument(
            "--restore", type=Path, metavar="FILE", help="add a class's backup, and serve nothing"
        )

    def handle(
        self, *, host: str, port: int, reset_password: bool, restore: Path | None, **_: Any
    ) -> None:
        if not settings.CLASSROOM:
            raise CommandError("Run this as `ccass classroom`, which gives it its own folder.")
        served = "This classroom is being served already. Stop that first."
        with home_locked(served, alone=True):
            if restore:
                classroom_prepare()
                name = class_restore(restore).name
                self.stdout.write(f'The class "{name}" was restored. Its join code is closed.')
                return
            with listen(host, port) as listener:
                with progress("Preparing the classroom"):
                    classroom_prepare()
                banner = _banner(listener, host, first_password(reset=reset_password))
                serve(listener, banner, connection_limit=_CONNECTIONS)


def _banner(listener: socket.socket, host: str, password: str | None) -> str:
    bound, port = listener.getsockname()[:2]
    address, advice = address_of(listener), []
    if settings.PUBLIC:
        advice = [f"It is served at {address}, for your proxy."]
        address = f"{settings.PUBLIC.origin}/"
    elif ip_address(bound).is_unspecified:
        # Trainees may know this machine by any name. No log-in here can be had without a secret.
        settings.ALLOWED_HOSTS.append("*")
        address = f"http://{socket.gethostname()}:{port}/"
        advice = ["If others cannot find that name, use this machine's IP address in its place."]
    elif ip_address(bound).is_loopback:
        advice = ["Only this machine can reach it. For a class, add --host 0.0.0.0."]
    settings.ALLOWED_HOSTS.append(f"[{host}]" if ":" in host else host)
    first = f"The trainer's first password is {password}" if password else ""
    lines = [
        f"The trainer's address is {address}trainer/",
        first or "The trainer has chosen a password. If it is lost, add --reset-password.",
        f"Trainees join at {address}",
    ]
    return "\n".join([*lines, *advice])
