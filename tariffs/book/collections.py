"""The parts of a book that govern disconnection and reconnection."""

from datetime import date, time
from typing import Annotated, Literal

from pydantic import AfterValidator

from tariffs.book.terms import Weekday
from tariffs.book.versions import Count, CustomerClass, NonNegative, Part, Positive, Version

NoticedGround = Literal["nonpayment", "fraud", "no-access", "curtailment", "imbalance", "no-supply"]


def _day_of_year(text: str) -> str:
    try:
        return f"{date.fromisoformat(f'2000-{text}'):%m-%d}"
    except ValueError:
        raise ValueError(f'write a month and day such as "11-01", not {text!r}') from None


DayOfYear = Annotated[str, AfterValidator(_day_of_year)]


class Season(Part):
    first: DayOfYear
    last: DayOfYear

    def __contains__(self, day: date) -> bool:
        text = f"{day:%m-%d}"
        if self.first <= self.last:
            return self.first <= text <= self.last
        return text >= self.first or text <= self.last


class WinterContact(Season):
    days: Positive
    mail_days: Count = 0


class Cutoff(Part):
    """Nobody is shut off for nonpayment after this time on these days, or on a holiday's eve."""

    time: time
    weekdays: tuple[Weekday, ...] = ()


class Disconnection(Version):
    """Safety, tampering and the customer's own request need no leave from the book."""

    grounds: tuple[NoticedGround, ...]
    residential_days: Positive
    other_business_days: Positive
    business_days_by_ground: dict[NoticedGround, Positive] = {}
    second_bill_classes: tuple[CustomerClass, ...] = ()
    """These are delinquent only once a bill that carried a previous balance is past due."""
    least_amount: NonNegative | None = None
    tenant_days: Count = 0
    winter: WinterContact | None = None
    cutoff: Cutoff | None = None
    notice_lasts_days: Positive
    go_ahead_minutes: Positive
    welfare_list_hours: Positive | None = None
    county_list: Season | None = None


class MedicalCertificates(Version):
    days: Positive
    most: Positive
    months: Positive
    restores_within_days: Count
    same_day_before: time


class Reconnection(Version):
    recent_business_days: Count
    """A home that has been off for longer is reconnected as a new service."""
    same_day_by: time
    business_days: Positive
    other_business_days: Positive
