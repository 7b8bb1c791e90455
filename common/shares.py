"""Splitting a total in proportion, so that the shares add back exactly."""

from collections.abc import Sequence
from decimal import Decimal

from common.numbers import QUANTITY_PLACES


def apportion_units(total: int, weights: Sequence[int]) -> list[int]:
    """Odd units go to the largest remainders, and among equals to the first."""
    if not any(weights):
        weights = [1] * len(weights)
    whole = sum(weights)
    exact = [divmod(total * weight, whole) for weight in weights]
    shares = [share for share, _ in exact]
    by_remainder = sorted(range(len(exact)), key=lambda index: -exact[index][1])
    for index in by_remainder[: total - sum(shares)]:
        shares[index] += 1
    return shares


def apportion(total: Decimal, weights: Sequence[Decimal], places: int = 2) -> list[Decimal]:
    """With no weight at all, the shares are equal."""
    whole_weights = [int(weight.scaleb(QUANTITY_PLACES)) for weight in weights]
    shares = apportion_units(abs(int(total.scaleb(places))), whole_weights)
    return [Decimal(share if total >= 0 else -share).scaleb(-places) for share in shares]
