"""For `gunicorn --config python:ccass.site.gunicorn`, on PostgreSQL and Redis."""

import os

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ccass.site.settings")

wsgi_app = "ccass.site.wsgi"
preload_app = True
workers = 2
threads = 12  # Four of them are for requests that wait for the feed: see `FEED_WAITERS`.
graceful_timeout = 25
limit_request_line = 8190  # Its highest, which leaves room for the longest address that we take.
control_socket_disable = True
# `ccass.site.proxy` decides whom to believe, and `ccass.site.logs` writes the requests.
forwarded_allow_ips = ""
logconfig_dict = {
    "formatters": {"lines": {"()": "ccass.site.logs.Lines"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "lines"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "gunicorn.error": {"level": "INFO", "handlers": [], "propagate": True},
        "gunicorn.access": {"level": "WARNING", "handlers": []},
    },
}
