"""A utility's business days and hours."""

from datetime import date, datetime, time, timedelta
from functools import cache
from typing import get_args
from zoneinfo import ZoneInfo

import holidays

from tariffs.book import Book
from tariffs.book.terms import Weekday

_DAY = timedelta(days=1)


class BusinessCalendar:
    def __init__(self, book: Book) -> None:
        self._terms = terms = book.calendar
        self.zone = ZoneInfo(book.time_zone)
        self._workdays = {get_args(Weekday).index(day) for day in terms.workdays}

    def is_holiday(self, day: date) -> bool:
        terms = self._terms
        public = _public_holidays(terms.country, terms.subdivision, day.year)
        return day in terms.closed or (day in public and day not in terms.open)

    def is_business_day(self, day: date) -> bool:
        return day.weekday() in self._workdays and not self.is_holiday(day)

    def add_business_days(self, day: date, count: int) -> date:
        """The day on which `count` business days have passed; `day` itself does not count."""
        while count > 0:
            day += _DAY
            count -= self.is_business_day(day)
        return day

    def is_business_hours(self, moment: datetime) -> bool:
        local = moment.astimezone(self.zone)
        is_open = self._terms.opens <= local.time() <= self._terms.closes
        return is_open and self.is_business_day(local.date())

    def business_day_from(self, day: date) -> date:
        """The day itself, or the next on which the office opens."""
        return self.add_business_days(day - _DAY, 1)

    def day_of(self, moment: datetime) -> date:
        return moment.astimezone(self.zone).date()

    def at(self, day: date, clock: time = time.min) -> datetime:
        return datetime.combine(day, clock, self.zone)

    def opening(self, day: date) -> datetime:
        return self.at(day, self._terms.opens)

    def closing(self, day: date) -> datetime:
        return self.at(day, self._terms.closes)

    def show(self, moment: datetime) -> str:
        return f"{moment.astimezone(self.zone):%a %Y-%m-%d %H:%M}"


@cache
def _public_holidays(country: str | None, subdivision: str | None, year: int) -> frozenset[date]:
    # The library fills in a year on first use, which threads that share a calendar could race.
    if country is None:
        return frozenset()
    return frozenset(holidays.country_holidays(country, subdiv=subdivision, years=year))
