from django.db import models
from django.utils import timezone

from billing.rules.chart import GL
from common.db.choices import choices_of
from common.db.fields import MoneyField
from common.db.permanence import Permanent
from common.money import format_money
from tariffs.models import Utility


class Month(Permanent):
    """A month of a utility's books that has been closed. Nothing is booked before its end."""

    changeable = ("is_closed",)

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="months")
    start_date = models.DateField()
    end_date = models.DateField(help_text="The first day of the next month.")
    is_closed = models.BooleanField("closed", default=True)

    class Meta:
        default_permissions = ("view",)
        permissions = [("close_month", "Can close a month"), ("reopen_month", "Can reopen a month")]
        constraints = [models.UniqueConstraint("utility", "start_date", name="one_month")]

    def __str__(self) -> str:
        return f"{self.start_date:%B %Y}, {self.utility}"


class MonthEvent(Permanent):
    class Kind(models.TextChoices):
        CLOSED = "closed"
        REOPENED = "reopened"

    month = models.ForeignKey(Month, models.PROTECT, related_name="events")
    kind = models.CharField(max_length=8, choices=Kind)
    recorded_at = models.DateTimeField(default=timezone.now)
    actor = models.CharField(max_length=150)
    reason = models.TextField()

    class Meta:
        default_permissions = ()
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} by {self.actor}"


class ClosingBalance(Permanent):
    close = models.ForeignKey(MonthEvent, models.PROTECT, related_name="balances")
    gl = models.CharField(max_length=24, choices=choices_of(GL))
    amount = MoneyField(help_text="Debits less credits, since the books began.")

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint("close", "gl", name="one_closing_balance")]

    def __str__(self) -> str:
        return f"{self.gl}, {format_money(self.amount)}"
