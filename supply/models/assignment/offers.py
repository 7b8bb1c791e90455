from datetime import date

from django.db import models
from django.utils import timezone

from common.db.fields import RateField
from common.db.permanence import Permanent
from supply.models.suppliers import Supplier
from supply.rules.assignment import cycle_months
from tariffs.models import Utility


class Offer(Permanent):
    """A monthly variable price that a supplier posted. A mistaken one is withdrawn."""

    changeable = ("withdrawn",)

    supplier = models.ForeignKey(Supplier, models.PROTECT, related_name="offers")
    month = models.DateField("month of posting", db_index=True)
    price = RateField()
    entered_at = models.DateTimeField(default=timezone.now)
    entered_by = models.CharField(max_length=150)
    withdrawn = models.TextField(blank=True, help_text="By whom, when and why.")

    class Meta:
        default_permissions = ("add", "change")
        constraints = [
            models.UniqueConstraint(
                fields=["supplier", "month", "price"],
                condition=models.Q(withdrawn=""),
                name="one_offer_a_price",
            )
        ]

    def __str__(self) -> str:
        return f"{self.supplier}'s offer of {self.price:f} for {self.month:%Y-%m}"


class RetailRate(models.Model):
    """The median of one month's offers. It follows them until a bill has used it."""

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="retail_rates")
    month = models.DateField("month of posting")
    median = RateField()
    known_frozen = models.BooleanField(default=False, help_text="Spares a search of the bills.")
    reviewed = models.BooleanField(default=False, help_text="Missing offers have been flagged.")

    class Meta:
        verbose_name = "monthly price"
        default_permissions = ("view",)
        constraints = [models.UniqueConstraint(fields=["utility", "month"], name="one_median")]

    def __str__(self) -> str:
        return f"Prices for bills of {cycle_months.month_name(self.service_month)}"

    @property
    def service_month(self) -> date:
        return cycle_months.service_month(self.month)


class SupplierRate(models.Model):
    """One participant's part in a month's median."""

    rate = models.ForeignKey(RetailRate, models.CASCADE, related_name="suppliers")
    supplier = models.ForeignKey(Supplier, models.PROTECT, related_name="rates")
    lowest_offer = RateField(null=True)
    price = RateField(null=True, help_text="What its customers pay.")

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["rate", "supplier"], name="one_rate_each")]

    def __str__(self) -> str:
        return f"{self.supplier}, {self.rate}"

    @property
    def is_within_median(self) -> bool:
        return self.lowest_offer is not None and self.lowest_offer <= self.rate.median

    @property
    def status(self) -> str:
        if self.lowest_offer is None:
            return "no-offer"
        return "within-median" if self.is_within_median else "above-median"
