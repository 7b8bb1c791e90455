"""The bill run in chunks, against the same run with one account to a chunk."""

import argparse
import time
from datetime import date

from benchmarks.installation import Installation, installation
from benchmarks.population import BILL_DATE, prepare

_BILLS = "billing_bill"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("server", help="a PostgreSQL URL whose user may create databases")
    parser.add_argument("--accounts", type=int, default=100_000)
    parser.add_argument("--history", type=int, default=1, help="months already billed")
    parser.add_argument("--patience", type=int, default=60, help="seconds for the slow run")
    options = parser.parse_args()

    with installation(options.server) as ready:
        prepare(ready, accounts=options.accounts, history=options.history)
        before = ready.count(_BILLS)
        with installation(options.server, copy_of=ready) as site:
            seconds = site.run("bill", "--date", BILL_DATE)
            bills = site.count(_BILLS) - before
        with installation(options.server, copy_of=ready) as site:
            slow = _rate_one_at_a_time(site, BILL_DATE, before, options.patience)
    print(f"In chunks: {bills:,} bills in {seconds:.1f} s, {bills / seconds:,.0f} a second")
    print(f"One account to a chunk: {slow:,.0f} a second")
    print(f"Ratio: {bills / seconds / slow:.1f}")


def _rate_one_at_a_time(site: Installation, day: date, before: int, patience: int) -> float:
    """Timed from its first bill, which favours it, and stopped when patience runs out."""
    run = site.start("bill", "--date", day, "--chunk-size", 1)
    while (first := site.count(_BILLS)) == before and run.poll() is None:
        time.sleep(0.2)
    started = time.perf_counter()
    while run.poll() is None and time.perf_counter() < started + patience:
        time.sleep(0.2)
    run.kill()
    return (site.count(_BILLS) - first) / (time.perf_counter() - started)


if __name__ == "__main__":
    main()
