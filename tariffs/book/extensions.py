"""The part of a book that governs extensions of mains."""

from collections.abc import Sequence
from datetime import date

from common.refusals import Refusal
from tariffs.book.versions import Count, Month, Positive, Version, version_on


class MainExtensions(Version):
    free_feet: Count
    """For each applicant, and for each later tap."""
    estimate_days: Positive
    refund_years: Positive
    """From the date of the agreement."""
    monthly_months: Count = 0
    """How long a monthly payment runs. With none, the option is not offered."""
    refuser_years: Count = 0
    """From completion. One who refused to join, and asks for a line in that time, owes a share."""
    development_years: Count = 0
    """From approval of a rider-funded project. Incremental revenue is credited for that time."""
    winter_months: tuple[Month, ...] = ()


def main_terms_on(versions: Sequence[MainExtensions], day: date) -> MainExtensions:
    if (terms := version_on(versions, day)) is None:
        raise Refusal(f"The tariff book has no terms for extending mains on {day}.")
    return terms
