"""A utility's business days and hours."""

from collections.abc import Container
from datetime import date, datetime, timedelta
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
        self._public: Container[date] = (
            holidays.country_holidays(terms.country, subdiv=terms.subdivision)
            if terms.country
            else ()
        )

    def is_holiday(self, day: date) -> bool:
        return day in self._terms.closed or (day in self._public and day not in self._terms.open)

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
