"""The parts of a book that govern payment plans and help with bills."""

from pydantic import StrictBool

from tariffs.book.collections import Season
from tariffs.book.versions import (
    Code,
    Count,
    CustomerClass,
    Day,
    NonNegative,
    Part,
    Positive,
    Text,
    Version,
)


class WinterShare(Season):
    divisor: Positive
    """Each bill of the season asks for the whole balance divided by this."""


class StandardPlan(Part):
    title: Text
    instalments: Positive
    """For a winter plan, these follow the season."""
    budget: StrictBool = False
    winter: WinterShare | None = None


class PaymentPlans(Version):
    classes: tuple[CustomerClass, ...]
    """Who may have a standard plan. Staff may agree a custom one with anybody."""
    standard: dict[Code, StandardPlan]


class Graduates(Part):
    title: Text
    arrears_divisor: Positive
    months: Positive


class IncomePlanTerms(Version):
    title: Text
    classes: tuple[CustomerClass, ...]
    poverty_percent: NonNegative
    income_percent: NonNegative
    least_instalment: NonNegative
    arrears_divisor: Positive
    verify_months: Positive
    verify_grace_days: Count
    anniversary_grace_days: Count
    reminder_days: Count
    graduates: Graduates | None = None


class Pledges(Version):
    days: Positive
    """How long a pledge stands if the agency names no day."""


class ReconnectOrder(Version):
    """One season, from `effective` to `until`."""

    until: Day
    title: Text
    classes: tuple[CustomerClass, ...]
    payment: NonNegative
    fee_limit: NonNegative
