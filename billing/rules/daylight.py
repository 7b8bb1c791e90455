"""A time zone as Green Button states it: two offsets, and the rules that change the clocks."""

from calendar import monthrange
from datetime import UTC, datetime, timedelta, tzinfo
from typing import NamedTuple

_NO_RULE = 0xFFFFFFFF
_FIRST_IN_THE_MONTH, _LAST_IN_THE_MONTH = 2, 7
_STEP, _DAY = timedelta(minutes=15), timedelta(days=1)


class LocalTime(NamedTuple):
    offset: int
    """Seconds from UTC to standard time."""
    saving: int
    start_rule: int
    end_rule: int


def local_time(zone: tzinfo, year: int) -> LocalTime:
    def offset(moment: datetime) -> timedelta:
        return moment.astimezone(zone).utcoffset() or timedelta()

    def rule(day: datetime) -> int:
        moment = day
        while offset(moment) == offset(day):
            moment += _STEP
        return _encode(moment + offset(day))

    days = [datetime(year, 1, 1, tzinfo=UTC) + number * _DAY for number in range(365)]
    starts = [day for day in days if offset(day + _DAY) > offset(day)]
    ends = [day for day in days if offset(day + _DAY) < offset(day)]
    if not (starts and ends):
        return LocalTime(int(offset(days[-1]).total_seconds()), 0, _NO_RULE, _NO_RULE)
    standard, summer = (int(offset(each[0]).total_seconds()) for each in (starts, ends))
    return LocalTime(standard, summer - standard, rule(starts[0]), rule(ends[0]))


def _encode(clock: datetime) -> int:
    """ESPI's DstRuleType, for the time on the wall just before it changes."""
    is_last = clock.day + 7 > monthrange(clock.year, clock.month)[1]
    which = _LAST_IN_THE_MONTH if is_last else _FIRST_IN_THE_MONTH + (clock.day - 1) // 7
    time = clock.hour << 12 | clock.minute * 60
    return clock.month << 28 | which << 25 | clock.isoweekday() << 17 | time
