"""Settings, all from the environment. With none set, the site runs embedded on SQLite."""

from datetime import timedelta
from importlib.metadata import distribution
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from keycomp import datafolder
from keycomp import environment as env

PACKAGE = Path(__file__).resolve().parent
# The wheel carries templates/, static/ and docs/ in the package; a checkout has them beside it.
ASSETS = PACKAGE if (PACKAGE / "templates").is_dir() else PACKAGE.parent
MANUAL = ASSETS / "docs"
DATA_DIR = datafolder.prepare(env.text("KEYCOMP_DATA_DIR", "keycomp-data"))

SECRET_KEY = env.text("SECRET_KEY") or datafolder.secret_key(DATA_DIR)
DEBUG = env.flag("KEYCOMP_DEBUG")

SITE_URL = env.site_url("KEYCOMP_URL", "http://127.0.0.1:8000")
_site = urlsplit(SITE_URL)
_loopback = ["127.0.0.1", "localhost", "[::1]"]
_host = f"[{_site.hostname}]" if _site.netloc.startswith("[") else _site.hostname or ""
ALLOWED_HOSTS = [_host, *_loopback, *env.words("KEYCOMP_ALLOWED_HOSTS")]
TRUSTED_PROXIES = env.networks("KEYCOMP_TRUSTED_PROXY")
CSRF_TRUSTED_ORIGINS = [f"{_site.scheme}://{_site.netloc}"]
if _site.scheme == "https":
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]
# Where others can reach the site, its first account needs a code from the server's console.
SETUP_NEEDS_CODE = env.flag("KEYCOMP_EXPOSED") or _host not in _loopback

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_htmx",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "comparisons",
    "reports",
    "keycomp.api",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "keycomp.middleware.without_nul",
    "keycomp.middleware.Sessions",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "comparisons.middleware.personal_pages",
    "comparisons.middleware.reading_requests",
    "comparisons.middleware.acting_user",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "keycomp.urls"
WSGI_APPLICATION = "keycomp.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "comparisons.views.manual.help_link",
            ],
            "builtins": ["comparisons.templatetags.keycomp", "django.templatetags.static"],
        },
    }
]
FORM_RENDERER = "comparisons.forms.base.Renderer"
SESSION_ENGINE = "keycomp.sessions"
MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"

DATABASES: dict[str, dict[str, Any]]
if env.text("DATABASE_URL"):
    DATABASES = {"default": env.database("DATABASE_URL")}
else:
    DATABASES = {
        "default": {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "keycomp.sqlite3"}
    }
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["OPTIONS"] = {
        # Writers queue from the start of a transaction, and a commit survives a power cut.
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "cached_statements": 1000,  # the pages have more queries than the usual 128
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
    }
elif DATABASES["default"]["ENGINE"].endswith("postgresql"):
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 10)
DATABASES["default"] |= {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "comparisons.User"
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "login"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
# By account and sender together, so that a stranger's guesses do not lock the owner out.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_CLIENT_IP_CALLABLE = "keycomp.proxy.client_address"
AXES_USERNAME_CALLABLE = "comparisons.forms.accounts.address_tried"
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = AXES_DISABLE_ACCESS_LOG = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_TEMPLATE = "comparisons/signing_in/locked.html"
OTP_TOTP_ISSUER = "KeyComp"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.Argon2PasswordHasher"]
AUTH_PASSWORD_VALIDATORS = [
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 10},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        # Plotly styles its plots inline, and makes its downloads from blobs.
        "style-src": ["'self'", "'unsafe-inline'"],
        "img-src": ["'self'", "data:", "blob:"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}
# A form has some twenty fields for each measurand, and tables are pasted into it.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000
DATA_UPLOAD_MAX_MEMORY_SIZE = 40 * 2**20
LARGEST_REQUEST = 150 * 2**20  # with its files. docs/hosting.md asks the same of the proxy.

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "keycomp.api.tokens.BearerAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": ["keycomp.api.parsing.DigitsParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_THROTTLE_CLASSES": ["rest_framework.throttling.UserRateThrottle"],
    "DEFAULT_THROTTLE_RATES": {"user": f"{env.number('KEYCOMP_API_RATE', 600)}/minute"},
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "keycomp.api.errors.explain",
    "NUM_PROXIES": 0,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "KeyComp",
    "DESCRIPTION": "Make a token on your account page, and send it as `Authorization: Bearer …`.",
    "VERSION": "1",
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": [
        "drf_spectacular.hooks.postprocess_schema_enums",
        "keycomp.api.shapes.close_requests",
    ],
    "ENUM_NAME_OVERRIDES": {
        "JobState": "comparisons.models.Job.State",
        "BottleState": "comparisons.models.Bottle.State",
        "ParticipantState": "comparisons.models.Participant.State",
    },
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"validatorUrl": None},
}

