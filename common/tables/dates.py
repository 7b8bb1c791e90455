"""Dates as people and spreadsheets write them."""

import re
from datetime import date, timedelta
from enum import StrEnum


class DateOrder(StrEnum):
    MDY = "mdy"
    DMY = "dmy"

    @property
    def label(self) -> str:
        return "month/day/year" if self is DateOrder.MDY else "day/month/year"

    @property
    def opposite(self) -> "DateOrder":
        return DateOrder.DMY if self is DateOrder.MDY else DateOrder.MDY


# As in POSIX, 68 is 2068 and 69 is 1969.
_CENTURY_PIVOT = 69
_SERIAL_EPOCH = date(1899, 12, 30)
# Spelled out, because the calendar module's names follow the machine's locale.
_MONTH_NAMES = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_MONTHS = {
    name[:length]: number
    for number, name in enumerate(_MONTH_NAMES, start=1)
    for length in range(3, len(name) + 1)
}

_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? *")
_TIME = re.compile(
    r"(?:t|,? +(?:at )?)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?"
    r"(?: ?[ap]\.?m\.?)?(?: ?(?:z|utc|[a-z]{2}t))?(?: ?[+-]\d\d(?::?\d\d)?)?$"
)
_SERIAL = re.compile(r"(\d{5})(?:[.,]\d+)?")
_YEAR = r"(?P<year>\d{4}|\d\d)"
_NUMERIC = re.compile(rf"(?P<first>\d\d?)(?P<mark>[-/.]) ?(?P<second>\d\d?)(?P=mark) ?{_YEAR}")
_GAP = r"[-/., ]"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_UNAMBIGUOUS = [
    re.compile(rf"(?P<year>\d{{4}}){_GAP}(?P<month>\d\d?|[a-z]+){_GAP}{_DAY}"),
    re.compile(r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)(?:\.0+|t?\d{6}z?)?"),
    re.compile(rf"(?P<month>[a-z]+){_GAP}*{_DAY}{_GAP}+{_YEAR}"),
    re.compile(rf"{_DAY}{_GAP}*(?:of )?(?P<month>[a-z]+){_GAP}*{_YEAR}"),
]


def parse_date(text: str, order: DateOrder) -> date | None:
    """The date as written, whatever time and zone follow it. None if there is no such date."""
    text = _TIME.sub("", _WEEKDAY.sub("", text.lower()))
    if serial := _SERIAL.fullmatch(text):
        return _SERIAL_EPOCH + timedelta(days=int(serial[1]))
    if numeric := _NUMERIC.fullmatch(text):
        month, day = numeric["first"], numeric["second"]
        if order == DateOrder.DMY:
            month, day = day, month
        return _assemble(numeric["year"], month, day)
    for pattern in _UNAMBIGUOUS:
        if parts := pattern.fullmatch(text):
            return _assemble(parts["year"], parts["month"], parts["day"])
    return None


def _assemble(year: str, month: str, day: str) -> date | None:
    full_year = int(year)
    if len(year) == 2:
        full_year += 2000 if full_year < _CENTURY_PIVOT else 1900
    try:
        return date(full_year, _MONTHS.get(month) or int(month), int(day))
    except ValueError:
        return None
