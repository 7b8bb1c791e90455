"""A large installation: a town of a thousand that has really been billed, copied many times."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

from benchmarks.installation import Installation, installation

TOWN = 1000
LAST_READ = date(2026, 12, 5)
BILL_DATE = date(2026, 12, 10)


@contextmanager
def town(server: str, *, history: int) -> Iterator[Installation]:
    """It has a month's reads loaded, to be billed on `BILL_DATE`."""
    with installation(server) as site:
        site.run("init")
        site.call("benchmarks.town", history)
        yield site


@contextmanager
def grown(seed: Installation, accounts: int) -> Iterator[Installation]:
    with installation(seed.server, copy_of=seed) as site:
        site.call("benchmarks.copies", accounts // TOWN)
        site.run("init")  # It writes the copies' search entries.
        site.settle()
        yield site


def account_number(index: int) -> str:
    return f"{index:08}"


def meter_number(index: int) -> str:
    return f"M{index:08}"
