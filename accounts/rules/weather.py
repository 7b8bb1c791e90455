"""Heating degree days at one weather station."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from functools import cache, cached_property
from typing import NamedTuple

from common.numbers import ZERO
from common.periods import Period

STANDARD_BASE = Decimal(65)

_MOST_MISSING_DAYS = 3

# A normal pools the week either side of a date, from every year on record.
_NORMAL_REACH_DAYS = 7
_FEWEST_DAYS_IN_A_NORMAL = 30

# Round mid-month temperatures in °F for the northern United States, from January on.
_GENERIC_MEANS = (27, 29, 38, 49, 60, 69, 74, 72, 65, 53, 42, 32)
# Days scatter around the mean, so a month that averages the base still needs some heat.
_GENERIC_SCATTER = (-10, -4, 0, 4, 10)

_CALENDAR_DAYS = 366


class ColdestDay(NamedTuple):
    day: date
    degree_days: Decimal


class Climate:
    """A station's daily mean temperatures in °F, which may be patchy or absent.

    Answers are remembered, because every account in a cycle asks about the same periods.
    """

    def __init__(self, temperatures: Mapping[date, Decimal]) -> None:
        self._temperatures = dict(temperatures)
        self._totals: dict[tuple[Period, Decimal | int], Decimal] = {}
        self._tables: dict[tuple[Period, tuple[Decimal, ...]], tuple[Decimal, ...]] = {}
        self._normals: dict[tuple[int, Decimal | int], Decimal] = {}
        self._records: dict[Period, list[tuple[Decimal, date]]] = {}

    def degree_days(self, period: Period, base: Decimal | int = STANDARD_BASE) -> Decimal:
        """Recorded degree days, with normal weather for each day that has no record."""
        key = (period, base)
        if key not in self._totals:
            record = self._record(period)
            if len(record) == period.days:
                self._totals[key] = _total_below(base, record)
            else:
                self._totals[key] = sum((self._on(day, base) for day in days_of(period)), ZERO)
        return self._totals[key]

    def degree_days_at_each(
        self, period: Period, bases: tuple[Decimal, ...]
    ) -> tuple[Decimal, ...]:
        key = (period, bases)
        if (table := self._tables.get(key)) is None:
            table = self._tables[key] = tuple(self.degree_days(period, base) for base in bases)
        return table

    def recorded_degree_days(
        self, period: Period, base: Decimal | int = STANDARD_BASE
    ) -> Decimal | None:
        """Degree days with no normal weather in them, or None if the record is too thin.

        A few missing days count as the average of the period's other days.
        """
        record = self._record(period)
        missing = period.days - len(record)
        if missing > _MOST_MISSING_DAYS or missing >= len(record):
            return None
        if not missing:
            return self.degree_days(period, base)
        return _total_below(base, record) * period.days / len(record)

    def mean_temperature(self, period: Period) -> Decimal | None:
        """Of the recorded days, or None if the record is too thin."""
        if self.recorded_degree_days(period) is None:
            return None
        record = self._record(period)
        return sum((temperature for temperature, _ in record), ZERO) / len(record)

    def coldest_day(self, period: Period, base: Decimal | int = STANDARD_BASE) -> ColdestDay | None:
        """The coldest day on record in the period; the earliest, if several tie."""
        record = self._record(period)
        if not record:
            return None
        temperature, day = record[0]
        return ColdestDay(day, _below(base, temperature))

    def _record(self, period: Period) -> list[tuple[Decimal, date]]:
        """The period's recorded days, coldest first."""
        if period not in self._records:
            self._records[period] = sorted(
                (self._temperatures[day], day)
                for day in days_of(period)
                if day in self._temperatures
            )
        return self._records[period]

    def _on(self, day: date, base: Decimal | int) -> Decimal:
        if not self._temperatures:
            return _generic_normal(_calendar_day(day), base)
        if day in self._temperatures:
            return _below(base, self._temperatures[day])
        return self._normal(_calendar_day(day), base)

    def _normal(self, calendar_day: int, base: Decimal | int) -> Decimal:
        key = (calendar_day, base)
        if key not in self._normals:
            sample = self._recorded_around(calendar_day)
            if len(sample) < _FEWEST_DAYS_IN_A_NORMAL:
                self._normals[key] = _generic_normal(calendar_day, base)
            else:
                self._normals[key] = _mean_below(base, sample)
        return self._normals[key]

    def _recorded_around(self, calendar_day: int) -> list[Decimal]:
        return [
            temperature
            for offset in range(-_NORMAL_REACH_DAYS, _NORMAL_REACH_DAYS + 1)
            for temperature in self._by_calendar_day[(calendar_day + offset) % _CALENDAR_DAYS]
        ]

    @cached_property
    def _by_calendar_day(self) -> defaultdict[int, list[Decimal]]:
        temperatures = defaultdict(list)
        for day, temperature in self._temperatures.items():
            temperatures[_calendar_day(day)].append(temperature)
        return temperatures


def days_of(period: Period) -> list[date]:
    return list(map(date.fromordinal, range(period.start.toordinal(), period.end.toordinal())))


def _below(base: Decimal | int, temperature: Decimal) -> Decimal:
    return max(base - temperature, ZERO)


def _total_below(base: Decimal | int, record: list[tuple[Decimal, date]]) -> Decimal:
    return sum((base - temperature for temperature, _ in record if temperature <= base), ZERO)


def _mean_below(base: Decimal | int, temperatures: list[Decimal]) -> Decimal:
    return sum((_below(base, each) for each in temperatures), ZERO) / len(temperatures)


@cache
def _calendar_day(day: date) -> int:
    """0 to 365, counted in a leap year so that a date has the same number in every year."""
    return (day.replace(year=2000) - date(2000, 1, 1)).days


@cache
def _generic_normal(calendar_day: int, base: Decimal | int) -> Decimal:
    days_since_mid_january = (calendar_day - 15) % _CALENDAR_DAYS
    month, progress = divmod(days_since_mid_january * 12, _CALENDAR_DAYS)
    before, after = _GENERIC_MEANS[month], _GENERIC_MEANS[(month + 1) % 12]
    mean = before + Decimal((after - before) * progress) / _CALENDAR_DAYS
    return _mean_below(base, [mean + offset for offset in _GENERIC_SCATTER])
