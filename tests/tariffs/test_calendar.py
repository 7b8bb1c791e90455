from datetime import datetime

import pytest
import time_machine

from tariffs.book import find_book, parse_book
from tariffs.models import Utility
from tariffs.rules.calendar import BusinessCalendar
from tests.office import on
from tests.tariffs.kit import book, schedule

OHIO = BusinessCalendar(find_book("ohio-gas"))


def calendar(keys):
    return BusinessCalendar(parse_book(book(schedule(), top=f"calendar = {{ {keys} }}")))


@pytest.mark.parametrize(
    ("day", "is_open"),
    [
        ("2026-07-02", True),
        ("2026-07-03", False),  # Independence Day falls on the Saturday.
        ("2026-07-05", False),
        ("2026-11-26", False),
        ("2027-12-31", False),  # So does New Year's Day 2028.
    ],
)
def test_weekends_and_observed_holidays_are_not_business_days(day, is_open):
    assert OHIO.is_business_day(on(day)) is is_open


def test_each_utility_keeps_its_own_holidays():
    ontario = BusinessCalendar(find_book("enbridge-union-north"))
    canada_day, thanksgiving = on("2026-07-01"), on("2026-11-26")
    assert (ontario.is_holiday(canada_day), ontario.is_holiday(thanksgiving)) == (True, False)
    assert not OHIO.is_holiday(canada_day)


def test_a_book_may_add_a_holiday_and_work_a_public_one():
    own = calendar('country = "US", closed = [2026-11-27], open = [2026-11-11]')
    assert own.is_business_day(on("2026-11-11"))
    assert not own.is_business_day(on("2026-11-27"))


def test_a_book_sets_its_workdays_and_has_no_holidays_unless_it_names_a_country():
    own = calendar('workdays = ["fri", "sat"]')
    days = [on(f"2026-12-{day}") for day in (24, 25, 26, 27)]
    assert [own.is_business_day(day) for day in days] == [False, True, True, False]


@pytest.mark.parametrize(
    ("day", "count", "expected"),
    [
        ("2026-03-07", 0, "2026-03-07"),
        ("2026-03-06", 1, "2026-03-09"),
        ("2026-03-07", 1, "2026-03-09"),
        ("2026-12-23", 6, "2027-01-04"),
    ],
)
def test_business_days_are_counted_from_the_next_day(day, count, expected):
    assert OHIO.add_business_days(on(day), count) == on(expected)


@pytest.mark.parametrize(
    ("moment", "is_open"),
    [
        ("2026-03-06T12:59Z", False),
        ("2026-03-06T13:00Z", True),
        ("2026-03-06T21:30Z", True),
        ("2026-03-06T21:31Z", False),
        ("2026-03-07T15:00Z", False),
        ("2026-03-09T12:00Z", True),  # The clocks went forward on the Sunday.
        ("2026-03-09T20:31Z", False),
        ("2026-12-25T15:00Z", False),
    ],
)
def test_business_hours_are_in_the_utilitys_own_time(moment, is_open):
    assert OHIO.is_business_hours(datetime.fromisoformat(moment)) is is_open


def test_today_is_the_utilitys_local_date(db):
    with time_machine.travel(datetime.fromisoformat("2026-03-07T03:00Z")):
        assert Utility.objects.get(code="ohio-gas").today() == on("2026-03-06")
