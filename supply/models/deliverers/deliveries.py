from django.db import models
from django.db.models import Q

from common.db.expressions import ends_after_start
from common.db.fields import QuantityField
from common.db.permanence import Permanent
from common.numbers import grouped
from supply.models.deliverers.points import DelivererCost, ReceiptPoint
from tariffs.models import Utility


class Delivery(Permanent):
    """A day's volume as the meter gave it. A mistaken one is replaced, never edited."""

    changeable = ("replaced",)

    point = models.ForeignKey(ReceiptPoint, models.PROTECT, related_name="deliveries")
    date = models.DateField()
    mcf = QuantityField()
    entered_by = models.CharField(max_length=150)
    replaced = models.BooleanField(default=False)

    class Meta:
        default_permissions = ("add",)
        constraints = [
            models.UniqueConstraint(
                fields=["point", "date"], condition=Q(replaced=False), name="one_delivery_a_day"
            )
        ]

    def __str__(self) -> str:
        return f"Delivery of {self.date}"


class Challenge(models.Model):
    """A deliverer's request to have its meter tested, and what the test found."""

    point = models.ForeignKey(ReceiptPoint, models.PROTECT, related_name="challenges")
    meter = models.CharField(max_length=64)
    requested_on = models.DateField()
    grounds = models.TextField()
    tested_on = models.DateField(null=True)
    witness = models.CharField(max_length=200, blank=True)
    error_percent = QuantityField(null=True, help_text="4 if it ran 4% fast, -4 if slow.")
    estimated_from = models.DateField(null=True, help_text="None if the volumes stand.")
    cost = models.OneToOneField(DelivererCost, models.PROTECT, null=True, related_name="+")

    class Meta:
        verbose_name = "meter challenge"
        default_permissions = ("add", "change", "view")
        constraints = [
            models.UniqueConstraint(
                fields=["point"], condition=Q(tested_on=None), name="one_open_challenge"
            )
        ]

    def __str__(self) -> str:
        return f"Challenge {self.pk}, meter {self.meter}"

    @property
    def utility(self) -> Utility:
        return self.point.utility

    @property
    def finding(self) -> str:
        if not (error := self.error_percent):
            return "" if error is None else "exact"
        return f"{grouped(abs(error))}% {'fast' if error > 0 else 'slow'}"


class MeterChart(Permanent):
    """Where the original of a recording chart is filed."""

    changeable = ("discarded_on",)

    point = models.ForeignKey(ReceiptPoint, models.PROTECT, related_name="charts")
    start_date = models.DateField()
    end_date = models.DateField(help_text="The last day that it records.")
    filed_at = models.CharField(max_length=200)
    keep_through = models.DateField()
    discarded_on = models.DateField(null=True)

    class Meta:
        default_permissions = ()
        constraints = [
            ends_after_start("chart_dates"),
            models.UniqueConstraint(fields=["point", "start_date"], name="one_chart_a_start"),
        ]

    def __str__(self) -> str:
        return f"Chart of {self.start_date} to {self.end_date}"


class HeatReading(Permanent):
    """The heating value of gas from a pipeline, or of a sample taken from the mains."""

    changeable = ("withdrawn",)

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="heat_readings")
    place = models.CharField(max_length=100)
    date = models.DateField()
    btu_per_cf = QuantityField("Btu/scf, dry")
    mcf = QuantityField("Mcf received", null=True, help_text="None for a sample.")
    entered_by = models.CharField(max_length=150)
    withdrawn = models.TextField(blank=True, help_text="By whom, when and why.")

    class Meta:
        verbose_name = "heating value"
        default_permissions = ("add", "view")
        constraints = [
            models.UniqueConstraint(
                fields=["utility", "place", "date"],
                condition=Q(withdrawn=""),
                name="one_heat_reading",
            )
        ]

    def __str__(self) -> str:
        return f"{self.place}, {self.date}"
