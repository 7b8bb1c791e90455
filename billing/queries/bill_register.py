"""Bills as they were booked: each when it was issued, and again in negative when cancelled."""

import heapq
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from operator import itemgetter
from typing import Any, NamedTuple

from django.db.models import Count, OuterRef, QuerySet, Subquery, Sum

from billing.models import Bill, BillLine, Posting
from billing.queries.balances import sum_for_each
from billing.queries.sales import signed_bills
from billing.rules.chart import Kind
from common.exports import streamed
from common.periods import Period
from common.units import Unit
from tariffs.book import Category
from tariffs.models import Utility


class RegisterLine(NamedTuple):
    booked_date: date
    bill: int
    event: str
    account: str
    name: str
    start_date: date
    end_date: date
    unit: str
    usage: Decimal
    revenue: Decimal
    tax: Decimal
    for_suppliers: Decimal
    total: Decimal


class Tally(NamedTuple):
    bills: int
    total: Decimal


def register_lines(utility: Utility, period: Period) -> Iterator[RegisterLine]:
    streams = (_lines(bills, sign) for sign, bills in signed_bills(utility, period))
    return heapq.merge(*streams, key=itemgetter(0, 1))


def issued_and_cancelled(utility: Utility, period: Period) -> list[Tally]:
    sums = {"bills": Count("pk"), "total": Sum("total", default=0)}
    return [Tally(**bills.aggregate(**sums)) for _, bills in signed_bills(utility, period)]


def _lines(bills: QuerySet[Bill], sign: int) -> Iterator[RegisterLine]:
    postings = Posting.objects.filter(
        bill=OuterRef("pk"), kind=Kind.BILL, reverses__isnull=sign > 0
    )
    rows = bills.annotate(
        booked=Subquery(postings.values("booked_date")[:1]),
        tax=_charged(Category.TAX),
        for_suppliers=_charged(Category.SUPPLIER),
    ).order_by("booked", "pk")
    event = (Bill.Status.ISSUED if sign > 0 else Bill.Status.CANCELLED).value
    for booked, key, *about, unit, usage, tax, for_suppliers, total in streamed(
        rows.values_list(
            *("booked", "pk", "account_number", "customer_name"),
            *("start_date", "end_date", "unit", "usage", "tax", "for_suppliers", "total"),
        )
    ):
        figures = [usage, total - tax - for_suppliers, tax, for_suppliers, total]
        signed = figures if sign > 0 else [-figure for figure in figures]
        yield RegisterLine._make([booked, key, event, *about, Unit(unit).label, *signed])


def _charged(category: Category) -> Any:
    return sum_for_each(BillLine.objects.filter(category=category), "amount", "bill")
