"""Notice, deadlines and liability when service starts or stops."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from typing import cast

from orders.rules.orders import NO_ACCESS, Obstacle
from tariffs.book.service import ServiceTerms, Work
from tariffs.rules.calendar import BusinessCalendar


def earliest_start(
    applied_at: datetime, *, needs_line: bool, terms: ServiceTerms, calendar: BusinessCalendar
) -> datetime:
    # In UTC, so that the hours are real ones when the clocks change.
    earliest = applied_at.astimezone(UTC) + timedelta(hours=terms.notice_hours)
    if not needs_line:
        return earliest
    day = calendar.add_business_days(calendar.day_of(applied_at), terms.new_line_business_days)
    return max(earliest, calendar.at(day))


def deadline(
    work: str,
    requested_at: datetime,
    not_before: datetime | None,
    *,
    terms: ServiceTerms,
    calendar: BusinessCalendar,
) -> datetime | None:
    """The close of the last business day allowed, or of the day asked for if that is later."""
    if (days := terms.deadlines.get(cast(Work, work))) is None:
        return None
    due = calendar.closing(calendar.add_business_days(calendar.day_of(requested_at), days))
    while not_before and due < not_before:
        due = calendar.closing(calendar.add_business_days(due.date(), 1))
    return due


@dataclass(frozen=True, kw_only=True)
class Departure:
    residential: bool
    notified: date
    wanted: date
    """The day asked for, or the end of the tenants' notice if that is later."""
    obstacles: frozenset[str] = frozenset()
    vacated: date | None = None
    affirmed: date | None = None
    """When the customer affirmed that day in writing, if the company asked for that."""


def liable_until(
    departure: Departure, *, terms: ServiceTerms, calendar: BusinessCalendar
) -> date | None:
    """The day on which liability ends even if the gas is still on. None if only access ends it."""
    obstacles = departure.obstacles
    in_time = calendar.add_business_days(departure.notified, terms.stop_business_days)
    usual = max(in_time, calendar.business_day_from(departure.wanted))
    if not obstacles & NO_ACCESS:
        return usual
    if not departure.residential or Obstacle.CUSTOMER_DENIED_ACCESS in obstacles:
        return None
    if departure.vacated is None:
        return None
    return max(usual, departure.vacated, departure.affirmed or date.min)
