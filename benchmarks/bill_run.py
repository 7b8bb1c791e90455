"""The bill run by Celery workers, and the two things that it is held against."""

import time
from contextlib import ExitStack
from typing import NamedTuple

import psycopg

from benchmarks.installation import Cost, Installation
from benchmarks.population import BILL_DATE

_BILLED = (
    "SELECT sum(bills) FROM billing_chunk WHERE run_id = (SELECT max(id) FROM billing_billrun)"
)
_KEYED_TABLES = """
    SELECT table_name FROM information_schema.columns
    WHERE table_schema = 'public' AND column_name = 'id' AND data_type = 'bigint'
"""


class Run(NamedTuple):
    bills: int
    cost: Cost

    @property
    def rate(self) -> float:
        return self.bills / self.cost.seconds


def bill(site: Installation) -> Run:
    with site.workers() as workers:
        command = site.run("bill", "--date", BILL_DATE)
    return Run(
        site.number(_BILLED), Cost(command.seconds, max(command.megabytes, workers.megabytes))
    )


def rate_one_at_a_time(site: Installation, seconds: int) -> float:
    """Timed only for a while, and once its tasks are queued, which favours it."""
    earlier_runs = site.count("billing_billrun")
    with site.workers():
        run = site.start("bill", "--date", BILL_DATE, "--chunk-size", 1)
        while site.count("billing_billrun") == earlier_runs or not site.number(_BILLED):
            time.sleep(0.5)
        # Without its command, which polls and queues, the workers have the cores to themselves.
        time.sleep(seconds)
        run.kill()
        run.wait()
        first, started = site.number(_BILLED), time.perf_counter()
        time.sleep(seconds)
        return (site.number(_BILLED) - first) / (time.perf_counter() - started)


def copy_new_rows(billed: Installation, unbilled: Installation) -> tuple[int, float]:
    """Rows that the run added, and the seconds to `COPY` them into the tables as they were."""
    with psycopg.connect(billed.url) as source, ExitStack() as stack:
        files = {}
        for (table,) in source.execute(_KEYED_TABLES).fetchall():
            last = unbilled.number(f"SELECT max(id) FROM {table}")
            query = f"COPY (SELECT * FROM {table} WHERE id > {last} ORDER BY id) TO STDOUT"
            files[table] = stack.enter_context((unbilled.home / table).open("w+b"))
            with source.cursor().copy(query) as rows:
                files[table].writelines(rows)
        unbilled.execute("CHECKPOINT")
        count, started = 0, time.perf_counter()
        with psycopg.connect(unbilled.url) as target, target.cursor() as cursor:
            for table, file in files.items():
                file.seek(0)
                with cursor.copy(f"COPY {table} FROM STDIN") as rows:
                    while block := file.read(2**20):
                        rows.write(block)
                count += cursor.rowcount
        return count, time.perf_counter() - started
