"""Naming a public host makes an installation a production one: HTTPS only, behind a proxy."""

import re

import environ
from django.core.exceptions import ImproperlyConfigured

_env = environ.Env()
_HOSTS = _env.str("GASWORKS_HOSTS", "").replace(",", " ").split()
_YEAR = 365 * 24 * 60 * 60


def _refuse_unsafe_settings() -> None:
    for host in _HOSTS:
        if not re.fullmatch(r"[\w-]+(\.[\w-]+)*", host):
            raise ImproperlyConfigured(
                f"GASWORKS_HOSTS takes whole names such as gas.example.com, not {host}."
            )
    if DEBUG:
        raise ImproperlyConfigured("GASWORKS_DEBUG would show secrets to the public. Unset it.")
    if secret := _env.str("SECRET_KEY", ""):
        _refuse_if_weak("SECRET_KEY", secret)
    # Later keys only decrypt, so a weak one can still be replaced.
    if keys := _env.list("GASWORKS_ENCRYPTION_KEYS", default=[]):
        _refuse_if_weak("The first of GASWORKS_ENCRYPTION_KEYS", keys[0])


def _refuse_if_weak(name: str, secret: str) -> None:
    if len(secret) < 50 or len(set(secret)) < 5 or secret.startswith("django-insecure-"):
        raise ImproperlyConfigured(f"{name} is easy to guess. Use 50 or more random characters.")


PRODUCTION = bool(_HOSTS)
DEBUG = _env.bool("GASWORKS_DEBUG", False)
ALLOWED_HOSTS = ["127.0.0.1", "localhost", *_HOSTS]
CSRF_TRUSTED_ORIGINS = [f"https://{host}" for host in _HOSTS]

if PRODUCTION:
    _refuse_unsafe_settings()
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = True
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = _YEAR
    SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    SECURE_HSTS_PRELOAD = True
    SESSION_COOKIE_SECURE = True
    CSRF_COOKIE_SECURE = True
    LANGUAGE_COOKIE_SECURE = True
