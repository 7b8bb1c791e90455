from datetime import date, timedelta
from decimal import Decimal

import pytest

from accounts.rules.weather import Climate
from common.periods import Period

JANUARY = Period(date(2026, 1, 1), date(2026, 2, 1))
JULY = Period(date(2026, 7, 1), date(2026, 8, 1))


def run_of(start, *temperatures):
    return {start + timedelta(days=n): Decimal(each) for n, each in enumerate(temperatures)}


def test_degree_days_count_only_the_cold_and_leave_out_the_end_date():
    climate = Climate(run_of(date(2026, 4, 1), "40.5", 70, 60, 0))
    period = Period(date(2026, 4, 1), date(2026, 4, 4))
    assert climate.degree_days(period) == Decimal("24.5") + 0 + 5
    assert climate.degree_days(period, 55) == Decimal("14.5")


def test_a_gap_is_filled_with_the_stations_own_normal():
    climate = Climate(
        run_of(date(2024, 1, 1), *[10] * 31)
        | run_of(date(2025, 1, 1), *[20] * 31)
        | run_of(date(2026, 1, 1), 60)
    )
    assert climate.degree_days(Period(date(2026, 1, 15), date(2026, 1, 17))) == 2 * 50


def test_a_normal_averages_degree_days_rather_than_temperatures():
    climate = Climate(run_of(date(2024, 5, 1), *[55] * 31) | run_of(date(2025, 5, 1), *[75] * 31))
    assert climate.degree_days(Period(date(2026, 5, 15), date(2026, 5, 16))) == 5


def test_one_freak_year_is_not_a_normal():
    climate = Climate(run_of(date(2025, 1, 1), *[-40] * 31))
    assert climate.degree_days(JANUARY) == Climate({}).degree_days(JANUARY)


def test_with_no_record_the_year_has_a_northern_shape():
    climate = Climate({})
    assert 1100 < climate.degree_days(JANUARY) < 1250
    assert climate.degree_days(JULY) < 30
    assert 5500 < climate.degree_days(Period(date(2028, 1, 1), date(2029, 1, 1))) < 6700


def test_the_coldest_day_is_the_earliest_of_a_tie():
    climate = Climate(run_of(date(2025, 12, 31), -20, 30, 7, 25, 7))
    assert climate.coldest_day(JANUARY, 65) == (date(2026, 1, 2), 58)


def test_normal_weather_never_stands_in_for_the_record():
    climate = Climate(run_of(date(2023, 1, 1), *[30] * 1000))
    assert climate.coldest_day(JANUARY, 65) is None
    assert climate.recorded_degree_days(JANUARY, 65) is None


@pytest.mark.parametrize(("recorded", "expected"), [(31, 31 * 35), (28, 31 * 35), (27, None)])
def test_recorded_degree_days_forgive_three_missing_days(recorded, expected):
    climate = Climate(run_of(JANUARY.start, *[30] * recorded))
    assert climate.recorded_degree_days(JANUARY, 65) == expected


def test_a_short_period_needs_most_of_its_days_recorded():
    climate = Climate(run_of(JANUARY.start, 30))
    assert climate.recorded_degree_days(Period(JANUARY.start, date(2026, 1, 4)), 65) is None
