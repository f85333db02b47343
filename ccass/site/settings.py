"""Safe by default, and configured only by the variables in docs/reference/commands.md."""

import hashlib
import sqlite3
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import django_stubs_ext
import environ
import platformdirs

from ccass.practice.exercises.catalogue import folder_of
from ccass.site.broker import broker_at
from ccass.site.classroom import settings as in_class
from ccass.site.home import secret_key
from ccass.site.public import proxy_networks, public_address

django_stubs_ext.monkeypatch()  # Lets Django's classes take type arguments.
env = environ.Env()

# The demo, a sandbox, an exercise and a classroom each have a folder and a database of their own,
# so that their log-ins, and a reset, can touch nothing else.
#: The file of the exercise that this market is for. Only `ccass practise` sets it.
EXERCISE = env.str("CCASS_EXERCISE", default="")
DEMO = env.bool("CCASS_DEMO", default=False)
SANDBOX = env.bool("CCASS_SANDBOX", default=False) and not DEMO
#: Only `ccass classroom` sets it.
CLASSROOM = env.bool("CCASS_CLASSROOM", default=False)
#: `ccass sandbox --rules` puts its book here, so that a reset through the API keeps it.
SANDBOX_RULES: Any = None
_apart = "classroom" if CLASSROOM else "demo" if DEMO else "sandbox" if SANDBOX else ""
if EXERCISE:
    _apart = f"exercises/{folder_of(Path(EXERCISE))}"
_home = Path(env.str("CCASS_HOME", default="") or platformdirs.user_data_dir("ccass")).expanduser()
HOME = (_home / _apart).resolve()
HOME.mkdir(mode=0o700, parents=True, exist_ok=True)
_database_url = "" if _apart else env.str("DATABASE_URL", default="")
REDIS_URL = "" if _apart else env.str("REDIS_URL", default="")
# The passwords of the demo and of an exercise are well known, so neither is ever public.
PUBLIC = None if DEMO or EXERCISE else public_address(env.str("CCASS_PUBLIC_URL", default=""))
#: The peers whose `X-Forwarded-For` and `X-Forwarded-Proto` are believed.
PROXIES = proxy_networks(env.str("CCASS_PROXY", default="")) if PUBLIC else []

USE_WORKERS = bool(REDIS_URL)
#: How long a request waits for a run before it says that one is in progress.
PATIENCE_SECONDS = 5.0
#: How many requests may wait for the feed at once, in each process that serves.
FEED_WAITERS = 4
#: How long a process that holds the market's lock may give no sign of life.
SILENCE_SECONDS = 30.0

DEBUG = False
SECRET_KEY = env.str("CCASS_SECRET_KEY", default="") or secret_key(HOME)
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]", *([PUBLIC.host] if PUBLIC else [])]
ROOT_URLCONF = "ccass.site.exercise_urls" if EXERCISE else "ccass.site.urls"

#: Highest layer first. The `feature.py` of each is collected.
INSTALLED_APPS = [
    "ccass.site",
    "ccass.practice.classroom",
    "ccass.practice.sandbox",
    "ccass.practice.checkpoints",
    "ccass.practice.rehearsal",
    "ccass.practice.world",
    "ccass.practice.simulation",
    "ccass.operating.rule_books",
    "ccass.operating.operations",
    "ccass.operating.timetable",
    "ccass.channels.enquiries",
    "ccass.channels.swift",
    "ccass.channels.presets",
    "ccass.channels.uploads",
    "ccass.channels.account_keeping",
    "ccass.channels.deliveries",
    "ccass.features.desk_tools",
    "ccass.features.tsf",
    "ccass.features.connect",
    "ccass.features.billing",
    "ccass.features.nominee",
    "ccass.features.fails",
    "ccass.features.risk",
    "ccass.features.banking",
    "ccass.features.transfers",
    "ccass.features.clearing",
    "ccass.features.instructions",
    "ccass.books.reports",
    "ccass.books.settlement",
    "ccass.books.accounts",
    "ccass.books.money",
    "ccass.books.participants",
    "ccass.books.market",
    "ccass.foundation.journal",
    "ccass.foundation.db",
    "django.contrib.admin.apps.SimpleAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "django_htmx",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "ccass.site.probes.Probes",
    "ccass.site.proxy.Forwarded",
    "ccass.site.logs.RequestLog",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "ccass.practice.sandbox.middleware.Faults",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "ccass.site.middleware.TerminalMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django_otp.middleware.OTPMiddleware",
    "ccass.site.session_checks.SessionGates",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "ccass.site.middleware.RecipientGate",
    "ccass.site.idempotency.Idempotency",
    "axes.middleware.AxesMiddleware",
]

