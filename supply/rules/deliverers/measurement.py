"""Volumes from a meter that was found in error, and the heating value of a month's gas."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from common.numbers import EXACT, ZERO, round_to
from common.periods import Period

_VOLUME_PLACES = 3


class Correction(NamedTuple):
    period: Period
    error_percent: Decimal


class Gas(NamedTuple):
    mcf: Decimal
    btu_per_cf: Decimal


def is_within_tolerance(error_percent: Decimal, tolerance_percent: Decimal) -> bool:
    return abs(error_percent) <= tolerance_percent


def first_day_estimated(requested_on: date, most_days: int, known_good: Iterable[date]) -> date:
    """Never back past a day on which the meter is known to have recorded correctly."""
    return max([requested_on - timedelta(days=most_days), *known_good])


def estimate(metered: Decimal, day: date, corrections: Iterable[Correction]) -> Decimal:
    """A meter that is 4% fast shows 104 for every 100 that pass."""
    for period, error_percent in corrections:
        if period.start <= day < period.end:
            return round_to(EXACT.divide(metered * 100, 100 + error_percent), _VOLUME_PLACES)
    return metered


def blend(parts: Sequence[Gas]) -> Gas:
    """The parts must have some volume between them."""
    mcf = sum((part.mcf for part in parts), ZERO)
    heat = sum((part.mcf * part.btu_per_cf for part in parts), ZERO)
    return Gas(mcf, EXACT.divide(heat, mcf))


def heat_on(heats: Mapping[date, Decimal], day: date) -> Decimal:
    """A day with no value of its own takes the last before it, or else the first after."""
    return heats[max((each for each in heats if each <= day), default=min(heats))]
