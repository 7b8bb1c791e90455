"""How much may be debited, and when."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from billing.rules.debits.nacha import LARGEST_ENTRY
from common.money import NO_MONEY, round_money

NOTICE = timedelta(days=10)
"""Regulation E's, of a recurring debit whose amount varies."""

_WITH_NO_DUE_DATE = timedelta(days=14)


class Review(NamedTuple):
    """When autopay waits for a person."""

    multiple: Decimal
    margin: Decimal
    first_bill: Decimal

    def limit(self, earlier_bills: Sequence[Decimal]) -> Decimal:
        """Gas is seasonal, so what is normal is the year's highest bill and not its average."""
        if not earlier_bills:
            return self.first_bill
        normal = max(*earlier_bills, NO_MONEY)
        return max(round_money(normal * self.multiple), normal + self.margin)


def autopay_amount(owed: Decimal, *, cap: Decimal | None, taken: Decimal) -> Decimal:
    """`taken` is for the same days of service: a rebill does not renew the cap."""
    most = LARGEST_ENTRY if cap is None else cap - taken
    return max(min(owed, most, LARGEST_ENTRY), NO_MONEY)


def last_day_to_schedule(due_date: date | None, today: date) -> date:
    return due_date if due_date and due_date >= today else today + _WITH_NO_DUE_DATE
