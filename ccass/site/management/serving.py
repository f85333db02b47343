"""Serve the terminal from this process."""

import socket
from argparse import ArgumentTypeError
from collections.abc import Callable
from importlib import import_module

import waitress
from django.conf import settings
from django.core.management import CommandError

from ccass.reports import pdf

_THREADS = 8


def port_number(text: str) -> int:
    if not text.isdecimal() or int(text) >= 2**16:
        raise ArgumentTypeError("give a number up to 65535, or 0 for any free port")
    return int(text)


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


def serve(listener: socket.socket, banner: str, say: Callable[[str], None]) -> None:
    application = import_module("ccass.site.wsgi").application
    for shortcoming in pdf.shortcomings():
        say(shortcoming)
    say(f"{banner}\nPress Ctrl+C to stop.")
    # Behind HTTPS, Django reads the proxy's header; otherwise it ignores it.
    behind_proxy = bool(settings.SECURE_PROXY_SSL_HEADER)
    waitress.serve(
        application,
        sockets=[listener],
        threads=_THREADS,
        clear_untrusted_proxy_headers=not behind_proxy,
    )
