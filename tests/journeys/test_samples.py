"""Files as real utilities publish them, loaded unchanged."""

import csv
from datetime import date, datetime
from decimal import Decimal
from itertools import pairwise

import pytest

from accounts.models import Temperature
from tests.arithmetic import cents

BOOK = """
name = "sample-gas"
title = "Sample Gas"
filing = "A book for tests"
currency = "USD"
time_zone = "America/New_York"
rate_changes = "bill-date"

[calendar]
country = "US"

[[schedules.heating]]
title = "Heating"
source = "Sheet 1"
effective = 2018-01-01
unit = "ccf"

[[schedules.heating.charges]]
code = "delivery"
description = "Delivery"
per = "usage"
rate = 0.4567

[[payment_terms]]
source = "Sheet 2"
effective = 2018-01-01
due_days = 20
"""


def open_household(office, **columns):
    office.install(BOOK)
    return office.open(utility="sample-gas", schedule="heating", meter="E1", **columns)


def ccf_by_end_date(file):
    with file.open(encoding="utf-16", newline="") as text:
        rows = list(csv.DictReader(text, delimiter="\t"))
    ends = (datetime.strptime(f"{row['End Date']} Z", "%m/%d/%Y %z").date() for row in rows)
    return sorted((str(end), row["Usage (CCF)"]) for end, row in zip(ends, rows, strict=True))


@pytest.mark.parametrize(
    ("opening", "count"),
    [
        ({"start_date": "2018-08-08", "start_read": 3414}, 35),
        ({"start_date": "2018-08-08", "start_read": 3414, "cycle": "1"}, 35),
        ({"start_date": "2018-08-08", "start_read": 3414, "dials": 6}, 35),
        ({"start_date": "2018-07-10", "start_read": 3401}, 36),
    ],
    ids=["at the first read", "on a cycle", "six dials", "at the start of the first period"],
)
def test_eversource_reads_give_bills_for_the_files_own_ccf(office, samples, opening, count):
    file = samples / "usage" / "eversource-utf16.csv"
    open_household(office, **opening)

    office.run("load", "reads", file, "--meter", "E1")
    assert office.bill("2021-07-12") == f"Issued {count} bills; 0 accounts held.\n"

    bills = office.export("bills")
    assert [(bill["end"], bill["usage"]) for bill in bills] == ccf_by_end_date(file)[-count:]
    for bill in bills:
        assert Decimal(bill["total"]) == cents(int(bill["usage"]) * Decimal("0.4567"))
    assert office.export("exceptions") == []
    assert office.run("load", "reads", file, "--meter", "E1").startswith("0 added, 36 loaded")


@pytest.mark.parametrize(("start_date", "start_read"), [("2018-01-01", 3414), ("2018-08-01", 3401)])
def test_an_earlier_start_only_adds_a_first_bill(office, samples, start_date, start_read):
    file = samples / "usage" / "eversource-utf16.csv"
    open_household(office, start_date=start_date, start_read=start_read)

    office.run("load", "reads", file, "--meter", "E1")
    office.bill("2021-07-31")

    first, *others = [(bill["end"], bill["usage"]) for bill in office.export("bills")]
    assert first == ("2018-08-08", str(3414 - start_read))
    assert others == ccf_by_end_date(file)[1:]


def test_eversource_loads_as_past_usage_too(office, samples):
    file = samples / "usage" / "eversource-utf16.csv"
    account = office.open()

    office.run("load", "usage", file, "--account", account.number)

    past = account.past_usage.order_by("end_date")
    assert [(str(p.end_date), p.quantity, p.unit) for p in past] == [
        (end, int(ccf), "ccf") for end, ccf in ccf_by_end_date(file)
    ]


@pytest.mark.parametrize(("number", "options"), [("1111111111", ()), ("7", ("--account", "7"))])
def test_national_grid_usage_loads_as_unbroken_periods(office, samples, number, options):
    file = samples / "usage" / "national-grid.csv"
    account = office.open(account=number)
    with file.open(encoding="utf-8-sig", newline="") as text:
        therms = [int(row[3]) for row in csv.reader(text) if row[0] == "Natural gas billing"]

    office.run("load", "usage", file, *options)

    past = list(account.past_usage.order_by("start_date"))
    assert [(each.quantity, each.unit) for each in past] == [(n, "therm") for n in therms]
    assert (past[0].start_date, past[-1].end_date) == (date(2020, 10, 2), date(2022, 11, 4))
    assert all(earlier.end_date == later.start_date for earlier, later in pairwise(past))
    assert office.run("load", "usage", file, *options).startswith("0 added, 25 loaded before")


def test_weather_with_a_column_for_each_station_loads_whole(office, samples):
    file = samples / "weather" / "ma-daily-temperature.csv"
    with file.open(encoding="utf-8-sig", newline="") as text:
        expected = {
            (station, date.fromisoformat(row["Date"]), Decimal(mean))
            for row in csv.DictReader(text)
            for station, mean in row.items()
            if station != "Date"
        }

    office.run("load", "weather", file)

    assert set(Temperature.objects.values_list("station", "date", "mean")) == expected
