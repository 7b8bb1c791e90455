"""Keeping PostgreSQL's planner abreast of what a long transaction writes.

Autovacuum cannot see rows until they are committed, and comes some time after that. Meanwhile the
planner takes a large table for a small one, and reads all of it for every batch.
"""

from django.db import connection

MANY_ROWS = 2000

_WRITTEN = """
    SELECT relid::regclass::text FROM pg_stat_xact_user_tables JOIN pg_class ON oid = relid
    WHERE n_tup_ins >= %s
    AND pg_relation_size(relid) >= %s * relpages * current_setting('block_size')::bigint
"""


def refresh_statistics(*, growth: int = 0) -> None:
    """Of tables that this transaction added many rows to, and that have grown `growth` times."""
    if connection.vendor != "postgresql":
        return
    with connection.cursor() as cursor:
        cursor.execute(_WRITTEN, [MANY_ROWS, growth])
        if tables := [name for (name,) in cursor.fetchall()]:
            cursor.execute(f"ANALYZE (SKIP_LOCKED) {', '.join(tables)}")
