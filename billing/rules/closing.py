"""The day on which an account's next billing period ends."""

from datetime import date, timedelta

from accounts.rules.cycles import SHORTEST_PERIOD, ReadingSchedule
from accounts.rules.reads import FOR_BILLING
from billing.rules.facts import Facts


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
    due = cycle.next_read(start)
    window = timedelta(days=cycle.window_days)
    waited_enough = today >= due + timedelta(days=cycle.grace_days)
    read_days = _read_days(facts, start, today)
    near = [day for day in read_days if abs(day - due) <= window]
    if near:
        best = min(near, key=lambda day: (not read_days[day], abs(day - due)))
        # A meter that reports often will have a read on the very day, so an early one can wait.
        is_the_reading = read_days[best] and (best > due or sum(read_days.values()) == 1)
        return best if best == due or is_the_reading or waited_enough else None
    if late := next((day for day in read_days if day > due), None):
        return late
    has_meter = any(meter.serves_until(due) for meter in facts.meters)
    return due if waited_enough and has_meter else None


def _read_days(facts: Facts, start: date, today: date) -> dict[date, bool]:
    """Days on which every meter in place was read, and whether that was for billing."""
    days = {}
    for day in sorted({day for meter in facts.meters for day in meter.reads if day > start}):
        reads = [meter.reads.get(day) for meter in facts.meters if meter.serves_until(day)]
        if day <= today and reads and all(reads):
            days[day] = any(read and read.type in FOR_BILLING for read in reads)
    return days
