"""The settings that a classroom has in place of a market's."""

from pathlib import Path
from typing import Any

ROOT_URLCONF = "ccass.site.classroom.urls"
SESSION_ENGINE = "ccass.practice.classroom.sessions"
#: Nobody logs in to an attempt's market, so it has none of the middleware for that.
MIDDLEWARE = [
    "ccass.site.probes.Probes",
    "ccass.site.proxy.Forwarded",
    "ccass.site.logs.RequestLog",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "ccass.site.classroom.middleware.Attempts",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "ccass.site.idempotency.Idempotency",
]


def classes_database(market: dict[str, Any], home: Path) -> dict[str, Any]:
    """It is opened as a market's is, but overwrites what is deleted from it."""
    commands = f"{market['OPTIONS']['init_command']}; PRAGMA secure_delete = ON"
    options = market["OPTIONS"] | {"init_command": commands}
    return market | {"NAME": str(home / "classes.sqlite3"), "OPTIONS": options}
