"""What a month's deliveries and consumption leave to be charged, bought and carried.

An imbalance is positive for a surplus. One customer is balanced as a group of one.
"""

import datetime
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from common.numbers import EXACT, QUANTITY_PLACES, ZERO, round_to
from tariffs.book.transportation import Balancing, Band


class Figure(StrEnum):
    NOMINATED = "nominated"
    DELIVERED = "delivered"
    CONSUMED = "consumed"
    PENALTY = "penalty"
    """A pipeline's highest penalty that day, in dollars for a unit of gas."""


@dataclass(frozen=True)
class Day:
    date: datetime.date
    delivered: Decimal
    ufg: Decimal
    consumed: Decimal
    penalty: Decimal = ZERO

    @property
    def net(self) -> Decimal:
        return round_to(EXACT.multiply(self.delivered, 1 - self.ufg), QUANTITY_PLACES)


@dataclass(frozen=True)
class Member:
    agreement: int
    days: tuple[Day, ...]
    opening: Decimal = ZERO
    held: Decimal = ZERO
    """Last month's surplus, if it passed the tolerance and must now be worked off."""
    held_against: Decimal = ZERO
    """Last month's consumption, if so."""

    @property
    def consumed(self) -> Decimal:
        return sum((day.consumed for day in self.days), ZERO)

    @property
    def delivered(self) -> Decimal:
        return sum((day.delivered for day in self.days), ZERO)

    @property
    def net(self) -> Decimal:
        return sum((day.net for day in self.days), ZERO)


@dataclass(frozen=True)
class Month:
    start: datetime.date
    members: tuple[Member, ...]
    is_monthly: bool = False
    is_last: bool = False
    """No month follows in which to work off a surplus."""
    waived: tuple[datetime.date, ...] = ()


class Total(NamedTuple):
    """All the members, on one day."""

    date: datetime.date
    delivered: Decimal
    net: Decimal
    consumed: Decimal
    penalty: Decimal

    @property
    def imbalance(self) -> Decimal:
        return self.net - self.consumed


class Shortfall(NamedTuple):
    quantity: Decimal
    penalty: Decimal


class Surplus(NamedTuple):
    quantity: Decimal
    band: Band
    is_last_months: bool = False


class Balance(NamedTuple):
    shortfalls: list[Shortfall]
    surpluses: list[Surplus]
    closing: Decimal
    is_held: bool
    """The closing surplus is past the tolerance, and has a month to be worked off."""
    has_excess: bool


def totals(month: Month) -> list[Total]:
    by_date = defaultdict(list)
    for member in month.members:
        for day in member.days:
            by_date[day.date].append(day)
    return [
        Total(
            date,
            sum((day.delivered for day in days), ZERO),
            sum((day.net for day in days), ZERO),
            sum((day.consumed for day in days), ZERO),
            max(day.penalty for day in days),
        )
        for date, days in sorted(by_date.items())
    ]


def tolerance(terms: Balancing, consumed: Decimal) -> Decimal:
    return _percent(terms.tolerance_percent, consumed)


def days_in_excess(terms: Balancing, month: Month) -> list[datetime.date]:
    """Those that are charged or bought by themselves, which no day of monthly balancing is."""
    return [
        day.date
        for day in (() if month.is_monthly else totals(month))
        if abs(day.imbalance) > tolerance(terms, day.consumed) and day.date not in month.waived
    ]


def balance(terms: Balancing, month: Month) -> Balance:
    days = totals(month)
    judged = [day for day in days if day.date not in month.waived]
    shortfalls: list[Shortfall] = []
    surpluses: list[Surplus] = []
    for day in () if month.is_monthly else judged:
        shortfalls += _shortfall(terms, day.imbalance, day.consumed, day.penalty)
        surpluses += _slices(terms, day.imbalance, day.consumed)
    has_excess = bool(shortfalls or surpluses)
    change = sum((day.imbalance for day in days), ZERO) + _cleared(shortfalls, surpluses)
    unworked = list(_not_worked_off(terms, month, change)) if judged else []
    closing = sum((each.opening for each in month.members), change) + _cleared([], unworked)
    consumed = sum((day.consumed for day in days), ZERO)
    if month.is_monthly and judged:
        has_excess = abs(closing) > tolerance(terms, consumed)
        shortfalls += _shortfall(terms, closing, consumed, max(day.penalty for day in days))
        surpluses += _slices(terms, closing, consumed) if month.is_last else ()
        closing += _cleared(shortfalls, surpluses)
    is_held = month.is_monthly and closing > tolerance(terms, consumed)
    return Balance(shortfalls, unworked + surpluses, closing, is_held, has_excess or bool(unworked))


def _not_worked_off(terms: Balancing, month: Month, change: Decimal) -> Iterator[Surplus]:
    """Only delivering less than is used works a surplus off. More is a new month's surplus."""
    left = sum((each.held for each in month.members), min(change, ZERO))
    against = sum((each.held_against for each in month.members), ZERO)
    return (each._replace(is_last_months=True) for each in _slices(terms, left, against))


def _shortfall(
    terms: Balancing, imbalance: Decimal, consumed: Decimal, penalty: Decimal
) -> Iterator[Shortfall]:
    if (excess := -imbalance - tolerance(terms, consumed)) > 0:
        yield Shortfall(-imbalance if terms.whole_shortfall else excess, penalty)


def _slices(terms: Balancing, imbalance: Decimal, consumed: Decimal) -> list[Surplus]:
    slices, left = [], imbalance
    for band in reversed(terms.bands):
        if left > (edge := _percent(band.over, consumed)):
            slices.append(Surplus(left - edge, band))
            left = edge
    if slices and not terms.by_slices:
        return [Surplus(imbalance - left, slices[0].band)]
    return slices


def _cleared(shortfalls: list[Shortfall], surpluses: list[Surplus]) -> Decimal:
    """What charging for the one and buying the other does to the balance."""
    sold = sum((each.quantity for each in shortfalls), ZERO)
    return sold - sum((each.quantity for each in surpluses), ZERO)


def _percent(percent: Decimal, quantity: Decimal) -> Decimal:
    return round_to(EXACT.multiply(quantity, percent).scaleb(-2, EXACT), QUANTITY_PLACES)
