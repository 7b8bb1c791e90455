"""A thousand accounts that live through some months, by the product's own commands."""

import csv
import io
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date, timedelta
from pathlib import Path
from random import Random

from django.core.management import call_command

from accounts.models import Account
from benchmarks.people import person
from benchmarks.population import BILL_DATE, LAST_READ, TOWN, account_number, meter_number
from billing.operations.budget import join_budget
from billing.operations.plans import PlanChoice, start_plan
from billing.queries.balances import with_balances
from common.models import Message
from common.periods import add_months
from common.refusals import Refusal

_Row = dict[str, object]

_DEGREES_BY_MONTH = (25, 28, 38, 50, 61, 70, 74, 72, 65, 53, 41, 30)
_INPUTS = ("main", "supply", "demand_meter", "mdq", "zone", "contract_demand")
_HOME: _Row = {"utility": "ohio-gas", "schedule": "general-service", "class": "residential"}
_SHOP: _Row = _HOME | {"class": "commercial"}
_SUPPLIED: _Row = _SHOP | {"utility": "enbridge-ohio", "schedule": "mrr"}
_ON_DEMAND: _Row = _SHOP | {
    "utility": "southern-connecticut",
    "schedule": "mgs-se",
    "main": "on",
    "supply": "company",
    "demand_meter": "false",
    "mdq": 80,
}
_PLANT: _Row = {
    "utility": "enbridge-union-north",
    "schedule": "rate-20",
    "class": "industrial",
    "unit": "m3",
    "zone": "north-west",
    "supply": "bundled",
    "contract_demand": 24_000,
}
# How many of each kind, and their size against a home's.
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
_UNREAD, _PAPERLESS, _PAYS_LATE = 0.03, 0.35, 0.06
_ON_BUDGET, _STOP_PAYING, _GET_A_PLAN = slice(0, 80), slice(80, 110), slice(80, 95)
_MONTHS_UNPAID = 3
_SPREAD_OF_SIZES = 0.45  # Nine in ten buildings use from half to twice what their kind does.


def main(history: int) -> None:
    start, *read_days = (add_months(LAST_READ, month) for month in range(-history - 1, 1))
    _open(start)
    homes = list(Account.objects.filter(customer_class="residential").order_by("pk"))
    Random(0).shuffle(homes)
    registers = [0] * TOWN
    for months_left, day in zip(range(history, -1, -1), read_days, strict=True):
        _load("reads", _reads(registers, day))
        if not months_left:
            break
        billed = add_months(BILL_DATE, -months_left)
        _run("bill", "--date", billed)
        if months_left == history:
            for home in homes[_ON_BUDGET]:
                join_budget(home, actor="benchmark", today=billed)
        debtors = homes[_STOP_PAYING] if months_left <= _MONTHS_UNPAID else []
        _load("payments", _payments(billed, debtors))
        for home in homes[_GET_A_PLAN] if months_left == 1 else []:
            with suppress(Refusal):
                start_plan(home, PlanChoice("one-sixth"), actor="benchmark", today=billed)
        # Typesetting a year of e-mailed bills would take far longer than all the rest.
        Message.objects.update(status=Message.Status.SENT)
        _run("daily", "--date", billed + timedelta(days=24))


def _open(start: date) -> None:
    days = (start + timedelta(days=n) for n in range((BILL_DATE - start).days))
    _load("weather", ({"station": "Town", "date": d, "temperature": _degrees(d)} for d in days))
    columns = ("utility", "series", "value", "effective_date")
    _load("prices", (dict(zip(columns, (*each, start), strict=True)) for each in _PRICES))
    _load("accounts", _accounts(start))


def _accounts(start: date) -> Iterator[_Row]:
    chance = Random(0)
    for index in range(TOWN):
        yield {
            "account": account_number(index),
            **person(index)._asdict(),
            "paperless": chance.random() < _PAPERLESS,
            "station": "Town",
            "meter": meter_number(index),
            "dials": 9,
            "multiplier": 1,
            "unit": "ccf",
            "start_date": start,
            "start_read": 0,
            "cycle": "A",
            **dict.fromkeys(_INPUTS, ""),
            **_kind(index)[0],
        }


def _reads(registers: list[int], day: date) -> Iterator[_Row]:
    chance, last = Random(day.toordinal()), add_months(day, -1)
    cold = sum(max(0, 65 - _degrees(last + timedelta(days=n))) for n in range((day - last).days))
    for index in range(TOWN):
        size = _kind(index)[1] * Random(index).lognormvariate(0, _SPREAD_OF_SIZES)
        registers[index] += round((15 + cold / 8) * size * chance.uniform(0.85, 1.15))
        if chance.random() >= _UNREAD:
            yield {"meter": meter_number(index), "date": day, "read": registers[index]}


def _payments(billed: date, debtors: list[Account]) -> Iterator[_Row]:
    chance = Random(billed.toordinal())
    owing = with_balances(Account.objects.order_by("pk")).filter(receivable__gt=0)
    for account in owing.exclude(pk__in=[each.pk for each in debtors]):
        day = billed + timedelta(days=20 if chance.random() < _PAYS_LATE else 10)
        amount = account.receivable
        yield {"account": account.number, "date": day, "amount": amount, "reference": f"P{day}"}


def _degrees(day: date) -> int:
    return _DEGREES_BY_MONTH[day.month - 1] + Random(day.toordinal()).randrange(-8, 9)


def _kind(index: int) -> tuple[_Row, int]:
    """The stride spreads each kind through the chunks."""
    return _MIX[index * 383 % len(_MIX)]


def _load(kind: str, rows: Iterable[_Row]) -> None:
    table = list(rows)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"{kind}.csv")
        with path.open("w", newline="") as file:
            writer = csv.DictWriter(file, list(table[0]))
            writer.writeheader()
            writer.writerows(table)
        _run("load", kind, path)


def _run(*arguments: object) -> None:
    call_command(*map(str, arguments), stdout=io.StringIO())
