"""A month's offers, whether its prices are frozen, and the table of them all."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal

from billing.models import Bill
from common.exports import Export, streamed
from supply.models import Offer, RetailRate, Supplier, SupplierRate
from supply.rules.assignment.cycle_months import last_day_of, service_month
from supply.rules.assignment.participation import terms_on
from tariffs.models import Utility


def lowest_offers(suppliers: Iterable[Supplier], month: date) -> dict[str, Decimal | None]:
    names = {each.pk: each.name for each in suppliers}
    live = Offer.objects.filter(supplier__in=names, month=month, withdrawn="")
    lowest: dict[str, Decimal | None] = dict.fromkeys(names.values())
    for key, price in live.values_list("supplier", "price"):
        lowest[names[key]] = min(price, lowest[names[key]] or price)
    return lowest


def counted_offers(rate: RetailRate) -> dict[str, Decimal | None]:
    """Those from which its median was worked out."""
    return dict(rate.suppliers.values_list("supplier__name", "lowest_offer"))


def is_used(utility: Utility, month: date) -> bool:
    """Whether any bill, cancelled or not, took a published median in the next month."""
    cycle = service_month(month)
    series = terms_on(utility.book, cycle).median.median_input
    bills = Bill.objects.filter(
        edition__utility=utility,
        priced_on__range=(cycle, last_day_of(cycle)),
        stored_parts__icontains=series,
    )
    stored = bills.values_list("stored_parts", flat=True).iterator(20)
    return any(series in part.get("published", ()) for parts in stored for part in parts)


def is_frozen(rate: RetailRate) -> bool:
    return rate.known_frozen or is_used(rate.utility, rate.month)


def _prices() -> Iterator[tuple[object, ...]]:
    rows = SupplierRate.objects.select_related("rate__utility", "supplier")
    for each in streamed(rows.order_by("rate__month", "rate__utility__code", "supplier__name")):
        rate = each.rate
        yield (
            *(f"{rate.month:%Y-%m}", f"{rate.service_month:%Y-%m}", each.supplier.name),
            *(rate.median, each.price, each.lowest_offer, each.status, rate.utility.code),
        )


PRICES = Export(
    ("month", "service_month", "supplier", "median", "price", "offer", "status", "utility"), _prices
)
