"""How much of a debt a payment plan still holds back after each bill."""

from datetime import date, timedelta
from decimal import Decimal

from common.money import NO_MONEY, round_money
from tariffs.book.collections import Season

MOST_INSTALMENTS = 60
_DAY = timedelta(days=1)


def next_instalment(held_back: Decimal, instalments_left: int) -> Decimal:
    """Worked out afresh each time, so that the instalments add back exactly."""
    return round_money(held_back / instalments_left) if instalments_left else NO_MONEY


def held_back_in_winter(
    held_back: Decimal, new_charges: Decimal, balance: Decimal, divisor: int | None
) -> Decimal:
    """A share that was asked for and missed stays due: it is not divided again.

    With no divisor, the bill asks for nothing new, since another of the same date follows.
    """
    whole = max(min(balance, held_back + new_charges), NO_MONEY)
    return whole - round_money(whole / divisor) if divisor else whole


def last_day_of(season: Season, day: date) -> date:
    """Of the season that the day is in."""
    while f"{day:%m-%d}" != season.last and day + _DAY in season:
        day += _DAY
    return day
