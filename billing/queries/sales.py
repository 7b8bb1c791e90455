"""What bills charged and for how much gas, by the day booked and net of cancellations."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Count, Max, QuerySet, Sum

from billing.models import Bill, BillLine, Posting
from billing.rules.chart import Kind
from common.money import NO_MONEY
from common.numbers import ZERO
from common.periods import Period
from common.units import Unit
from tariffs.book import Category
from tariffs.models import Utility


class Charge(NamedTuple):
    """All the lines of one code, for one schedule and class."""

    schedule: str
    customer_class: str
    category: Category
    code: str
    description: str
    unit: str
    quantity: Decimal
    amount: Decimal

    @property
    def is_revenue(self) -> bool:
        return self.category not in (Category.TAX, Category.SUPPLIER)


class Volume(NamedTuple):
    customer_class: str
    unit: Unit
    bills: int
    usage: Decimal


def bill_postings(utility: Utility, period: Period) -> QuerySet[Posting]:
    """Those that charge a bill, and those that cancel one. A bill may have two of each."""
    return Posting.objects.filter(
        kind=Kind.BILL,
        account__utility=utility,
        booked_date__gte=period.start,
        booked_date__lt=period.end,
    )


def signed_bills(utility: Utility, period: Period) -> Iterator[tuple[int, QuerySet[Bill]]]:
    """1 and the bills issued, then -1 and those cancelled. A bill may be among both."""
    for sign in (1, -1):
        postings = bill_postings(utility, period).filter(reverses__isnull=sign > 0)
        yield sign, Bill.objects.filter(pk__in=postings.values("bill"))


def volumes_billed(utility: Utility, period: Period) -> list[Volume]:
    """By class and unit. A bill's gas counts once, however many schedules priced it."""
    counts: dict[tuple[str, Unit], int] = defaultdict(int)
    usages: dict[tuple[str, Unit], Decimal] = defaultdict(Decimal)
    for sign, bills in signed_bills(utility, period):
        sums = bills.values_list("customer_class", "unit").annotate(Count("pk"), Sum("usage"))
        for customer_class, unit, count, usage in sums:
            counts[customer_class, Unit(unit)] += sign * count
            usages[customer_class, Unit(unit)] += sign * usage
    return [Volume(*key, counts[key], usages[key]) for key in sorted(counts)]


def charges_billed(utility: Utility, period: Period) -> list[Charge]:
    """Taxes and suppliers' charges are among them: see `Charge.is_revenue`."""
    found: dict[tuple[str, ...], Charge] = {}
    for sign, bills in signed_bills(utility, period):
        sums = (
            BillLine.objects.filter(bill__in=bills)
            .values_list("schedule", "bill__customer_class", "category", "code", "unit")
            .annotate(Max("description"), Sum("quantity"), Sum("amount"))
            .order_by()
        )
        for schedule, customer_class, category, code, unit, words, quantity, amount in sums:
            key = (schedule, customer_class, category, code, unit)
            so_far = found.get(key) or Charge(
                schedule, customer_class, Category(category), code, words, unit, ZERO, NO_MONEY
            )
            found[key] = so_far._replace(
                quantity=so_far.quantity + sign * quantity, amount=so_far.amount + sign * amount
            )
    return sorted(found.values())
