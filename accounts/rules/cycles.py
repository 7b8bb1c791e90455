"""When a cycle expects its reads."""

from calendar import monthrange
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from common.periods import add_months

# A period shorter than this joins the next, so that one month never bears two monthly charges.
SHORTEST_PERIOD = timedelta(days=15)


class ReadingSchedule(NamedTuple):
    read_day: int | None = None
    window_days: int = 5
    grace_days: int = 3

    def next_read(self, after: date) -> date:
        return _next_read(self.read_day, after)


@lru_cache(maxsize=4096)  # Every account in a cycle asks about the same few days.
def _next_read(read_day: int | None, after: date) -> date:
    if read_day is None:
        return add_months(after, 1)
    earliest = after + SHORTEST_PERIOD
    days = (
        month.replace(day=min(read_day, monthrange(month.year, month.month)[1]))
        for month in (earliest, add_months(earliest, 1))
    )
    return next(day for day in days if day >= earliest)
