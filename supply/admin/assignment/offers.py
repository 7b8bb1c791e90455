"""Suppliers' offers, and the prices that come of them."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from common.money import format_rate
from common.outcomes import only
from common.refusals import Refusal
from common.staff import fields
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Grid, Notice, Section, Tone, badge, link
from orders.admin.base import DatedJob
from supply.models import Offer, RetailRate, Supplier, SupplierRate
from supply.operations.assignment.offers import NewOffer, record_offers, withdraw_offer
from supply.queries.assignment.offers import is_frozen
from supply.queries.assignment.participation import offer_counts
from supply.rules.assignment.cycle_months import month_name, parse_month

_STATUSES: dict[str, tuple[str, Tone]] = {
    "within-median": ("At or below the median", "good"),
    "above-median": ("Above: gets no new customers", "plain"),
    "no-offer": ("No offer posted", "warning"),
}
_LATEST_OFFERS = 60


class _EnterOffer(DatedJob[Supplier]):
    title = "Enter an offer"
    permission = "supply.add_offer"
    group = "Offers"
    explanation = "Its lowest offer of a month prices the bills dated in the next."

    month = fields.text("Month of posting", 20, help_text="As 2030-03")
    price = fields.quantity("Price per Mcf")

    @classmethod
    def applies_to(cls, target: Supplier) -> bool:
        return bool(target.utility.book.supplier_assignment)

    def prepare(self) -> None:
        self.initial["month"] = f"{self.today:%Y-%m}"

    def perform(self, month: str, price: Decimal) -> str:
        if (posted := parse_month(month)) is None:
            raise Refusal(f"The month must be one such as 2030-03, not {month!r}.")
        only(record_offers([NewOffer(self.target, posted, price)], revive=True, **self.dated))
        if offer_counts(self.target, posted):
            return "The offer is recorded."
        return f"Recorded, but it does not count: {self.target} does not take part in that month."


class _WithdrawOffer(DatedJob[Supplier]):
    title = "Withdraw a mistaken offer"
    permission = "supply.change_offer"
    group = "Offers"

    mistaken = forms.ModelChoiceField(Offer.objects.none(), label="Offer")
    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Supplier) -> bool:
        return target.offers.filter(withdrawn="").exists()

    def prepare(self) -> None:
        live = self.target.offers.filter(withdrawn="").order_by("-month", "-pk")
        self.offer("mistaken", live.filter(pk__in=live.values("pk")[:_LATEST_OFFERS]))

    def perform(self, mistaken: Offer, reason: str) -> str:
        withdraw_offer(mistaken, reason=reason, **self.dated)
        return "Withdrawn."


@admin.register(RetailRate)
class RetailRateAdmin(RecordAdmin):
    list_display = ("bills_of", "posted_in", "utility", "median_price", "offers")
    list_filter = ("utility",)
    list_select_related = ("utility",)
    ordering = ("-month",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[RetailRate]:
        rates: QuerySet[RetailRate] = super().get_queryset(request)
        return rates.prefetch_related("suppliers")

    @admin.display(ordering="month")
    def bills_of(self, rate: RetailRate) -> str:
        return month_name(rate.service_month)

    def posted_in(self, rate: RetailRate) -> str:
        return month_name(rate.month)

    def median_price(self, rate: RetailRate) -> str:
        return format_rate(rate.median)

    def offers(self, rate: RetailRate) -> str:
        posted = [each.lowest_offer is not None for each in rate.suppliers.all()]
        words = f"{sum(posted)} of {len(posted)} suppliers"
        return words if all(posted) else badge(words, "warning")

    def sections(self, request: HttpRequest, record: RetailRate) -> Iterator[Section]:
        if is_frozen(record):
            yield Notice("Frozen: a bill has used these prices.")
        else:
            yield Notice("Open: these prices follow the offers until a bill uses them.", "active")
        yield Details(
            "Median",
            {
                "Utility": record.utility.name,
                "Offers posted in": month_name(record.month),
                "Median, per Mcf": format_rate(record.median),
            },
        )
        rates = record.suppliers.select_related("supplier")
        in_order = sorted(rates, key=lambda each: (not each.lowest_offer, each.lowest_offer or 0))
        yield _prices_grid("Supplier", [(link(each.supplier), each) for each in in_order])
        offers = Offer.objects.filter(supplier__utility=record.utility, month=record.month)
        yield Grid(
            "Every offer",
            ("Supplier", "Offer>", "Entered", "By", "Withdrawn"),
            [
                (
                    each.supplier,
                    format_rate(each.price),
                    each.entered_at,
                    each.entered_by,
                    each.withdrawn,
                )
                for each in offers.select_related("supplier").order_by("supplier__name", "pk")
            ],
        )


def recent_prices(supplier: Supplier, months: int) -> Grid:
    rates = supplier.rates.select_related("rate").order_by("-rate__month")[:months]
    return _prices_grid(
        "Bills of", [(link(r.rate, month_name(r.rate.service_month)), r) for r in rates]
    )


def _prices_grid(heading: str, rates: Iterable[tuple[str, SupplierRate]]) -> Grid:
    return Grid(
        "Prices per Mcf",
        (heading, "Lowest offer>", "Median>", "Customers pay>", "Standing"),
        [
            (
                label,
                *(each and format_rate(each) for each in (r.lowest_offer, r.rate.median, r.price)),
                badge(*_STATUSES[r.status]),
            )
            for label, r in rates
        ],
    )


JOBS = (_EnterOffer, _WithdrawOffer)
