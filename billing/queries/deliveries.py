"""Gas delivered to end users, by whether the company sold it or only carried it."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Count, Exists, OuterRef, Q, QuerySet, Sum

from billing.models import BillLine
from billing.queries.balances import sum_for_each
from billing.queries.sales import charges_billed, signed_bills
from common.money import NO_MONEY
from common.numbers import ZERO
from common.periods import Period
from common.units import Unit
from tariffs.book import Book, Category
from tariffs.models import Utility

_ANY_USE = Decimal(1000)


class Delivery(NamedTuple):
    """Some bills that are alike. The figures are negative for bills that were cancelled."""

    is_sale: bool
    customer_class: str
    unit: Unit
    days_served: int
    usage: Decimal
    revenue: Decimal
    """With taxes, and without suppliers' charges."""


def deliveries(utility: Utility, period: Period) -> Iterator[Delivery]:
    book = utility.book
    own = BillLine.objects.exclude(
        Q(category=Category.SUPPLIER) | Q(schedule__in=_suppliers_schedules(book))
    )
    gas = BillLine.objects.filter(bill=OuterRef("pk"), category=Category.GAS)
    prices_gas_apart = _prices_gas_apart(book)
    for sign, found in signed_bills(utility, period):
        bills = found.annotate(revenue=sum_for_each(own, "amount", "bill"))
        if prices_gas_apart:
            used = bills.exclude(usage=0)
            yield from _grouped(used.filter(Exists(gas)), sign, is_sale=True)
            yield from _grouped(used.filter(~Exists(gas)), sign, is_sale=False)
            yield from _unused(bills.filter(usage=0), sign, utility)
        else:
            yield from _grouped(bills, sign, is_sale=True)


def billed_for_suppliers(utility: Utility, period: Period) -> Decimal:
    """Their charges, and the tax on them."""
    theirs = _suppliers_schedules(utility.book)
    charges = charges_billed(utility, period)
    return sum(
        (c.amount for c in charges if c.category is Category.SUPPLIER or c.schedule in theirs),
        NO_MONEY,
    )


def _grouped(bills: QuerySet[Any], sign: int, *, is_sale: bool) -> Iterator[Delivery]:
    alike = bills.values_list("customer_class", "unit", "start_date", "end_date")
    sums = alike.annotate(Count("pk"), Sum("usage"), Sum("revenue"))
    for customer_class, unit, start, end, count, usage, revenue in sums:
        days = sign * count * (end - start).days
        yield Delivery(is_sale, customer_class, Unit(unit), days, sign * usage, sign * revenue)


def _unused(bills: QuerySet[Any], sign: int, utility: Utility) -> Iterator[Delivery]:
    """A bill for no gas has no line for it, so it is asked what it would have charged."""
    editions = utility.editions.in_bulk()
    for bill in bills.iterator(1000):
        bill.edition = editions[bill.edition_id]
        unit, days = Unit(bill.unit), sign * bill.period.days
        ratings = (
            part._replace(usage=None, share=None).rate(
                bill.edition.tariff, bill.period, _ANY_USE, unit, bill.priced_on
            )
            for part in bill.parts
        )
        is_sale = any(line.category is Category.GAS for each in ratings for line in each.lines)
        yield Delivery(is_sale, bill.customer_class, unit, days, ZERO, sign * bill.revenue)


def _suppliers_schedules(book: Book) -> set[str]:
    return {code for code, versions in book.schedules.items() if not versions[-1].regulated}


def _prices_gas_apart(book: Book) -> bool:
    """If not, its rates include the gas, and all that it delivers is sold."""
    return any(
        charge.category in (Category.GAS, Category.SUPPLIER)
        for versions in (*book.schedules.values(), *book.riders.values())
        for version in versions
        for charge in version.charges
    )
