"""How old a debt is, counted from its due date."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from enum import StrEnum

from common.money import NO_MONEY


class Age(StrEnum):
    CURRENT = "Not yet due"
    TO_30 = "1 to 30 days"
    TO_60 = "31 to 60 days"
    TO_90 = "61 to 90 days"
    OLDER = "Over 90 days"


_MOST_DAYS_LATE = {Age.CURRENT: 0, Age.TO_30: 30, Age.TO_60: 60, Age.TO_90: 90}


def _age_of(due_date: date | None, day: date) -> Age:
    """A charge that no bill has asked for yet has no due date."""
    late = (day - due_date).days if due_date else 0
    return next((age for age, most in _MOST_DAYS_LATE.items() if late <= most), Age.OLDER)


def by_age(
    items: Sequence[tuple[date | None, Decimal]], day: date
) -> tuple[dict[Age, Decimal], Decimal]:
    """Open amounts by their due dates, and the credit left once it has met the oldest debts."""
    ages, credit = dict.fromkeys(Age, NO_MONEY), NO_MONEY
    for due_date, amount in items:
        if amount > 0:
            ages[_age_of(due_date, day)] += amount
        else:
            credit += amount
    for age in reversed(ages) if credit else ():
        met = min(ages[age], -credit)
        ages[age] -= met
        credit += met
    return ages, credit
