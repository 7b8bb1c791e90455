"""The parts of a book that govern starting, stopping and testing service."""

from collections.abc import Sequence
from datetime import date
from functools import cache
from typing import Literal

from tariffs.book.versions import Count, Positive, Version, version_on

Work = Literal[
    "turn-on",
    "turn-off",
    "transfer",
    "read",
    "meter-set",
    "meter-exchange",
    "meter-removal",
    "meter-test",
    "relocation",
    "field-collection",
    "tampering",
    "cut-and-plug",
    "tie-in",
    "construction",
    "tariff-copy",
    "new-line",
]


class ServiceTerms(Version):
    notice_hours: Count = 0
    new_line_business_days: Count = 0
    stop_business_days: Count = 0
    """How long the company has to act on a request to stop, while the customer stays liable."""
    tenant_business_days: Count = 0
    successor_days: Count = 0
    free_meter_tests: Count = 0
    meter_test_months: Positive = 12
    complaint_business_days: Positive | None = None
    deadlines: dict[Work, Positive] = {}
    """In business days from the request."""


def service_on(versions: Sequence[ServiceTerms], day: date) -> ServiceTerms:
    """A book that is silent asks for no notice, and sets no deadline."""
    return version_on(versions, day) or _no_terms()


@cache
def _no_terms() -> ServiceTerms:
    return ServiceTerms(effective=date.min, source="Usual practice")
