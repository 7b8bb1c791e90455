"""A large installation: a town of a thousand that has really been billed, copied many times."""

from datetime import date

from benchmarks.installation import Installation

TOWN = 1000
LAST_READ = date(2026, 12, 5)
BILL_DATE = date(2026, 12, 10)


def prepare(site: Installation, *, accounts: int, history: int) -> None:
    """Leaves a month's reads loaded, to be billed on `BILL_DATE`."""
    found_town(site, history)
    grow(site, accounts)


def found_town(site: Installation, history: int) -> None:
    site.run("init")
    site.run("benchmarks.town", history, module="benchmarks.inside")


def grow(site: Installation, accounts: int) -> None:
    site.run("benchmarks.copies", accounts // TOWN, module="benchmarks.inside")
    site.run("init")  # It writes the copies' search entries.
    site.settle()


def account_number(index: int) -> str:
    return f"{index:08}"


def meter_number(index: int) -> str:
    return f"M{index:08}"
