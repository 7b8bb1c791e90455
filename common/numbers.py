"""Exact decimal numbers: checking, rounding and showing them."""

from decimal import ROUND_HALF_UP, Context, Decimal, InvalidOperation
from functools import cache

from common.refusals import Refusal

ZERO = Decimal(0)
ONE = Decimal(1)
QUANTITY_PLACES = 6

# Wide enough that no product of accepted numbers is ever rounded.
EXACT = Context(prec=200, rounding=ROUND_HALF_UP)

_LARGEST = Decimal(10) ** 12
_MOST_PLACES = 20


def to_decimal(value: object, name: str) -> Decimal:
    """A finite number of a sane size from text, an integer or a Decimal. Floats are refused."""
    try:
        if isinstance(value, bool) or not isinstance(value, str | int | Decimal):
            raise InvalidOperation
        number = Decimal(value)
    except InvalidOperation:
        raise Refusal(f"{name} must be a number, not {value!r}.") from None
    if not number.is_finite():
        raise Refusal(f"{name} must be a number, not {number}.")
    if number.copy_abs() >= _LARGEST:
        raise Refusal(f"{name} is too large: {number}.")
    if int(number.as_tuple().exponent) < -_MOST_PLACES:
        raise Refusal(f"{name} has more than {_MOST_PLACES} decimal places: {number}.")
    return number


def round_to(value: Decimal, places: int) -> Decimal:
    """Round half away from zero."""
    return EXACT.quantize(value, _last_place(places))


@cache
def _last_place(places: int) -> Decimal:
    return ONE.scaleb(-places)


def percent_change(old: Decimal, new: Decimal) -> Decimal | None:
    """There is none from nothing to something."""
    if not old:
        return None if new else ZERO
    return EXACT.divide((new - old) * 100, abs(old))


def plain(value: Decimal) -> str:
    """With no exponent and no trailing zeros, for files: 1200.5."""
    return f"{value.normalize(EXACT):f}" if value else "0"


def grouped(value: Decimal) -> str:
    """With thousands marks and no trailing zeros, for people: 1,200.5."""
    return f"{value.normalize(EXACT):,f}" if value else "0"
