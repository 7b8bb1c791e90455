"""The API's libraries."""

from datetime import timedelta

import environ

from gasworks.settings.production import PRODUCTION

_env = environ.Env()

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["common.api.access.TokenAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["common.api.access.ScopeAndRole"],
    "DEFAULT_THROTTLE_CLASSES": ["common.api.throttles.Requests"],
    "DEFAULT_THROTTLE_RATES": {
        "requests": f"{_env.int('GASWORKS_API_RATE', 600)}/min",
        "public": "60/min",
        "logins": "10/min",
    },
    # In production a proxy stands in front, and it alone knows the caller's address.
    "NUM_PROXIES": _env.int("GASWORKS_PROXIES", 1 if PRODUCTION else 0),
    "DEFAULT_PARSER_CLASSES": ["common.api.parsers.ExactJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PAGINATION_CLASS": "common.api.paging.Pages",
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_SCHEMA_CLASS": "common.api.schema.Schema",
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "common.api.errors.handle",
    "UNICODE_JSON": False,
}

REST_KNOX = {
    "AUTH_HEADER_PREFIX": "Bearer",
    # A double shift, and time to find a signal afterwards.
    "TOKEN_TTL": timedelta(hours=_env.int("GASWORKS_TOKEN_HOURS", 24)),
}

SPECTACULAR_SETTINGS = {
    "TITLE": "Gasworks API",
    "DESCRIPTION": (
        "For field crews and office integrations. Get a token from `/api/v1/login/` and give it "
        "to **Authorize**. Every write takes an `Idempotency-Key`. Amounts are strings."
    ),
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": [],
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
}
