"""Accounts, reads, prices and payments for a benchmark, as the files that `load` reads."""

import csv
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from itertools import chain
from pathlib import Path
from random import Random

from benchmarks.installation import Installation
from benchmarks.people import person
from common.periods import add_months

Row = dict[str, object]

_LAST_READ = date(2026, 12, 5)
_CCF_BY_MONTH = (165, 160, 130, 85, 45, 22, 16, 15, 18, 38, 80, 135)
_INPUTS = ("main", "supply", "demand_meter", "mdq", "zone", "contract_demand")
_HOME: Row = {"utility": "ohio-gas", "schedule": "general-service", "class": "residential"}
_SHOP: Row = _HOME | {"class": "commercial"}
_SUPPLIED: Row = _SHOP | {"utility": "enbridge-ohio", "schedule": "mrr"}
_ON_DEMAND: Row = _SHOP | {
    "utility": "southern-connecticut",
    "schedule": "mgs-se",
    "main": "on",
    "supply": "company",
    "demand_meter": "false",
    "mdq": 80,
}
_PLANT: Row = {
    "utility": "enbridge-union-north",
    "schedule": "rate-20",
    "class": "industrial",
    "unit": "m3",
    "zone": "north-west",
    "supply": "bundled",
    "contract_demand": 24_000,
}
# In every thousand accounts: how many of each kind, and their size against a home's.
_MIX = (
    [(_HOME, 1)] * 860
    + [(_SHOP, 5)] * 90
    + [(_SUPPLIED, 8)] * 30
    + [(_ON_DEMAND, 12)] * 19
    + [(_PLANT, 3000)]
)
_PRICES = (
    ("ohio-gas", "gas_cost", "0.6012"),
    ("southern-connecticut", "gas_cost", "0.7534"),
    ("enbridge-ohio", "supplier_price", "5.19"),
    ("enbridge-ohio", "median_price", "5.05"),
    ("enbridge-ohio", "sales_tax", "0.0725"),
)


def prepare(site: Installation, *, accounts: int, history: int, paying: bool = False) -> date:
    """Leaves a month's reads loaded and unbilled. Returns the date on which to bill them."""
    days = [add_months(_LAST_READ, month) for month in range(-history - 1, 1)]
    site.run("init")
    prices = (
        {"utility": utility, "series": series, "effective_date": days[0], "value": value}
        for utility, series, value in _PRICES
    )
    _load(site, "prices", prices)
    _load(site, "accounts", _accounts(accounts, days[0]))
    registers = [0] * accounts
    for day in days[1:]:
        _load(site, "reads", _reads(registers, day))
        if day != _LAST_READ:
            site.run("bill", "--date", day)
            if paying:
                _load(site, "payments", _payments(accounts, day + timedelta(days=10)))
    site.settle()
    return _LAST_READ + timedelta(days=3)


def account_number(index: int) -> str:
    return f"{index:08}"


def meter_number(index: int) -> str:
    return f"M{index:08}"


def _accounts(count: int, start: date) -> Iterator[Row]:
    for index in range(count):
        kind, _ = _kind(index)
        yield {
            "account": account_number(index),
            **person(index)._asdict(),
            "meter": meter_number(index),
            "dials": 9,
            "multiplier": 1,
            "unit": "ccf",
            "start_date": start,
            "start_read": 0,
            "cycle": "A",
            **dict.fromkeys(_INPUTS, ""),
            **kind,
        }


def _reads(registers: list[int], day: date) -> Iterator[Row]:
    chance = Random(day.toordinal())
    for index in range(len(registers)):
        _, size = _kind(index)
        registers[index] += _CCF_BY_MONTH[day.month - 1] * size * chance.randrange(85, 116) // 100
        yield {"meter": meter_number(index), "date": day, "read": registers[index]}


def _payments(count: int, day: date) -> Iterator[Row]:
    """Nine accounts in ten pay a round sum, which leaves some behind and some in credit."""
    chance = Random(day.toordinal())
    for index in range(count):
        if chance.random() < 0.9:
            _, size = _kind(index)
            yield {
                "account": account_number(index),
                "date": day,
                "amount": chance.randrange(40, 120, 10) * size,
                "reference": f"{day:%Y%m}-{index}",
            }


def _kind(index: int) -> tuple[Row, int]:
    """The stride spreads each kind through the chunks."""
    return _MIX[index * 383 % len(_MIX)]


def _load(site: Installation, kind: str, rows: Iterable[Row]) -> float:
    path, rest = Path(site.home, f"{kind}.csv"), iter(rows)
    first = next(rest)
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(first))
        writer.writeheader()
        writer.writerows(chain([first], rest))
    return site.run("load", kind, path)
