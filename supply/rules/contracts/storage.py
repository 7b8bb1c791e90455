"""A day's withdrawal from storage, against what the customer may take that day."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from common.numbers import ZERO


class Authorization(NamedTuple):
    start_date: date
    last_day: date
    quantity: Decimal
    """For each day, above the entitlement."""


class Withdrawal(NamedTuple):
    within: Decimal
    authorized: Decimal
    unauthorized: Decimal


def divide_withdrawal(
    day: date, withdrawn: Decimal, entitlement: Decimal, authorizations: Iterable[Authorization]
) -> Withdrawal:
    """What one day leaves unused is not carried to another."""
    allowed = sum((a.quantity for a in authorizations if a.start_date <= day <= a.last_day), ZERO)
    within = min(withdrawn, entitlement)
    authorized = min(withdrawn - within, allowed)
    return Withdrawal(within, authorized, withdrawn - within - authorized)
