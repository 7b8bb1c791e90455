from datetime import date

import pytest

from common.refusals import Refusal
from common.tables import Column, DateOrder, FileRefusal, open_table


@pytest.mark.parametrize("order", DateOrder)
@pytest.mark.parametrize(
    "cell",
    [
        "2026-03-04",
        "2026-03-04T23:30:00.5-05:00",
        "2026-03-04 00:00:00",
        "2026/3/4",
        "20260304",
        "March 4th, 2026",
        "Wed, Mar. 4 2026 1:05 PM EST",
        "04-Mar-26",
        "4MAR2026",
        "46085",
        "46085.75",
    ],
)
def test_some_dates_mean_the_same_in_either_order(row_with, cell, order):
    assert row_with(cell).date("value", order) == date(2026, 3, 4)


@pytest.mark.parametrize("cell", ["3/4/2026", "03-04-26", "3.4.2026", "3/4/26 12:00 AM"])
def test_the_order_settles_the_others(row_with, cell):
    assert row_with(cell).date("value", DateOrder.MDY) == date(2026, 3, 4)
    assert row_with(cell).date("value", DateOrder.DMY) == date(2026, 4, 3)


def test_two_digit_years_run_from_1969_to_2068(row_with):
    assert row_with("1/1/69").date("value", DateOrder.MDY).year == 1969
    assert row_with("1/1/68").date("value", DateOrder.MDY).year == 2068


def test_a_date_in_the_other_order_condemns_the_file(row_with):
    with pytest.raises(FileRefusal, match=r"Row 2: value '28/02/2026'.*\(mdy\).*--date-order dmy"):
        row_with("28/02/2026").date("value", DateOrder.MDY)


@pytest.mark.parametrize(
    "cell", ["2/30/2026", "2026-13-01", "1899-12-31", "1/1/2200", "2026", "March 2026", "Mar-26"]
)
def test_an_impossible_or_partial_date_is_only_a_bad_row(row_with, cell):
    with pytest.raises(Refusal, match=cell) as refusal:
        row_with(cell).date("value", DateOrder.MDY)
    assert not isinstance(refusal.value, FileRefusal)


@pytest.mark.parametrize(
    ("cells", "notes"), [("1/2/26\n1/3/26", 1), ("1/2/26\n1/13/26", 0), ("2026-01-02", 0)]
)
def test_a_note_says_when_no_date_bears_the_order_out(saved, cells, notes):
    with open_table(saved(f"date\n{cells}"), [Column("date")]) as table:
        for row in table:
            row.date("date", DateOrder.MDY)
        assert len(table.notes) == notes