# Database, cache and workers

_database: dict[str, Any] = (
    env.db_url_config(_database_url)
    if _database_url
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": str(HOME / "market.sqlite3")}
)
if _database.get("ENGINE") == "django.db.backends.sqlite3":
    if sqlite3.sqlite_version_info < (3, 33):  # The first with UPDATE ... FROM.
        raise SystemExit(
            f"SQLite 3.33 or later is needed, and this Python has {sqlite3.sqlite_version}. "
            "Use a newer build of Python, or of your system's SQLite."
        )
    _database["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        # A day's runs make more distinct statements than the 128 that are usually kept compiled.
        "cached_statements": 2048,
        "init_command": "PRAGMA journal_mode = WAL",
    }
elif _database.get("ENGINE") == "django.db.backends.postgresql":
    _database["HOST"] = unquote(_database["HOST"])  # A socket's folder comes percent-encoded.
    _database.setdefault("OPTIONS", {}).setdefault("connect_timeout", 10)
else:
    raise SystemExit("DATABASE_URL must start with postgres://, or be left unset.")
DATABASES = {"default": {**_database, "CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}}
DATABASE_ROUTERS = ["ccass.practice.classroom.routers.ClassesApart"]
if CLASSROOM:
    ROOT_URLCONF, MIDDLEWARE = in_class.ROOT_URLCONF, in_class.MIDDLEWARE
    SESSION_ENGINE = in_class.SESSION_ENGINE
    DATABASES["classes"] = in_class.classes_database(DATABASES["default"], HOME)
    # Outside an attempt there is no market, so a query for one finds no table.
    DATABASES["default"]["NAME"] = ":memory:"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

_prefix = f"ccass:{Path(_database['NAME']).name}"
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.redis.RedisCache"
        if USE_WORKERS
        else "ccass.site.caches.SweptFileCache",
        # In a list, or Django would split the address at a comma in its password.
        "LOCATION": [REDIS_URL] if USE_WORKERS else str(HOME / "cache"),
        "KEY_PREFIX": _prefix,
    },
    "rates": {
        "BACKEND": "django.core.cache.backends.locmem.LocMemCache",
        "KEY_FUNCTION": "ccass.site.caches.key_in_market",
    },
    "editions": {
        "BACKEND": "django.core.cache.backends.locmem.LocMemCache",
        "LOCATION": "editions",
        "KEY_FUNCTION": "ccass.site.caches.key_in_market",
        "TIMEOUT": 24 * 60 * 60,
        "OPTIONS": {"MAX_ENTRIES": 50_000},
    },
}
CELERY_BROKER_URL, CELERY_BROKER_USE_SSL = broker_at(REDIS_URL)
CELERY_BROKER_TRANSPORT_OPTIONS = {"global_keyprefix": f"{_prefix}:"}
CELERY_BROKER_CONNECTION_MAX_RETRIES = None  # A worker waits for Redis however long it is away.
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_QUEUES: dict[str, dict[str, str]] = {"runs": {}, "reports": {}}
CELERY_TASK_DEFAULT_QUEUE = "runs"
CELERY_TASK_ROUTES = {"ccass.render_pdf": {"queue": "reports"}}
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BEAT_SCHEDULE_FILENAME = str(HOME / "beat-schedule")
CELERY_BEAT_SCHEDULE = {
    "run what is due": {"task": "ccass.run_due", "schedule": 1.0, "options": {"expires": 10}}
}

# Log-in and browser safety

