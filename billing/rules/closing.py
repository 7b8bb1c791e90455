"""The day on which an account's next billing period ends."""

from collections.abc import Iterable
from datetime import date, timedelta

from accounts.rules.cycles import SHORTEST_PERIOD, ReadingSchedule
from accounts.rules.reads import FOR_BILLING, ReadType
from billing.rules.facts import Facts
from common.periods import Period, add_months


def next_close(facts: Facts, start: date, today: date) -> date | None:
    """None while the period that began on `start` is still open."""
    end = facts.end_date
    if not facts.spans or (end and start >= end):
        return None
    cycle = facts.cycle
    if facts.unmetered_usage is not None:
        cycle = cycle or ReadingSchedule()
        due = cycle.next_read(start)
        close = due if due <= today else None
    elif cycle:
        close = _by_cycle(facts, cycle, start, today)
    else:
        read_days = _read_days(facts, start, today)
        close = next((day for day, for_billing in read_days.items() if for_billing), None)
    if end is None or end > today:
        return close
    if close is None or close > end or (cycle and end - close < SHORTEST_PERIOD):
        return end
    return close


def _by_cycle(facts: Facts, cycle: ReadingSchedule, start: date, today: date) -> date | None:
    read_days = _read_days(facts, start, today)
    due = cycle.next_read(start)
    if today < due and not read_days:
        return None
    if cycle.read_day is None and not _near(cycle, due, read_days):
        due = _with_the_reader(facts, cycle, Period(start, due), read_days, today)
    waited_enough = today >= due + timedelta(days=cycle.grace_days)
    if near := _near(cycle, due, read_days):
        best = min(near, key=lambda day: (not read_days[day], abs(day - due)))
        # A meter that reports often will have a read on the very day, so an early one can wait.
        is_the_reading = read_days[best] and (best > due or sum(read_days.values()) == 1)
        return best if best == due or is_the_reading or waited_enough else None
    if late := next((day for day in read_days if day > due), None):
        return late
    has_meter = any(meter.serves_until(due) for meter in facts.meters)
    return due if waited_enough and has_meter else None


def _near(cycle: ReadingSchedule, due: date, read_days: Iterable[date]) -> list[date]:
    return [day for day in read_days if abs((day - due).days) <= cycle.window_days]


def _with_the_reader(
    facts: Facts, cycle: ReadingSchedule, month: Period, read_days: Iterable[date], today: date
) -> date:
    """A cycle with no read day moves to the reader's, or it would be estimated for ever."""
    visits = [day for day in read_days if day < month.end and _has_actual_read(facts, day)]
    is_first_visit = month.start == facts.start_date and len(visits) == 1
    waited_enough = today >= month.end + timedelta(days=cycle.grace_days)
    if not (visits and (is_first_visit or waited_enough)):
        return month.end
    last = visits[-1]
    return last if last - month.start >= SHORTEST_PERIOD else add_months(last, 1)


def _has_actual_read(facts: Facts, day: date) -> bool:
    reads = (meter.reads.get(day) for meter in facts.meters)
    return any(read and read.type == ReadType.ACTUAL for read in reads)


def _read_days(facts: Facts, start: date, today: date) -> dict[date, bool]:
    """Days on which every meter in place was read, and whether that was for billing."""
    days = {}
    for day in sorted({day for meter in facts.meters for day in meter.reads if day > start}):
        reads = [meter.reads.get(day) for meter in facts.meters if meter.serves_until(day)]
        if day <= today and reads and all(reads):
            days[day] = any(read and read.type in FOR_BILLING for read in reads)
    return days
