from django.db import models

from accounts.models.customers import Account
from common.db.choices import choices_of
from common.db.expressions import ends_after_start
from common.db.fields import QuantityField
from common.units import Unit


class PastUsage(models.Model):
    """Usage that an earlier system billed. It informs estimates and checks; it is never billed."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="past_usage", db_index=False)
    start_date = models.DateField()
    end_date = models.DateField()
    quantity = QuantityField()
    unit = models.CharField(max_length=8, choices=choices_of(Unit))
    estimated = models.BooleanField(default=False)

    class Meta:
        default_permissions = ("add",)
        constraints = [
            ends_after_start("past_usage_dates"),
            models.UniqueConstraint(fields=["account", "start_date"], name="one_past_usage"),
        ]

    def __str__(self) -> str:
        return f"{self.start_date} to {self.end_date}"


class Temperature(models.Model):
    station = models.CharField(max_length=64)
    date = models.DateField()
    mean = QuantityField("mean °F")

    class Meta:
        verbose_name = "day's weather"
        verbose_name_plural = "weather"
        constraints = [models.UniqueConstraint(fields=["station", "date"], name="one_mean_a_day")]

    def __str__(self) -> str:
        return f"{self.station} {self.date}"
