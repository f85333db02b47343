"""Serve the terminal from this process."""

import shutil
import socket
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

import waitress
from django.conf import settings
from django.core.cache import cache
from django.core.management import CommandError

from ccass.books.participants.models import User
from ccass.books.reports import pdf
from ccass.foundation.db.setup import migrate_if_needed
from ccass.practice.checkpoints import store
from ccass.site.management.base import progress

_THREADS = 8 + settings.FEED_WAITERS
_PRINT = partial(print, flush=True)


def port_number(text: str) -> int:
    if not text.isdecimal() or int(text) >= 2**16:
        raise ArgumentTypeError("give a number up to 65535, or 0 for any free port")
    return int(text)


def add_address(parser: ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1")
    parser.add_argument("--port", type=port_number, default=8000)


def market_prepare() -> None:
    with progress("Preparing the database"):
        migrate_if_needed()
    if not User.objects.filter(participant=None).exists():
        raise CommandError("This market has no administrator. Run `ccass init` first.")


def market_discard() -> None:
    """Delete a made-up market's database and checkpoints. Call it before connecting."""
    cache.clear()
    shutil.rmtree(store.folder(), ignore_errors=True)
    for file in settings.HOME.glob("market.sqlite3*"):
        file.unlink()


def listen(host: str, port: int) -> socket.socket:
    """Take the port first, so that a busy one is reported before any slow work."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family)
    except OSError as error:
        raise CommandError(
            f"Port {port} on {host} is in use or not allowed ({error.strerror}). "
            f"Choose another with --port {port + 1}, or `make demo PORT={port + 1}`."
        ) from error


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://{f'[{host}]' if ':' in host else host}:{port}/"


def whereabouts(listener: socket.socket) -> str:
    serving = f"Serving at {address_of(listener)}"
    if settings.PUBLIC:
        return f"{serving}\nIts public address is {settings.PUBLIC.origin}"
    return f"{serving}\nTo reach it by another name, set CCASS_PUBLIC_URL."


def serve(
    listener: socket.socket, banner: str, say: Callable[[str], None] = _PRINT, **options: Any
) -> None:
    application = import_module("ccass.site.wsgi").application
    for shortcoming in pdf.shortcomings():
        say(shortcoming)
    say(f"{banner}\nPress Ctrl+C to stop.")
    # `ccass.site.proxy` decides whose forwarding headers to believe.
    waitress.serve(
        application,
        sockets=[listener],
        threads=_THREADS,
        clear_untrusted_proxy_headers=False,
        **options,
    )