LANGUAGE_CODE = "en-gb"
USE_I18N = False
TIME_ZONE = "UTC"
USE_TZ = True

MAIL_IS_SENT = bool(env.text("EMAIL_URL"))
if MAIL_IS_SENT:
    vars().update(env.mail("EMAIL_URL"))
    if vars()["EMAIL_BACKEND"].endswith("smtp.EmailBackend"):
        EMAIL_BACKEND = "comparisons.background.smtp.Backend"
else:
    EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    EMAIL_FILE_PATH = DATA_DIR / "mail"
EMAIL_TIMEOUT = 10 * 60  # the longest of the waits that RFC 5321, 4.5.3.2, asks of a sender
DEFAULT_FROM_EMAIL = env.text("KEYCOMP_MAIL_FROM", "KeyComp <keycomp@localhost>")

STATIC_URL = "/static/"
_plotly = distribution("plotly").locate_file("plotly/package_data")
STATICFILES_DIRS = [ASSETS / "static", ("plotly", str(_plotly))]
if env.flag("KEYCOMP_COLLECTED_STATIC"):
    STATIC_ROOT = DATA_DIR / "static"
    WHITENOISE_KEEP_ONLY_HASHED_FILES = True
    WHITENOISE_SKIP_COMPRESS_EXTENSIONS = ["png", "map"]
    STORAGES = {
        "default": {"BACKEND": "django.core.files.storage.FileSystemStorage"},
        "staticfiles": {"BACKEND": "whitenoise.storage.CompressedManifestStaticFilesStorage"},
    }
else:
    WHITENOISE_USE_FINDERS = WHITENOISE_AUTOREFRESH = True

REDIS_URL = env.redis_url("REDIS_URL")
CELERY_BROKER_URL = REDIS_URL
if REDIS_URL.startswith(("redis://", "rediss://")):
    CELERY_BROKER_TRANSPORT = "keycomp.redis_transport:Transport"
CELERY_TASK_DEFAULT_QUEUE = env.text("KEYCOMP_QUEUE", "keycomp")
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_ACKS_LATE = True
CELERY_TASK_REJECT_ON_WORKER_LOST = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
JOB_SECONDS = env.number("KEYCOMP_JOB_SECONDS", 15 * 60)
CELERY_TASK_SOFT_TIME_LIMIT = JOB_SECONDS + 30  # for a job that does not stop by itself
CELERY_TASK_TIME_LIMIT = JOB_SECONDS + 60
CELERY_BROKER_TRANSPORT_OPTIONS = {
    "visibility_timeout": 30 * 60,
    "socket_connect_timeout": 2,
    "socket_timeout": 2,  # Redis can stall without closing the connection
    "max_retries": 0,  # a page must not wait for Redis: the sweep sends the job later
}
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
TRIAL_SECONDS = 0.25  # of the processor's time, after which a request leaves a trial to a job

# Functions of (user, comparison) that add to "what is waiting for me", and to a comparison's tabs.
REMINDERS = [
    "comparisons.actions.reminders.send_reminders",
    "reports.actions.reminders.send_reminders",
]
AGENDAS = [
    "comparisons.agenda.participant.steps",
    "comparisons.agenda.organiser.steps",
    "comparisons.agenda.circulation.steps",
    "comparisons.agenda.decisions.steps",
    "comparisons.agenda.assigned_values.steps",
    "reports.agenda.evaluation.steps",
    "reports.agenda.review.steps",
]
# Functions of a protocol's Markdown, which only `reports` can read.
PROTOCOL_TEXT_FAULTS = "reports.document.protocol_prose.faults_in"
PROTOCOL_TEXT_WITHOUT_MARKUP = "reports.render.protocol_text.without_markup"
TABS = [
    "comparisons.agenda.navigation.tabs",
    "comparisons.agenda.assigned_values.tabs",
    "reports.agenda.material.tabs",
    "reports.agenda.evaluation.tabs",
    "reports.agenda.review.tabs",
]

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"discreet": {"()": "keycomp.logs.DiscreetFormatter"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "discreet"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
