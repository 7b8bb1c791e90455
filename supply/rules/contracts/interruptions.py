"""Interrupting the demand above a contract."""

from datetime import UTC, date, datetime, time, timedelta, tzinfo


def earliest_start(notice_at: datetime, hours: int) -> datetime:
    """Hours that really pass, whatever the clocks do. Rounded up, since notices show minutes."""
    moment = notice_at.astimezone(UTC) + timedelta(hours=hours)
    minute = moment.replace(second=0, microsecond=0)
    return minute if minute == moment else minute + timedelta(minutes=1)


def covers_day(starts_at: datetime, ends_at: datetime | None, day: date, zone: tzinfo) -> bool:
    """Only a whole day counts, since a day's volume does not say when the gas was taken."""
    opens, closes = (
        datetime.combine(each, time.min, zone).astimezone(UTC)
        for each in (day, day + timedelta(days=1))
    )
    return starts_at <= opens and (ends_at is None or closes <= ends_at)
