"""Holding work still at a known point, so that a fault strikes there however slow the machine.

A trigger in the test's own database stops the second chunk at its last write. By then its bills,
postings and mail are written, and nothing is committed.
"""

from contextlib import contextmanager
from pathlib import Path

import psycopg
from django.db import connection

from billing.models import Bill
from tests.faults.town import account
from tests.servers import wait_until

_BALLAST_BYTES = 16_000_000


def _is_second_chunk():
    return f"NEW.bills > 0 AND {account('N5').pk} BETWEEN NEW.first_account AND NEW.last_account"


def _execute(sql):
    with connection.cursor() as cursor:
        cursor.execute(sql)


@contextmanager
def holding(lock):
    """Holds a PostgreSQL lock on a connection of its own."""
    server = connection.settings_dict
    address = {name: server[name.upper()] for name in ("host", "port", "user", "password")}
    holder = psycopg.connect(dbname=server["NAME"], **address)
    try:
        holder.execute(lock)
        yield
    finally:
        holder.close()


def stalled_chunk():
    """The chunk waits for a lock, which is held until the block ends."""
    _execute(
        "CREATE FUNCTION stall() RETURNS trigger LANGUAGE plpgsql AS "
        "'BEGIN PERFORM pg_advisory_xact_lock_shared(1); RETURN NULL; END';"
        "CREATE TRIGGER stall AFTER UPDATE ON billing_chunk FOR EACH ROW "
        f"WHEN ({_is_second_chunk()}) EXECUTE FUNCTION stall()"
    )
    return holding("SELECT pg_advisory_lock(1)")


def wait_for(*, waiting, bills=None):
    """Until so many connections wait for locks, and so many bills are committed."""

    def is_so():
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT count(*) FROM pg_stat_activity "
                "WHERE datname = current_database() AND wait_event_type = 'Lock'"
            )
            return cursor.fetchone() == (waiting,) and bills in (None, Bill.objects.count())

    wait_until(is_so, f"{waiting} to wait for locks, with {bills} bills")


@contextmanager
def stalled_sqlite_chunk():
    """The chunk spills to the write-ahead log, then spins. Gives a function that waits for that."""
    _execute("CREATE TABLE ballast (weight BLOB)")
    _execute(
        f"CREATE TRIGGER stall AFTER UPDATE ON billing_chunk WHEN {_is_second_chunk()} BEGIN "
        f"INSERT INTO ballast VALUES (zeroblob({2 * _BALLAST_BYTES})); "
        "SELECT count(*) FROM (WITH RECURSIVE n AS (SELECT 1 UNION ALL SELECT 1 FROM n) "
        "SELECT * FROM n); END"
    )
    log = Path(f"{connection.settings_dict['NAME']}-wal")
    yield lambda: wait_until(lambda: log.stat().st_size > _BALLAST_BYTES, "the chunk to stall")
    _execute("DROP TRIGGER stall")
