"""Whether the consumption that is reported each day adds up to what the meter billed."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from common.numbers import ZERO
from common.periods import Period
from supply.rules.dates import dates_in


class Metered(NamedTuple):
    period: Period
    quantity: Decimal
    is_estimated: bool = False


class Difference(NamedTuple):
    period: Period
    billed: Decimal
    reported: Decimal


def differences(
    bills: Sequence[Metered], consumed: Mapping[date, Decimal], percent: Decimal
) -> Iterator[Difference]:
    """A meter is not read as a gas day turns, so a day's use at either end is allowed for too."""
    for period, billed, _ in _between_true_reads(bills):
        days = dates_in(period)
        if all(day in consumed for day in days):
            reported = sum((consumed[day] for day in days), ZERO)
            a_day = max(consumed.get(day, ZERO) for day in (period.start, days[-1], period.end))
            if abs(reported - billed) > billed * percent / 100 + a_day:
                yield Difference(period, billed, reported)


def _between_true_reads(bills: Sequence[Metered]) -> Iterator[Metered]:
    """An estimate's error comes out in the next bill, so the two are judged together."""
    run: list[Metered] = []
    for bill in bills:
        run.append(bill)
        if not bill.is_estimated:
            total = sum((each.quantity for each in run), ZERO)
            yield Metered(Period(run[0].period.start, bill.period.end), total)
            run = []
