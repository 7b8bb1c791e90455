"""How old a debt is, counted from its due date."""

from datetime import date
from enum import StrEnum


class Age(StrEnum):
    CURRENT = "Not yet due"
    TO_30 = "1 to 30 days"
    TO_60 = "31 to 60 days"
    TO_90 = "61 to 90 days"
    OLDER = "Over 90 days"


MOST_DAYS_LATE = {Age.CURRENT: 0, Age.TO_30: 30, Age.TO_60: 60, Age.TO_90: 90}


def age_of(due_date: date | None, day: date) -> Age:
    """A charge that no bill has asked for yet has no due date."""
    late = (day - due_date).days if due_date else 0
    return next((age for age, most in MOST_DAYS_LATE.items() if late <= most), Age.OLDER)
