"""Advice to PostgreSQL's query planner."""

from django.db import connection


def expect_lookups_by_key() -> None:
    """For the rest of a transaction that reads a few accounts' rows from large tables.

    Statistics lag behind a big load or run, and would have every chunk scan whole tables.
    Compiling such a query takes far longer than answering it.
    """
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SET LOCAL enable_seqscan = off; SET LOCAL jit = off")
