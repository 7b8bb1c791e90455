"""When service must be back on."""

from datetime import date, datetime, timedelta

from tariffs.book.collections import MedicalCertificates, Reconnection
from tariffs.rules.calendar import BusinessCalendar


def deadline_after_payment(
    paid_at: datetime,
    *,
    off_since: date,
    is_home: bool,
    terms: Reconnection,
    calendar: BusinessCalendar,
) -> datetime | None:
    """None if it has been off for so long that it is timed as a new service."""
    day = calendar.day_of(paid_at)
    if not is_home:
        return calendar.closing(calendar.add_business_days(day, terms.other_business_days))
    if day > calendar.add_business_days(off_since, terms.recent_business_days):
        return None
    if calendar.is_business_day(day) and paid_at <= calendar.at(day, terms.same_day_by):
        return calendar.closing(day)
    return calendar.closing(calendar.add_business_days(day, terms.business_days))


def deadline_after_certificate(
    received_at: datetime,
    *,
    off_since: date,
    terms: MedicalCertificates,
    calendar: BusinessCalendar,
) -> datetime | None:
    """None if it has been off for too long for a certificate to restore it."""
    day = calendar.day_of(received_at)
    if day > off_since + timedelta(days=terms.restores_within_days):
        return None
    if received_at < calendar.at(day, terms.same_day_before):
        return calendar.closing(day)
    return calendar.closing(calendar.add_business_days(day, 1))
