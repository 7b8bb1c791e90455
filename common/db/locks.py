"""Advisory locks, most held until the transaction ends. SQLite has one writer anyway."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection

_BULK_WORK = 0x6761_7377
_BOOKS = _BULK_WORK + 1
_DAILY_ROUND = _BULK_WORK + 2


def lock_bulk_work(*, shared: bool) -> None:
    """Keeps bulk jobs from deadlocking one another.

    A bill run locks accounts in order of their keys, but a load locks them in the file's order. So
    a load holds this lock alone, and jobs that lock in order share it.
    """
    _lock(_BULK_WORK, shared)


def lock_books(*, shared: bool) -> None:
    """Whatever posts shares it, and the close of a month holds it alone."""
    _lock(_BOOKS, shared)


@contextmanager
def one_round_at_a_time() -> Iterator[None]:
    """Held across the round's many transactions, so that a second finds the work done."""
    _call("pg_advisory_lock", _DAILY_ROUND)
    try:
        yield
    finally:
        _call("pg_advisory_unlock", _DAILY_ROUND)


def _lock(key: int, shared: bool) -> None:
    _call("pg_advisory_xact_lock_shared" if shared else "pg_advisory_xact_lock", key)


def _call(function: str, key: int) -> None:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT {function}(%s)", [key])
