"""When to ask a customer to look at the meter again.

Asking costs little, so this is quicker to doubt than the bill run, whose doubt holds a bill.
"""

from collections.abc import Sequence
from decimal import Decimal
from enum import Enum, auto
from typing import NamedTuple

from accounts.rules.estimation import Usage

_FACTOR = 3
_MONTH = 30
_SUBSTANTIAL_CCF = Decimal(20)


class Oddity(Enum):
    BACKWARDS = auto()
    HIGH = auto()
    LOW = auto()


class Doubt(NamedTuple):
    oddity: Oddity
    needs_staff: bool


def surprise(ccf: Decimal, days: int, history: Sequence[Usage]) -> Oddity | None:
    """Far outside anything that the account has used before."""
    if not (rates := [usage.daily_ccf for usage in history]):
        return None
    most, least = max(rates) * max(days, _MONTH), min(rates) * days
    if ccf > max(most, _SUBSTANTIAL_CCF) * _FACTOR:
        return Oddity.HIGH
    return Oddity.LOW if least >= _SUBSTANTIAL_CCF and ccf * _FACTOR < least else None
