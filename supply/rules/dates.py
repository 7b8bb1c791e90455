"""Days that have come, and the days of a period."""

from datetime import date, timedelta

from common.periods import Period
from common.refusals import Refusal


def refuse_future(today: date, *days: date | None) -> None:
    for day in days:
        if day and day > today:
            raise Refusal(f"{day} is in the future.")


def dates_in(period: Period) -> list[date]:
    return [period.start + timedelta(days=offset) for offset in range(period.days)]


def last_day(period: Period) -> date:
    return period.end - timedelta(days=1)
