"""Amounts of money: Decimals with two places."""

from decimal import Decimal

from common.numbers import EXACT, grouped, to_decimal
from common.refusals import Refusal

CENT = Decimal("0.01")
NO_MONEY = Decimal("0.00")


def round_money(amount: Decimal) -> Decimal:
    """Round to the cent, half away from zero."""
    return EXACT.quantize(amount, CENT) or NO_MONEY


def to_money(value: object, name: str) -> Decimal:
    """An amount as a person gave it. A fraction of a cent is refused, never rounded."""
    amount = to_decimal(value, name)
    if amount != round_money(amount):
        raise Refusal(f"{name} has a fraction of a cent: {amount}.")
    return round_money(amount)


def split_evenly(amount: Decimal, count: int) -> list[Decimal]:
    """Shares that add back exactly. The odd cents go to the last ones."""
    share, odd = divmod(int(amount / CENT), count)
    return [(share + (index >= count - odd)) * CENT for index in range(count)]


def format_money(amount: Decimal) -> str:
    return f"{'-' if amount < 0 else ''}${abs(amount):,.2f}"


def format_rate(rate: Decimal) -> str:
    """With every place that it has, and at least two."""
    whole, _point, fraction = grouped(abs(rate)).partition(".")
    return f"{'-' if rate < 0 else ''}${whole}.{fraction:0<2}"
