"""How much of an undercharge may be collected."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from common.money import NO_MONEY, round_money
from common.periods import Period


class Undercharge(NamedTuple):
    out_of_reach: Decimal
    collectable: Decimal


def limit_undercharge(
    increases: Sequence[tuple[Period, Decimal]], *, found_on: date, reach_days: int
) -> Undercharge:
    """A period that straddles the limit is shared by its days. An overcharge has no limit."""
    net = sum((increase for _, increase in increases), NO_MONEY)
    if net <= 0:
        return Undercharge(NO_MONEY, NO_MONEY)
    limit = found_on - timedelta(days=reach_days)
    too_old = sum(
        (
            increase * before.days / period.days
            for period, increase in increases
            if (before := period.overlap(date.min, limit))
        ),
        NO_MONEY,
    )
    out_of_reach = min(net, max(NO_MONEY, round_money(too_old)))
    return Undercharge(out_of_reach, net - out_of_reach)
