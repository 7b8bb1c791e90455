"""Logs that say what failed and where, and never quote a customer's data.

Such data arrives in an exception's message or a request's address, so neither is written.
"""

import logging
import os
import sqlite3
import traceback
from collections.abc import Mapping
from copy import copy
from smtplib import SMTPResponseException
from typing import Any

import kombu.exceptions
import psycopg
import redis
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.http import HttpRequest
from django.template import TemplateDoesNotExist

_FORMAT = "%(asctime)s %(levelname)s %(name)s: %(message)s"
_ABOUT_CODE_OR_SERVERS = (
    AttributeError,
    ImportError,
    ImproperlyConfigured,
    NameError,
    TemplateDoesNotExist,
    kombu.exceptions.OperationalError,
    redis.ConnectionError,
    redis.TimeoutError,
)
# Gunicorn follows these words with the caller's address, or with what the caller sent.
_GUNICORN_OPENINGS = ("Invalid request", "Error handling request")


class DiscreetFormatter(logging.Formatter):
    def __init__(self) -> None:
        super().__init__(_FORMAT)

    def format(self, record: logging.LogRecord) -> str:
        if not settings.DEBUG:
            record = copy(record)
            record.msg, record.args = _message(record), None
            error = record.exc_info[1] if record.exc_info else None
            record.exc_info, record.exc_text = None, _traceback(error) if error else None
        return super().format(record)


def make_discreet(logger: logging.Logger, **_: Any) -> None:
    """For Celery and gunicorn, which bring handlers of their own."""
    for handler in logger.handlers:
        handler.setFormatter(DiscreetFormatter())


def log_crash(_kind: object, error: BaseException, _stack: object) -> None:
    """As `sys.excepthook`, since what a scheduled command prints ends up in a log."""
    logging.getLogger(__name__).critical("The command failed.", exc_info=error)


def _message(record: logging.LogRecord) -> str:
    if isinstance(request := getattr(record, "request", None), HttpRequest):
        return _about_request(request, record)
    text = str(_discreet(record.msg))
    if record.name.startswith("gunicorn") and text.startswith(_GUNICORN_OPENINGS):
        return next(each for each in _GUNICORN_OPENINGS if text.startswith(each))
    if isinstance(record.args, Mapping):
        values = {name: _discreet(value) for name, value in record.args.items()}
        if "exc" in values:  # Celery has already made it text, as in `KeyError('…')`.
            values["exc"] = str(values["exc"]).partition("(")[0]
        return text % values
    return text % tuple(map(_discreet, record.args)) if record.args else text


def _about_request(request: HttpRequest, record: logging.LogRecord) -> str:
    """The route's pattern, in place of a path that may hold an account's number or a reset key."""
    route = f"/{request.resolver_match.route}" if request.resolver_match else "(no route)"
    text = f"{getattr(record, 'status_code', '')} {request.method} {route}"
    if record.name == "django.security.csrf" and isinstance(record.args, tuple):
        # After the dash, the reason quotes the referring address.
        return f"{text}: {str(record.args[0]).partition(' - ')[0]}"
    return text


def _discreet(value: object) -> object:
    return _summary(value) if isinstance(value, BaseException) else value


def _traceback(last: BaseException) -> str:
    chain: list[BaseException] = []
    error: BaseException | None = last
    while error and error not in chain:
        chain.append(error)
        error = error.__cause__ or (None if error.__suppress_context__ else error.__context__)
    return "\nThat led to:\n".join(
        f"Traceback (most recent call last):\n{_frames(each)}{_summary(each)}"
        for each in reversed(chain)
    )


def _frames(error: BaseException) -> str:
    return "".join(traceback.format_tb(error.__traceback__))


def _summary(error: BaseException) -> str:
    return f"{type(error).__name__}: {_safe_facts(error) or '(message withheld)'}"


def _safe_facts(error: BaseException) -> str:
    match error:
        case psycopg.OperationalError(sqlstate=None):  # It is about the connection.
            return str(error).partition("\n")[0]
        case psycopg.Error(sqlstate=code, diag=about):
            names = (code, about.table_name, about.column_name, about.constraint_name)
            return " ".join(filter(None, names))
        case sqlite3.IntegrityError():  # SQLite names the columns, and not their values.
            return str(error)
        case sqlite3.Error():
            return getattr(error, "sqlite_errorname", "")
        case SMTPResponseException(smtp_code=reply):
            return str(reply)
        case OSError(errno=int(number)):
            return os.strerror(number)
    if isinstance(error, _ABOUT_CODE_OR_SERVERS):
        return str(error)
    return _safe_facts(error.__cause__) if error.__cause__ else ""
