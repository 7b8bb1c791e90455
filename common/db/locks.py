"""The lock that keeps bulk jobs from deadlocking one another.

A bill run locks accounts in order of their keys, but a load locks them in the file's order. So a
load holds this lock alone, and jobs that lock in order share it. SQLite has one writer anyway.
"""

from django.db import connection

_BULK_WORK = 0x6761_7377


def lock_bulk_work(*, shared: bool) -> None:
    """Held until the transaction ends."""
    if connection.vendor == "postgresql":
        function = "pg_advisory_xact_lock_shared" if shared else "pg_advisory_xact_lock"
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT {function}(%s)", [_BULK_WORK])
