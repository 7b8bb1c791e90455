"""When a cycle expects its reads."""

from calendar import monthrange
from datetime import date, timedelta
from typing import NamedTuple

from common.periods import add_months

# A period shorter than this joins the next, so that one month never bears two monthly charges.
SHORTEST_PERIOD = timedelta(days=15)


class ReadingSchedule(NamedTuple):
    read_day: int | None = None
    window_days: int = 5
    grace_days: int = 3

    def next_read(self, after: date) -> date:
        if self.read_day is None:
            return add_months(after, 1)
        earliest = after + SHORTEST_PERIOD
        days = (
            month.replace(day=min(self.read_day, monthrange(month.year, month.month)[1]))
            for month in (earliest, add_months(earliest, 1))
        )
        return next(day for day in days if day >= earliest)
