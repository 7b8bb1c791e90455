"""Spans of local dates. A period includes its start and excludes its end."""

from collections.abc import Iterable
from datetime import date
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from common.refusals import Refusal

_YEARS = range(1900, 2200)


class Period(NamedTuple):
    start: date
    end: date

    def __str__(self) -> str:
        return f"{self.start} to {self.end}"

    @property
    def days(self) -> int:
        return (self.end - self.start).days

    def overlap(self, start: date, end: date | None) -> "Period | None":
        """The days shared with a span, which is still open if it has no end."""
        first = max(self.start, start)
        last = self.end if end is None else min(self.end, end)
        return Period(first, last) if first < last else None

    def split(self, dates: Iterable[date]) -> list["Period"]:
        """Cut at each of the dates that falls inside."""
        cuts = sorted({day for day in dates if self.start < day < self.end})
        return [Period(*edges) for edges in pairwise([self.start, *cuts, self.end])]


def to_date(value: object, name: str) -> date:
    """An ISO date in a year that a bill could have."""
    try:
        day = date.fromisoformat(str(value))
    except ValueError:
        raise Refusal(f"{name} must be a date such as 2030-01-31, not {value!r}.") from None
    if day.year not in _YEARS:
        raise Refusal(f"{name} must be in the years {_YEARS[0]} to {_YEARS[-1]}, not {day}.")
    return day


def to_month(value: object, name: str) -> Period:
    try:
        return month_of(to_date(f"{value}-01", name))
    except Refusal:
        raise Refusal(f"{name} must be one such as 2030-01, not {value!r}.") from None


def month_of(day: date) -> Period:
    first = day.replace(day=1)
    return Period(first, add_months(first, 1))


@lru_cache(maxsize=4096)  # Every account in a cycle asks about the same few days.
def add_months(day: date, months: int) -> date:
    """The same day in another month, or that month's last day if it is shorter."""
    return day + relativedelta(months=months)
