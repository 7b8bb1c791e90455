"""Advice to PostgreSQL's query planner."""

from django.db import connection

_SLOWER_THAN_AN_INDEX = (
    *("enable_seqscan", "enable_hashjoin", "enable_mergejoin"),
    *("jit", "max_parallel_workers_per_gather"),
)


def expect_lookups_by_key() -> None:
    """For the rest of a transaction that finds some accounts' rows in large tables.

    Left alone, the planner may read a whole table for every chunk, above all while its
    statistics lag behind a load or a run, and may spend longer compiling a query, or starting
    processes for it, than it runs.
    """
    # Inside a caller's transaction, the advice would outlast the work that it suits.
    if connection.vendor == "postgresql" and not connection.savepoint_ids:
        with connection.cursor() as cursor:
            cursor.execute("; ".join(f"SET LOCAL {name} = 0" for name in _SLOWER_THAN_AN_INDEX))
