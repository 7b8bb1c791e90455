"""The other commands that touch every account, on an installation that has just been billed."""

from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path

import psycopg

from benchmarks.installation import Cost, Installation
from benchmarks.population import BILL_DATE

_PAID_ON = BILL_DATE + timedelta(days=8)
_PAST_DUE = BILL_DATE + timedelta(days=24)
# Nine in ten of those who are up to date pay. The rest get a late charge, or go on to a notice.
_PAYMENTS = f"""
    SELECT account_number AS account, '{_PAID_ON}' AS date, 'P{_PAID_ON}' AS reference,
        round(amount_due / 100.0, 2) AS amount
    FROM billing_bill
    WHERE date = '{BILL_DATE}' AND replaces_id IS NULL AND amount_due > 0
        AND previous_balance <= payments AND account_id % 10 > 0
"""
_READS = f"""
    SELECT meter.number AS meter, '{_PAID_ON}' AS date, max(value) / 1000000 + 40 AS read
    FROM accounts_read JOIN accounts_meter meter ON meter.id = meter_id GROUP BY 1
"""
_EXPORTS = ("bills", "journal", "balances", "ageing")


def measure(site: Installation) -> Iterator[tuple[str, Cost]]:
    site.settle()
    yield "load payments", site.run("load", "payments", _table(site, _PAYMENTS))
    yield "load reads", site.run("load", "reads", _table(site, _READS))
    site.settle()
    # `daily` leaves the mail to a worker. This one answers, but takes nothing.
    with site.workers(queue="idle"):
        yield "daily", site.run("daily", "--date", _PAST_DUE)
    for kind in _EXPORTS:
        yield f"export {kind}", site.run("export", kind)
    yield "audit", site.run("audit")


def _table(site: Installation, query: str) -> Path:
    path = site.home / "table.csv"
    with (
        psycopg.connect(site.url) as connection,
        connection.cursor().copy(f"COPY ({query}) TO STDOUT (FORMAT csv, HEADER)") as rows,
        path.open("wb") as file,
    ):
        file.writelines(rows)
    return path
