from datetime import date
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from common.periods import Period, add_months, to_date
from common.refusals import Refusal


def march(day):
    return day and date(2028, 3, day)


PERIOD = Period(march(10), march(20))


def test_a_period_counts_its_start_and_a_leap_day_but_not_its_end():
    assert Period(date(2028, 2, 1), march(1)).days == 29


@pytest.mark.parametrize(
    ("start", "end", "shared"),
    [
        (1, 31, (10, 20)),
        (12, 15, (12, 15)),
        (19, None, (19, 20)),
        (1, 10, None),
        (20, None, None),
    ],
)
def test_an_overlap_is_the_days_shared_and_touching_is_not_sharing(start, end, shared):
    assert PERIOD.overlap(march(start), march(end)) == (shared and Period(*map(march, shared)))


@given(st.lists(st.dates(march(1), march(31))))
def test_the_pieces_of_a_split_join_up_at_each_date_inside(cuts):
    pieces = PERIOD.split(cuts)
    assert (pieces[0].start, pieces[-1].end) == PERIOD
    assert all(first.start < first.end == second.start for first, second in pairwise(pieces))
    assert {piece.start for piece in pieces[1:]} == set(cuts) & set(map(march, range(11, 20)))


@pytest.mark.parametrize(
    ("months", "expected"),
    [(1, date(2028, 4, 30)), (-1, date(2028, 2, 29)), (11, date(2029, 2, 28))],
)
def test_adding_months_stops_at_the_end_of_a_shorter_month(months, expected):
    assert add_months(march(31), months) == expected


def test_an_iso_date_is_read():
    assert to_date("2028-03-10", "start") == march(10)


@pytest.mark.parametrize("value", ["3/10/2028", "2027-02-29", "0028-03-10", "9999-12-31", None])
def test_any_other_date_is_refused_by_name(value):
    with pytest.raises(Refusal, match="start must be"):
        to_date(value, "start")
