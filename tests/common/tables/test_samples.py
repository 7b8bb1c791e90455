from datetime import date
from decimal import Decimal

import pytest

from common.tables import Column, DateOrder, open_table

USAGE = [Column("end_date"), Column("cost", synonyms=("usage cost",), numeric=True)]


@pytest.mark.parametrize(
    ("name", "count", "first"),
    [
        ("eversource-utf16.csv", 36, (date(2021, 7, 12), Decimal("30.58"))),
        ("national-grid.csv", 25, (date(2020, 11, 4), Decimal("42.08"))),
    ],
)
def test_usage_files_from_utilities_are_read_unchanged(samples, name, count, first):
    with open_table(samples / "usage" / name, USAGE) as table:
        bills = [(row.date("end_date", DateOrder.MDY), row.money("cost")) for row in table]
    assert (len(bills), bills[0]) == (count, first)


def test_weather_with_a_column_for_each_station_is_read_unchanged(samples):
    with open_table(samples / "weather" / "ma-daily-temperature.csv", [Column("date")]) as table:
        boston = {row.date("date", DateOrder.MDY): row.decimal("KBOS") for row in table}
    assert (len(boston), boston[date(2011, 1, 1)]) == (4573, Decimal("44.3"))
