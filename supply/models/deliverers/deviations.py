from datetime import date, timedelta

from django.db import models

from common.db.choices import choices_of
from common.db.expressions import ends_after_start
from common.db.fields import RateField
from common.db.permanence import Permanent
from supply.models.deliverers.points import ReceiptPoint
from supply.rules.deliverers.deviations import Variation
from supply.rules.quality import Limit
from tariffs.models import Utility


class PointLimit(Permanent):
    """A limit that one point has in place of the tariff's, or beside them."""

    changeable = ("end_date",)

    point = models.ForeignKey(ReceiptPoint, models.PROTECT, related_name="own_limits")
    kind = models.CharField(max_length=20, choices=choices_of(Variation))
    parameter = models.CharField(max_length=100)
    name = models.CharField(max_length=100)
    unit = models.CharField(max_length=20, blank=True)
    low = RateField(null=True)
    high = RateField(null=True)
    strict = models.BooleanField(default=False)
    start_date = models.DateField()
    end_date = models.DateField(null=True, help_text="The first day on which it no longer holds.")
    grounds = models.TextField()

    class Meta:
        default_permissions = ()
        constraints = [ends_after_start("point_limit_dates")]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}: {self.name}, from {self.start_date}"

    @property
    def limit(self) -> Limit:
        return Limit(self.low, self.high, self.strict)

    @property
    def last_day(self) -> date | None:
        return self.end_date - timedelta(days=1) if self.end_date else None


class DeviationRequest(models.Model):
    """A written request that gas be accepted outside one limit, for a time."""

    class Status(models.TextChoices):
        WAITING = "waiting"
        GRANTED = "granted"
        DENIED = "denied"

    point = models.ForeignKey(ReceiptPoint, models.PROTECT, related_name="deviation_requests")
    received_on = models.DateField()
    writing = models.TextField()
    parameter = models.CharField(max_length=100)
    name = models.CharField("parameter", max_length=100)
    unit = models.CharField(max_length=20, blank=True)
    low = RateField(null=True)
    high = RateField(null=True)
    first_day = models.DateField()
    last_day = models.DateField()

    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING)
    findings = models.JSONField(default=list, help_text="Each factor's words, with its finding.")
    decided_on = models.DateField(null=True)
    decided_by = models.CharField(max_length=150, blank=True)
    reason = models.TextField(blank=True)
    granted = models.OneToOneField(PointLimit, models.PROTECT, null=True, related_name="request")

    class Meta:
        verbose_name = "request to deviate"
        verbose_name_plural = "requests to deviate"
        default_permissions = ("add", "change", "view")

    def __str__(self) -> str:
        return f"Request {self.pk}, {self.name}"

    @property
    def utility(self) -> Utility:
        return self.point.utility
