"""The part of a book that governs security deposits."""

from tariffs.book.versions import Count, NonNegative, Positive, Version


class Deposits(Version):
    most_percent: NonNegative
    """Of an average month's bill."""
    interest_percent: NonNegative
    interest_after_days: Count
    review_months: Positive
    most_late_payments: Count
    delinquent_bills_in_a_row: Positive
