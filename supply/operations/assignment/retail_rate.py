"""Working out each month's prices, and publishing them to billing.

Callers hold the bulk lock alone, so that no bill run can use a month while it is changing.
"""

from collections.abc import Iterable
from datetime import date

from accounts.operations.alerts import raise_alert
from common.periods import month_of
from supply.models import Offer, RetailRate, SupplierRate
from supply.queries.assignment.offers import counted_offers, is_used, lowest_offers
from supply.queries.assignment.participation import Roster
from supply.rules.assignment.cycle_months import first_of_month, month_name, service_month
from supply.rules.assignment.participation import terms_on
from supply.rules.assignment.retail_rate import LowestOffers, price_without_offer, work_out
from tariffs.models import Utility
from tariffs.operations.prices import publish_for_period


def republish(
    utility: Utility, months: Iterable[date] | None = None, *, actor: str, today: date
) -> None:
    """Those months of posting, or all. A frozen one keeps the offers that it was billed with."""
    if months is None:
        months = Offer.objects.filter(supplier__utility=utility).values_list("month", flat=True)
    roster = Roster(utility)
    for month in sorted(set(months)):
        offers = frozen_offers(utility, month)
        if offers is None:
            offers = lowest_offers(roster.serving(service_month(month)), month)
        publish_month(utility, month, offers, roster, actor=actor, today=today)


def frozen_offers(utility: Utility, month: date) -> LowestOffers | None:
    """The offers that count for a month that a bill has used. None while it is open."""
    rate = utility.retail_rates.filter(month=month).first()
    if not (rate and rate.known_frozen):
        if not is_used(utility, month):
            return None
        utility.retail_rates.filter(month=month).update(known_frozen=True)
    return counted_offers(rate) if rate else {}


def publish_month(
    utility: Utility, month: date, offers: LowestOffers, roster: Roster, *, actor: str, today: date
) -> None:
    cycle = service_month(month)
    terms, values = terms_on(utility.book, cycle).median, {}
    if found := work_out(terms, offers):
        rate, _ = utility.retail_rates.update_or_create(
            month=month, defaults={"median": found.median}
        )
        rate.suppliers.all().delete()
        SupplierRate.objects.bulk_create(
            SupplierRate(rate=rate, supplier=roster.named(n), lowest_offer=offers[n], price=price)
            for n, price in found.prices.items()
        )
        values[terms.median_input, ""] = found.median
        # No price is published for all comers, so a misspelt supplier holds its account's bill.
        for each in roster.suppliers:
            if value := offers.get(each.name) or price_without_offer(terms, found.median):
                values[terms.offer_input, each.name] = value
    elif not utility.retail_rates.filter(month=month).delete()[0]:
        return
    series = (terms.offer_input, terms.median_input)
    publish_for_period(utility, series, month_of(cycle), values, actor=actor, today=today)


def flag_missing_offers(utility: Utility, today: date, actor: str) -> int:
    """Once a month of posting is over."""
    raised = 0
    for rate in RetailRate.objects.filter(
        utility=utility, month__lt=first_of_month(today), reviewed=False
    ):
        for each in rate.suppliers.filter(lowest_offer=None).select_related("supplier"):
            outcome = "pay the median" if each.price else "cannot be billed"
            raised += raise_alert(
                utility,
                "Supplier posted no offer",
                f"{each.supplier} has no offer for {month_name(rate.month)}. In "
                f"{month_name(rate.service_month)} its customers {outcome}, and it gets no more.",
                key=f"no-offer:{each.supplier_id}:{rate.month}",
                now=utility.calendar.at(today),
                about=each.supplier,
            )
        RetailRate.objects.filter(pk=rate.pk).update(reviewed=True)
    return raised
