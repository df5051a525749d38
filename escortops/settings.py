"""Settings. Everything that an operator may change comes from the environment."""

import os
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import environ
from csp.constants import NONE, SELF
from django.core.exceptions import ImproperlyConfigured

from escortops.environment.push_contact import check_push_contact
from escortops.environment.secret import stored_secret_key

# Values are read from `os.environ`: django-environ takes a leading $ for another variable's name.
DATA_DIR = Path(os.environ.get("ESCORTOPS_DATA_DIR", "") or "~/.escortops").expanduser().resolve()
DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)

SECRET_KEY = os.environ.get("ESCORTOPS_SECRET_KEY", "") or stored_secret_key(DATA_DIR)
DEBUG = environ.Env.parse_value(os.environ.get("ESCORTOPS_DEBUG", ""), bool)
METRICS_TOKEN = os.environ.get("ESCORTOPS_METRICS_TOKEN", "")

# The address at which people reach this server. With https, a proxy in front does the TLS.
PUBLIC_URL = os.environ.get("ESCORTOPS_URL", "").rstrip("/")
_public = urlsplit(PUBLIC_URL)
if PUBLIC_URL and not (_public.scheme in ("http", "https") and _public.hostname):
    raise ImproperlyConfigured("ESCORTOPS_URL must look like https://escorts.example.org")
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]", *filter(None, [_public.hostname])]
ALLOWED_HOSTS += os.environ.get("ESCORTOPS_HOSTS", "").replace(",", " ").split()
CSRF_TRUSTED_ORIGINS = [f"{_public.scheme}://{_public.netloc}"] if PUBLIC_URL else []
if _public.scheme == "https":
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = [r"^healthz$", r"^metrics$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

DATA_UPLOAD_MAX_MEMORY_SIZE = 5 * 1024 * 1024
# The largest file that can be imported, and that with room for the form around it.
LARGEST_FILE = 20 * 1024 * 1024
LARGEST_UPLOAD = LARGEST_FILE + 20_000

INSTALLED_APPS = [
    "django.contrib.auth",
    "escortops",
    "reports",
    "dispatch",
    "airports",
    "escortops.apps.AdminConfig",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "django_filters",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
    "simple_history",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "escortops.web.refusals.size_limit",
    "escortops.web.refusals.WaitLimit",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "simple_history.middleware.HistoryRequestMiddleware",
    "airports.web.middleware.private_pages",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "escortops.urls"
WSGI_APPLICATION = "escortops.wsgi.application"

# A room, which is a package inside an app, keeps its own templates and static files.
_rooms = [
    room
    for app in ("airports", "dispatch", "reports")
    for room in sorted((Path(__file__).parents[1] / app).iterdir())
]
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [room / "templates" for room in _rooms if (room / "templates").is_dir()],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "escortops.pages.navigation.context",
            ]
        },
    }
]

# Database

DATABASES: dict[str, dict[str, Any]] = {
    "default": environ.Env.db_url_config(url)
    if (url := os.environ.get("DATABASE_URL", ""))
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "escortops.sqlite3"}
}
DATABASES["default"] |= {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # Writers queue for the lock from the start of a transaction, and never block readers.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA secure_delete=ON",
    }
