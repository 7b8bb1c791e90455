"""Gas billed under each schedule, by the day booked and net of cancellations."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from django.db.models import QuerySet, Sum
from django.db.models.fields.json import KT

from billing.models import Bill
from billing.queries.sales import signed_bills
from billing.rules.parts import Part
from billing.rules.volumes import share_volume
from common.exports import streamed
from common.periods import Period
from common.units import Unit
from tariffs.models import Utility


def volumes_by_schedule(utility: Utility, period: Period) -> dict[tuple[str, str, Unit], Decimal]:
    """By schedule, class and unit."""
    found: dict[tuple[str, str, Unit], Decimal] = defaultdict(Decimal)
    for sign, bills in signed_bills(utility, period):
        for schedule, customer_class, unit, usage in _volumes(utility, bills):
            found[schedule, customer_class, Unit(unit)] += sign * usage
    return found


def _volumes(utility: Utility, bills: QuerySet[Bill]) -> Iterator[tuple[str, str, str, Decimal]]:
    """Most bills have one part, and the database can add those up."""
    plain = bills.filter(stored_parts__1__isnull=True).annotate(on=KT("stored_parts__0__schedule"))
    yield from plain.values_list("on", "customer_class", "unit").annotate(Sum("usage"))
    editions = utility.editions.in_bulk()
    shared = bills.filter(stored_parts__1__isnull=False)
    for edition, stored, customer_class, unit, usage in streamed(
        shared.values_list("edition", "stored_parts", "customer_class", "unit", "usage")
    ):
        book = editions[edition].tariff.book
        for schedule, gas in share_volume(usage, [Part.load(p, book) for p in stored], book):
            yield schedule, customer_class, unit, gas
