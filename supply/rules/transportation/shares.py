"""Sharing a group's gas and money among its members."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction


def apportion(total: Decimal, weights: Sequence[Decimal], places: int) -> list[Decimal]:
    """Shares that add back exactly: the odd units go to the largest remainders.

    With no weight at all, the shares are equal.
    """
    parts = [Fraction(each) if any(weights) else Fraction(1) for each in weights]
    units = abs(int(total.scaleb(places)))
    exact = [units * part / sum(parts) for part in parts]
    shares = [int(each) for each in exact]
    by_remainder = sorted(range(len(shares)), key=lambda index: shares[index] - exact[index])
    for index in by_remainder[: units - sum(shares)]:
        shares[index] += 1
    return [Decimal(share if total >= 0 else -share).scaleb(-places) for share in shares]
