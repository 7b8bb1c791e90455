"""Meter reads, and what a register can show."""

from decimal import Decimal
from enum import StrEnum

from common.numbers import QUANTITY_PLACES, plain, round_to
from common.refusals import Refusal

MOST_DIALS = 12


class ReadType(StrEnum):
    ACTUAL = "actual"
    CUSTOMER = "customer"
    ESTIMATED = "estimated"
    DAILY = "daily"
    """From a demand meter."""
    CHECK = "check"
    """Taken in passing, as when a meter is set, removed or tested."""


FOR_BILLING = frozenset({ReadType.ACTUAL, ReadType.CUSTOMER, ReadType.ESTIMATED})
"""These close a period for an account that has no cycle."""
BY_THE_COMPANY = frozenset({ReadType.ACTUAL, ReadType.DAILY, ReadType.CHECK})


class Review(StrEnum):
    """What a person has vouched for."""

    NONE = "none"
    ACCEPTED = "accepted"
    ROLLOVER = "rollover"


def check_register(value: Decimal, dials: int) -> None:
    if value < 0:
        raise Refusal(f"A read cannot be negative: {plain(value)}.")
    if value >= 10**dials:
        raise Refusal(f"The read {plain(value)} does not fit a meter with {dials} dials.")
    if value != round_to(value, QUANTITY_PLACES):
        raise Refusal(f"The read {plain(value)} has more than {QUANTITY_PLACES} decimal places.")


def advance(start: Decimal, end: Decimal, dials: int) -> Decimal:
    """How far the register turned, if it only ever turned forward."""
    return end - start if end >= start else end - start + 10**dials


def show_register(value: Decimal, dials: int) -> str:
    whole, point, fraction = plain(value).partition(".")
    return whole.zfill(dials) + point + fraction
