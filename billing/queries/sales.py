"""What bills charged, by the day booked and net of cancellations."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Case, Max, QuerySet, Sum, When

from billing.models import Bill, BillLine, LedgerRow, Posting
from billing.queries.books import net_credits, postings_booked, rows_booked
from billing.rules.chart import GL, REVENUE, Kind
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
    bill_unit: Unit
    """What its bills measured gas in. `unit` is that of its own quantity."""
    category: Category
    code: str
    description: str
    unit: str
    quantity: Decimal
    amount: Decimal

    @property
    def is_revenue(self) -> bool:
        return self.category not in (Category.TAX, Category.SUPPLIER)


def _bill_postings(utility: Utility, period: Period) -> QuerySet[Posting]:
    """Those that charge a bill, and those that cancel one. A bill may have two of each."""
    return postings_booked(utility, period).filter(kind=Kind.BILL)


def signed_bills(utility: Utility, period: Period) -> Iterator[tuple[int, QuerySet[Bill]]]:
    """1 and the bills issued, then -1 and those cancelled. A bill may be among both."""
    for sign in (1, -1):
        postings = _bill_postings(utility, period).filter(reverses__isnull=sign > 0)
        yield sign, Bill.objects.filter(pk__in=postings.values("bill"))


def charges_billed(utility: Utility, period: Period) -> list[Charge]:
    """Taxes and suppliers' charges are among them: see `Charge.is_revenue`."""
    found: dict[tuple[str, ...], Charge] = {}
    by = ("schedule", "bill__customer_class", "bill__unit", "category", "code", "unit")
    for sign, bills in signed_bills(utility, period):
        lines = BillLine.objects.filter(bill__in=bills).order_by().values_list(*by)
        sums = lines.annotate(Max("description"), Sum("quantity"), Sum("amount"))
        for *key, words, quantity, amount in sums:
            schedule, customer_class, bill_unit, category, code, unit = key
            about = (schedule, customer_class, Unit(bill_unit), Category(category), code, words)
            so_far = found.get(tuple(key)) or Charge(*about, unit, ZERO, NO_MONEY)
            found[tuple(key)] = so_far._replace(
                quantity=so_far.quantity + sign * quantity, amount=so_far.amount + sign * amount
            )
    return sorted(found.values())


def other_revenue(utility: Utility, period: Period) -> list[tuple[str, str, str, Decimal]]:
    """Fees, late charges and the like, which have no lines: by ledger account, kind and code."""
    gl = Case(When(credit__in=REVENUE, then="credit"), default="debit")
    rows = _rows_without_lines(utility, period).annotate(gl=gl)
    return list(net_credits(rows, REVENUE, "gl", "posting__kind", "posting__code"))


def other_tax(utility: Utility, period: Period) -> list[tuple[str, str, str, Decimal]]:
    """The tax on those: by tax, kind and code."""
    rows = _rows_without_lines(utility, period)
    return list(net_credits(rows, [GL.TAX_PAYABLE], "party", "posting__kind", "posting__code"))


def _rows_without_lines(utility: Utility, period: Period) -> QuerySet[LedgerRow]:
    return rows_booked(utility, period).exclude(posting__kind=Kind.BILL)
