"""Months of posting and of billing cycles, each held as its first day."""

import re
from datetime import date, timedelta

from common.periods import add_months, to_date
from common.tables.dates import DateOrder, parse_date

_YEAR_FIRST = re.compile(r"(\d{4})[-/ ]?(\d\d|(?<=\D)\d|[a-z]+)")
_NAME_FIRST = re.compile(r"([a-z]+)[-/., ]*(\d{4}|\d\d)")
_NUMBER_FIRST = re.compile(r"(\d\d?)[-/. ](\d{4})")


def first_of_month(day: date) -> date:
    return day.replace(day=1)


def last_day_of(month: date) -> date:
    return add_months(month, 1) - timedelta(days=1)


def service_month(posted: date) -> date:
    """Offers posted in one month price the bills of the next."""
    return add_months(posted, 1)


def posting_month(service: date) -> date:
    return add_months(service, -1)


def first_from(month: date, number: int) -> date:
    """The first month of that number which is not before this one."""
    return add_months(month, (number - month.month) % 12)


def month_name(month: date) -> str:
    return f"{month:%B %Y}"


def parse_month(text: str) -> date | None:
    """2030-03, 3/2030, March 2030 or Mar-30. None for anything else, a whole date included."""
    text, day = text.strip().lower(), None
    if parts := _YEAR_FIRST.fullmatch(text):
        day = parse_date(f"{parts[1]}-{parts[2]}-01", DateOrder.DMY)
    elif parts := _NAME_FIRST.fullmatch(text) or _NUMBER_FIRST.fullmatch(text):
        day = parse_date(f"1-{parts[1]}-{parts[2]}", DateOrder.DMY)
    return to_date(day, "month") if day else None
