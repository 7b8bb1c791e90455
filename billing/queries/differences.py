"""A bill beside the one before it, or the one of a year before."""

from datetime import timedelta
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from django.db.models import Sum

from accounts.rules.estimation import Usage
from billing.models import Bill
from billing.queries.balances import live_bills
from billing.queries.usage import climate_of, usage_history
from billing.rules.differences import Difference, split_difference
from billing.rules.rerating import Billed
from common.periods import add_months
from common.units import Unit, approximate

_SAME_TIME_OF_YEAR = timedelta(days=20)


class Against(StrEnum):
    LAST_BILL = "last-bill"
    LAST_YEAR = "last-year"


class Side(NamedTuple):
    bill: Bill
    billed: Billed
    temperature: Decimal | None
    follows_an_estimate: bool
    other_charges: dict[str, Decimal]
    """By kind of posting."""


class Comparison(NamedTuple):
    earlier: Side
    later: Side
    difference: Difference


def compare(bill: Bill, against: Against) -> Comparison | None:
    """None if the account has no such bill. A cancelled one is never compared."""
    if bill.status == Bill.Status.CANCELLED or (other := _earlier_bill(bill, against)) is None:
        return None
    climate = climate_of(bill.account)
    history = [
        Usage(*each.period, approximate(each.quantity, each.unit, Unit.CCF), each.estimated)
        for each in usage_history(bill.account)
    ]
    estimated_reads = {each.end for each in history if each.estimated}
    earlier, later = (
        Side(
            each,
            each.billed,
            climate.mean_temperature(each.period),
            each.start_date in estimated_reads,
            dict(each.shown_postings.values_list("kind").annotate(Sum("amount"))),
        )
        for each in (other, bill)
    )
    return Comparison(
        earlier, later, split_difference(earlier.billed, later.billed, history, climate)
    )


def _earlier_bill(bill: Bill, against: Against) -> Bill | None:
    before = live_bills(bill.account).filter(end_date__lte=bill.start_date)
    if against is Against.LAST_BILL:
        return before.last()
    day = add_months(bill.end_date, -12)
    near = before.filter(end_date__range=(day - _SAME_TIME_OF_YEAR, day + _SAME_TIME_OF_YEAR))
    return min(near, key=lambda each: abs(each.end_date - day), default=None)
