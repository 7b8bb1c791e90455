"""A second, empty installation, which this process can step into and out of."""

import os
import uuid
from contextlib import ExitStack, contextmanager
from urllib.parse import urlsplit

import environ
from django.db import connection
from django.test import override_settings
from django.utils.functional import lazy

from gasworks.backups.database import using_database
from gasworks.settings.keys import stored_secret
from tests.office import Office


def data_folder(home):
    return override_settings(
        GASWORKS_HOME=home,
        MEDIA_ROOT=home / "uploads",
        SECRET_KEY=lazy(stored_secret, str)(home / "secret-key"),
        ENCRYPTION_KEYS=[lazy(stored_secret, str)(home / "encryption-key")],
    )


@contextmanager
def empty_postgres():
    """Gives its address, on the suite's server."""
    server, name = connection.copy(), f"test_{uuid.uuid4().hex}"
    with server._nodb_cursor() as cursor:
        cursor.execute(f"CREATE DATABASE {name}")
    try:
        yield urlsplit(os.environ["TEST_DATABASE_URL"])._replace(path=name).geturl()
    finally:
        with server._nodb_cursor() as cursor:
            cursor.execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def elsewhere(home, vendor=None):
    """Gives an office there. The database is of the suite's kind, unless another is named."""
    with ExitStack() as stack:
        if (vendor or connection.vendor) == "postgresql":
            url = stack.enter_context(empty_postgres())
            database = environ.Env.db_url_config(url)
        else:
            database = {"ENGINE": "django.db.backends.sqlite3", "NAME": home / "gasworks.sqlite3"}
        with data_folder(home), using_database(database):
            yield Office(home.parent)