elif DATABASES["default"]["ENGINE"].endswith("postgresql"):
    DATABASES["default"]["ENGINE"] = "airports.shortcuts.postgresql"
    # Prepared statements: planning a small query takes PostgreSQL longer than running it.
    DATABASES["default"]["OPTIONS"] = {
        "server_side_binding": True,
        "prepare_threshold": 2,
        **DATABASES["default"].get("OPTIONS", {}),
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# Background tasks: in Celery workers with Redis, and otherwise inside the server process.

CELERY_BROKER_URL = os.environ.get("REDIS_URL", "")
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_timeout": 5, "socket_connect_timeout": 1}
# Celery would otherwise connect to the database afresh for every task, several times a second.
CELERY_DB_REUSE_MAX = 1000
CELERY_IMPORTS = ["dispatch.phone.tasks", "reports.staffing.tasks"]
# Nothing slow shares a queue with the live plan.
CELERY_TASK_DEFAULT_QUEUE = "reports"
CELERY_TASK_ROUTES = {
    "dispatch.tasks.*": {"queue": "dispatch"},
    "dispatch.phone.tasks.*": {"queue": "push"},
    "reports.staffing.tasks.*": {"queue": "staffing"},
}
CELERY_TASK_IGNORE_RESULT = True
CELERY_TIMEZONE = "UTC"
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BEAT_SCHEDULE_FILENAME = str(DATA_DIR / "beat-schedule")
# Seconds between runs. Each task catches up by itself, so a run that waited too long expires.
PERIODIC_TASKS = {
    "airports.tasks.erase_abandoned_uploads": 600,
    "airports.tasks.restart_lost_imports": 60,
    "dispatch.tasks.sweep": 5,
    "dispatch.tasks.tidy_up": 60,
    "escortops.tasks.erase_expired": 900,
    "escortops.tasks.finish_large_changes": 60,
    "reports.staffing.tasks.sweep_studies": 60,
    "reports.tasks.sweep": 60,
}
CELERY_BEAT_SCHEDULE = {
    task: {"task": task, "schedule": seconds, "options": {"expires": seconds}}
    for task, seconds in PERIODIC_TASKS.items()
}

# Web Push is off until the push services have someone to write to: "mailto:ops@example.org".
PUSH_CONTACT = os.environ.get("ESCORTOPS_PUSH_CONTACT", "")
if PUSH_CONTACT:
    check_push_contact(PUSH_CONTACT)
# Phones say where to push, so the server only ever calls these.
PUSH_SERVICES = [
    "https://fcm.googleapis.com",
    "https://*.notify.windows.com",
    "https://*.push.apple.com",
    "https://*.push.services.mozilla.com",
]

# E-mail. With no server given, nothing is sent.

globals().update(environ.Env.email_url_config(os.environ.get("EMAIL_URL", "") or "dummymail://"))
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = os.environ.get("ESCORTOPS_EMAIL_FROM", "") or "escortops@localhost"

# Accounts

AUTH_USER_MODEL = "airports.User"
SESSION_ENGINE = "airports.shortcuts.sessions"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "airports.sessions.PasswordBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "login"

# A terminal's staff share one address, so the lockout is per account and address together.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = 0.25
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_CLIENT_IP_CALLABLE = "escortops.web.incoming.client_address"
AXES_LOCKOUT_TEMPLATE = "registration/locked_out.html"
AXES_ENABLE_ADMIN = False
AXES_USERNAME_CALLABLE = "airports.sessions.lockout_name"

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:"],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
        "object-src": [NONE],
    }
}

CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.locmem.LocMemCache",
        "OPTIONS": {"MAX_ENTRIES": 10_000},
    }
}

# REST

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "airports.api.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": ["rest_framework.parsers.JSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "airports.api.pagination.Pagination",
    "DEFAULT_SCHEMA_CLASS": "airports.api.schema.Schema",
    "DEFAULT_THROTTLE_CLASSES": [
        "rest_framework.throttling.UserRateThrottle",
        "rest_framework.throttling.AnonRateThrottle",
    ],
    # Counted in each web process, so that the limits do not depend on Redis.
    "DEFAULT_THROTTLE_RATES": {"user": "3000/minute", "anon": "120/minute"},
    # A client can write X-Forwarded-For itself, unless a proxy stands in front.
    "NUM_PROXIES": int(_public.scheme == "https"),
    "EXCEPTION_HANDLER": "airports.api.errors.respond",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "EscortOps",
    "DESCRIPTION": "Dispatch for airport wheelchair and escort services.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": r"/api/v1(/airports/\{airport\}(?=/.))?",
    "COMPONENT_SPLIT_REQUEST": True,
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    # Choices stay inline: many records have a `kind` or a `state`, each with its own values.
    "POSTPROCESSING_HOOKS": [],
}

# Language, time and files

LANGUAGE_CODE = "en-gb"
LANGUAGES = [("en-gb", "English")]
TIME_ZONE = "UTC"

STATIC_URL = "/static/"
STATICFILES_DIRS = [room / "static" for room in _rooms if (room / "static").is_dir()]
# Served straight from the installed apps, so there is no `collectstatic` step to forget.
WHITENOISE_USE_FINDERS = True

_log_level = os.environ.get("ESCORTOPS_LOG_LEVEL", "").upper() or "WARNING"
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "line": {
            "class": "logging.Formatter" if DEBUG else "escortops.web.logs.PrivateFormatter",
            "format": "%(asctime)s %(levelname)s %(name)s %(message)s",
        }
    },
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "line"}},
    "root": {"handlers": ["console"], "level": _log_level},
    "loggers": {"django": {"handlers": [], "level": "ERROR"}},
}
