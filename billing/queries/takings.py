"""A utility's last twelve months at a glance."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Sum

from billing.models import Posting
from billing.rules.ageing import Age, by_age
from billing.rules.chart import Kind
from common.money import NO_MONEY
from common.periods import add_months
from tariffs.models import Utility

_MONTHS = 12


class Takings(NamedTuple):
    billed: dict[date, Decimal]
    """Bills less cancellations, by the first day of the month in which they were booked."""
    collected: dict[date, Decimal]
    """Payments less reversals, likewise."""
    arrears: dict[Age, Decimal]


def takings_of(utility: Utility, today: date) -> Takings:
    months = [add_months(today.replace(day=1), n) for n in range(1 - _MONTHS, 1)]
    billed, collected = dict.fromkeys(months, NO_MONEY), dict.fromkeys(months, NO_MONEY)
    postings = Posting.objects.filter(account__utility=utility)
    booked = postings.filter(
        kind__in=[Kind.BILL, Kind.PAYMENT], booked_date__range=(months[0], today)
    )
    for kind, day, amount in booked.values_list("kind", "booked_date").annotate(Sum("amount")):
        if kind == Kind.BILL:
            billed[day.replace(day=1)] += amount
        else:
            collected[day.replace(day=1)] -= amount

    late = postings.filter(open_amount__gt=0, due_date__lt=today)
    arrears, _ = by_age(list(late.values_list("due_date").annotate(Sum("open_amount"))), today)
    del arrears[Age.CURRENT]
    return Takings(billed, collected, arrears)
