"""What the assignment of customers brings to `export` and `audit`."""

from collections.abc import Iterator

from django.db.models import Sum

from common.exports import Export, columns_of
from supply.models import Draw, Remittance, RetailRate, Supplier, SupplyChange
from supply.queries.assignment.offers import PRICES, counted_offers
from supply.queries.assignment.remittances import payables
from supply.rules.assignment.changes import draw_suppliers
from supply.rules.assignment.cycle_months import service_month
from supply.rules.assignment.participation import terms_on
from tariffs.queries import utilities


def replay(draw: Draw) -> Iterator[str]:
    """How what is on record differs from the same draw made again."""
    recorded = dict(draw.changes.values_list("account__number", "supplier__name"))
    if len(recorded) != draw.accounts:
        yield f"{draw} was of {draw.accounts} accounts, but {len(recorded)} are on record."
    for number, name in draw_suppliers(draw.seed, recorded, draw.suppliers).items():
        if recorded[number] != name:
            yield f"{draw}: its seed gives account {number} to {name}, not to {recorded[number]}."


def _draws_replayed() -> Iterator[str]:
    for draw in Draw.objects.order_by("pk"):
        yield from replay(draw)


def prices_against_offers() -> Iterator[str]:
    for rate in RetailRate.objects.select_related("utility__edition").order_by("pk"):
        cycle = service_month(rate.month)
        terms = terms_on(rate.utility.book, cycle).median
        live = rate.utility.prices.filter(effective_date=cycle, withdrawn="")
        published = {(each.series, each.supplier): each.value for each in live}
        offers = {name: offer for name, offer in counted_offers(rate).items() if offer}
        below = sum(offer < rate.median for offer in offers.values())
        above = sum(offer > rate.median for offer in offers.values())
        if 2 * max(below, above) > len(offers):
            yield f"{rate}: {rate.median} is not the median of the offers."
        wanted = {(terms.offer_input, name): offer for name, offer in offers.items()}
        for key, value in {**wanted, (terms.median_input, ""): rate.median}.items():
            if published.get(key) != value:
                yield f"{rate}: {' '.join(key).strip()} is not published at {value}."


def _remittances_against_ledger() -> Iterator[str]:
    for utility in utilities().filter(pk__in=Supplier.objects.values("utility")):
        standing = Remittance.objects.filter(supplier__utility=utility, posting__reversal=None)
        sums = standing.values_list("supplier__name").annotate(total=Sum("amount"))
        recorded = {name.casefold(): total for name, total in sums}
        posted = {name: each.remitted for name, each in payables(utility).items()}
        for name in sorted({*recorded, *posted}):
            if (paid := recorded.get(name, 0)) != (ledger := posted.get(name, 0)):
                yield f"Remittances to {name} come to {paid}, but the ledger has {ledger}."


def _balances() -> Iterator[tuple[object, ...]]:
    for utility in utilities().order_by("code"):
        for each in payables(utility).values():
            yield utility.code, each.name, each.billed, each.cancelled, each.remitted, each.owed


EXPORTS = {
    "mrr-prices": PRICES,
    "supplier-balances": Export(
        ("utility", "supplier", "billed", "cancelled", "remitted", "owed"), _balances
    ),
    "supply-changes": columns_of(
        SupplyChange.objects.order_by("pk"),
        account="account__number",
        start="start_date",
        schedule="schedule",
        supplier="supplier__name",
        cause="cause",
        seed="draw__seed",
        undone="undone",
    ),
}
CHECKS = {
    "Suppliers' prices against their offers": prices_against_offers,
    "Reassignments replayed": _draws_replayed,
    "Remittances against the ledger": _remittances_against_ledger,
}
