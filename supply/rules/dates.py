"""The days of a period."""

from datetime import date, timedelta

from common.periods import Period


def dates_in(period: Period) -> list[date]:
    return [period.start + timedelta(days=offset) for offset in range(period.days)]


def last_day(period: Period) -> date:
    return period.end - timedelta(days=1)
