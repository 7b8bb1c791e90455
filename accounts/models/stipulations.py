"""What a higher app hands to billing about an account.

These rows are worked out from that app's own records, and replaced when those change. A bill
keeps its own copy of the figures that it used.
"""

from django.db import models

from accounts.models.customers import Account
from common.db.expressions import ends_after_start
from common.db.fields import QuantityField


class StipulatedSpan(models.Model):
    """The fields are those of `accounts.rules.stipulations.Stipulation`."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="stipulations")
    source = models.CharField(max_length=32)
    schedule = models.CharField(max_length=48)
    start_date = models.DateField()
    end_date = models.DateField(null=True)
    inputs = models.JSONField()
    negotiated = models.JSONField()
    may_exceed = models.JSONField()
    relief = models.JSONField()
    meter_key = models.BigIntegerField(null=True)
    meter_schedule = models.CharField(max_length=48, blank=True)
    charged_once = models.JSONField()

    class Meta:
        default_permissions = ()
        constraints = [
            ends_after_start("stipulation_dates"),
            models.UniqueConstraint(
                fields=["account", "schedule", "start_date"], name="one_stipulation_a_start"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.schedule} from {self.start_date}"


class DatedQuantity(models.Model):
    """The fields are those of `accounts.rules.stipulations.Dated`."""

    account = models.ForeignKey(
        Account, models.PROTECT, related_name="dated_quantities", db_index=False
    )
    source = models.CharField(max_length=32)
    date = models.DateField()
    name = models.CharField(max_length=48)
    quantity = QuantityField()
    is_usage = models.BooleanField()

    class Meta:
        default_permissions = ()
        constraints = [
            models.CheckConstraint(condition=models.Q(quantity__gte=0), name="dated_not_negative"),
            models.UniqueConstraint(
                fields=["account", "date", "source", "name", "is_usage"], name="one_quantity_a_day"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.name} on {self.date}"
