"""Settings. With none given, Gasworks runs from one folder with no other server."""

from pathlib import Path

import environ
from csp.constants import NONE, SELF
from django.core.exceptions import ImproperlyConfigured
from django.utils.functional import lazy

from gasworks.settings.api import REST_FRAMEWORK as REST_FRAMEWORK
from gasworks.settings.api import REST_KNOX as REST_KNOX
from gasworks.settings.api import SPECTACULAR_SETTINGS as SPECTACULAR_SETTINGS
from gasworks.settings.cards import STRIPE_ACCOUNTS as STRIPE_ACCOUNTS
from gasworks.settings.cards import STRIPE_API_URL as STRIPE_API_URL
from gasworks.settings.cards import STRIPE_SCRIPT_URL as STRIPE_SCRIPT_URL
from gasworks.settings.keys import stored_secret
from gasworks.settings.production import *  # noqa: F403
from gasworks.settings.sign_in import *  # noqa: F403
from gasworks.settings.tasks import *  # noqa: F403
from gasworks.settings.tasks import REDIS_URL as REDIS_URL
from gasworks.settings.theme import UNFOLD as UNFOLD

_env = environ.Env()
_PACKAGE = Path(__file__).resolve().parent.parent

GASWORKS_HOME = Path(_env.str("GASWORKS_HOME", "") or "~/.gasworks").expanduser().resolve()

# Lazy, so that a command that signs nothing, such as `quote`, writes nothing.
SECRET_KEY = _env.str("SECRET_KEY", "") or lazy(stored_secret, str)(GASWORKS_HOME / "secret-key")
ENCRYPTION_KEYS = _env.list("GASWORKS_ENCRYPTION_KEYS", default=[]) or [
    lazy(stored_secret, str)(GASWORKS_HOME / "encryption-key")
]
MAIN_UTILITY = _env.str("GASWORKS_UTILITY", "")
REQUIRE_SECOND_FACTOR = _env.bool("GASWORKS_REQUIRE_SECOND_FACTOR", False)

INSTALLED_APPS = [
    "gasworks",
    "portal",
    "supply",
    "orders",
    "billing",
    "accounts",
    "tariffs",
    "common",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "knox",
    "rest_framework",
    "unfold",
    "gasworks.admin_app.AdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
]
MIDDLEWARE = [
    "gasworks.content_policy.ContentPolicy",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "common.staff.asides.show_asides",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "common.staff.second_factor.RequireSecondFactor",
]
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [NONE],
        "script-src": [SELF],
        "style-src": [SELF],
        "font-src": [SELF],
        "img-src": [SELF, "data:"],  # Icons in stylesheets, and the second factor's QR code.
        "connect-src": [SELF],
        "form-action": [SELF],
        "base-uri": [NONE],
        "frame-ancestors": [NONE],
    }
}
ROOT_URLCONF = "gasworks.urls"
WSGI_APPLICATION = "gasworks.wsgi.application"

# The wheel carries the templates inside this package; a clone has them beside it.
TEMPLATE_DIR = next(
    folder for folder in (_PACKAGE / "templates", _PACKAGE.parent / "templates") if folder.is_dir()
)
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [TEMPLATE_DIR],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]
STATIC_URL = "static/"
WHITENOISE_USE_FINDERS = True
MEDIA_ROOT = GASWORKS_HOME / "uploads"

if _database_url := _env.str("DATABASE_URL", ""):
    if not _database_url.startswith(("postgres://", "postgresql://")):
        raise ImproperlyConfigured("DATABASE_URL must start with postgresql://.")
    _database = {
        **_env.db_url_config(_database_url),
        "CONN_MAX_AGE": 60,
        "CONN_HEALTH_CHECKS": True,
    }
    _database.setdefault("OPTIONS", {}).setdefault("connect_timeout", 10)
else:
    _database = {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": GASWORKS_HOME / "gasworks.sqlite3",
        "OPTIONS": {
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
            "transaction_mode": "IMMEDIATE",
            "timeout": 120,
        },
    }
DATABASES = {"default": _database}
# SQLite leaves out the columns that an index only includes, which is harmless.
SILENCED_SYSTEM_CHECKS = ["models.W040"]
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

CSRF_FAILURE_VIEW = "portal.views.errors.form_expired"

KNOX_TOKEN_MODEL = "common.Token"
API_SCOPES = "gasworks.api.grantable_scopes"
STAFF_QUEUES = "gasworks.desk.queues.QUEUES"

LANGUAGE_CODE = "en-us"
# Only those that the operator has translated, so that no page is half in one language.
LANGUAGES = [(code, code) for code in ("en-us", *_env.list("GASWORKS_LANGUAGES", default=[]))]
LOCALE_PATHS = [GASWORKS_HOME / "locale"]
TIME_ZONE = _env.str("GASWORKS_TIME_ZONE", "America/New_York")
USE_TZ = True

if _email_url := _env.str("EMAIL_URL", ""):
    globals().update(_env.email_url_config(_email_url))
else:
    EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    EMAIL_FILE_PATH = GASWORKS_HOME / "mail"
EMAIL_TIMEOUT = 30
DEFAULT_FROM_EMAIL = _env.str("GASWORKS_FROM_EMAIL", "billing@localhost")

# Throttles count here, so every process must see the same cache.
CACHES = {
    "default": {
        "BACKEND": "common.cache.RedisOrFiles"
        if REDIS_URL
        else "django.core.cache.backends.filebased.FileBasedCache",
        "REDIS_URL": REDIS_URL,
        "LOCATION": GASWORKS_HOME / "cache",
        "OPTIONS": {"MAX_ENTRIES": 5000},
    }
}
CELERY_TIMEZONE = TIME_ZONE
CELERY_BEAT_SCHEDULE_FILENAME = str(GASWORKS_HOME / "beat-schedule")

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"discreet": {"()": "gasworks.logs.DiscreetFormatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "discreet"}},
    # Below this level they quote data, and a worker's --loglevel would otherwise reach them.
    "loggers": {name: {"level": "WARNING"} for name in ("django", "stripe", "urllib3")},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
}