AUTH_USER_MODEL = "participants.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
PASSWORD_HASHERS = ["django.contrib.auth.hashers.Argon2PasswordHasher"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "home"
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = 0.25  # hours
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_USERNAME_CALLABLE = "ccass.site.views.attempted_username"
AXES_LOCKOUT_TEMPLATE = "site/locked.html"
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
# Axes stores the form that came with a wrong password, and an idle session's may hold these.
AXES_SENSITIVE_PARAMETERS = [
    *("username", "ip_address", "resume-password", "key"),
    *("old_password", "new_password1", "new_password2"),
]
AXES_ENABLE_ADMIN = False
OTP_TOTP_ISSUER = "CCASS emulator"

# A browser shares cookies between the ports of a host, so each market names its own.
_market = hashlib.sha256(f"{SECRET_KEY}{_database['NAME']}".encode()).hexdigest()[:8]
SESSION_COOKIE_NAME = f"ccass_{_market}_session"
SESSION_COOKIE_AGE = 14 * 60 * 60
CSRF_COOKIE_NAME = f"ccass_{_market}_csrf"
CSRF_FAILURE_VIEW = "ccass.site.views.stale_form"
MESSAGE_STORAGE = "ccass.site.messages.MarketCookieStorage"
MESSAGE_COOKIE_NAME = f"ccass_{_market}_messages"
ACTIVITY_COOKIE_NAME = f"ccass_{_market}_activity"
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "base-uri": ["'none'"],
        "object-src": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}
CSRF_TRUSTED_ORIGINS = [PUBLIC.origin] if PUBLIC else []
if PUBLIC and PUBLIC.scheme == "https":
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_SSL_HOST = PUBLIC.netloc
    SECURE_HSTS_SECONDS = 30 * 24 * 60 * 60
    SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    # Only a domain's owner can choose to put it on browsers' preload list.
    SILENCED_SYSTEM_CHECKS = ["security.W021"]

# Pages

# A wheel carries `templates` and `static` inside the package; a checkout has them beside it.
_package = Path(__file__).resolve().parent.parent
_assets = _package if (_package / "templates").is_dir() else _package.parent
_GROUPS = ("practice", "operating", "channels", "features", "books", "foundation")
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_assets / "templates" / group for group in ("", *_GROUPS)],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "ccass.site.menu.frame",
                "ccass.channels.presets.views.of_screen",
                "ccass.practice.exercises.views.banner",
                "ccass.practice.classroom.views.attempt.of_sitting",
            ],
            "builtins": ["django.templatetags.i18n"],
            "libraries": {
                "exercises": "ccass.practice.exercises.filters",
                "forecast": "ccass.channels.enquiries.forecast.tags",
            },
        },
    }
]
STATIC_URL = "/static/"
STATICFILES_DIRS = [_assets / "static"]
WHITENOISE_USE_FINDERS = True
TIME_ZONE = "Asia/Hong_Kong"
LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("zh-hant", "繁體中文")]
LANGUAGE_COOKIE_NAME = "ccass_language"
LANGUAGE_COOKIE_AGE = 365 * 24 * 60 * 60
LANGUAGE_COOKIE_SAMESITE = "Lax"
LOCALE_PATHS = [_package / "site" / "locale"]
FORMAT_MODULE_PATH = "ccass.site.formats"

# The API

#: Requests a minute, for each user. 0 is no limit.
RATE_LIMIT = env.int("CCASS_RATE_LIMIT", default=0 if SANDBOX else 6000)
DATA_UPLOAD_MAX_MEMORY_SIZE = 10 * 2**20
REST_FRAMEWORK = {
    "DEFAULT_THROTTLE_CLASSES": ["ccass.foundation.terminal.api.throttle.RequestsAMinute"],
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "ccass.books.participants.authentication.TokenAuthentication"
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": ["ccass.foundation.terminal.api.wire.ExactJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "ccass.foundation.terminal.api.wire.OneFormat",
    "DEFAULT_SCHEMA_CLASS": "ccass.foundation.terminal.api.schema.RouteSchema",
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "ccass.foundation.terminal.api.errors.handle_exception",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "CCASS emulator",
    "DESCRIPTION": "An independent emulator. Money and prices are decimal strings.",
    "VERSION": "1",
    "SERVE_INCLUDE_SCHEMA": False,
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "POSTPROCESSING_HOOKS": [],
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"docExpansion": "none", "filter": True, "validatorUrl": None},
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"lines": {"()": "ccass.site.logs.Lines"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "lines"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        **{name: {"level": "ERROR"} for name in ("django.request", "waitress.queue", "fontTools")},
        # A request for another name gets a 400. That is no fault, and needs no traceback.
        "django.security.DisallowedHost": {"level": "CRITICAL"},
        "ccass": {"level": "INFO" if USE_WORKERS or PUBLIC else "WARNING"},
    },
}
