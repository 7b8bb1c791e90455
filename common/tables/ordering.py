"""Holding a file's dates to the order of day and month that the caller expects."""

from datetime import date
from functools import lru_cache

from common.refusals import Refusal
from common.tables.dates import DateOrder, parse_date
from common.tables.refusals import FileRefusal, quoted

_YEARS = range(1900, 2200)


class DateReader:
    """Reads one file's dates, and keeps track of whether they bear the order out."""

    def __init__(self) -> None:
        self._proven: set[DateOrder] = set()
        self._doubts: dict[DateOrder, str] = {}

    def read(self, text: str, order: DateOrder, *, name: str, row: int) -> date:
        day, swapped = _both_ways(text, order)
        if day is None:
            raise _refusal(text, DateOrder(order), swapped, name=name, row=row)
        if day.year not in _YEARS:
            raise Refusal(
                f"{name} must be in the years {_YEARS[0]} to {_YEARS[-1]}, not {quoted(text)}."
            )
        if swapped is None:
            self._proven.add(order)
        elif swapped != day and order not in self._doubts:
            self._doubts[order] = (
                f"No date in the file shows whether the day or the month comes first, so "
                f"{quoted(text)} was read as {day}. If that is wrong, give --date-order."
            )
        return day

    @property
    def notes(self) -> list[str]:
        return [note for order, note in self._doubts.items() if order not in self._proven]


@lru_cache(maxsize=16_384)
def _both_ways(text: str, order: DateOrder) -> tuple[date | None, date | None]:
    return parse_date(text, order), parse_date(text, DateOrder(order).opposite)


def _refusal(text: str, order: DateOrder, swapped: date | None, *, name: str, row: int) -> Refusal:
    if swapped is None or swapped.year not in _YEARS:
        return Refusal(f"{name} must be a date, such as 2026-01-31, not {quoted(text)}.")
    return FileRefusal(
        f"Row {row}: {name} {quoted(text)} can only be {order.opposite.label}, but the date order "
        f"is set to {order.label} ({order}), so no date in the file can be trusted. "
        f"Correct the date, or give --date-order {order.opposite}."
    )
