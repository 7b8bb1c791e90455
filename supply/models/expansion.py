from django.db import models
from django.db.models import Q

from accounts.models import Account, Premises
from common.db.choices import choices_of
from common.db.fields import QuantityField
from common.db.permanence import Permanent
from supply.rules.expansion import Finding, Ground


class FirstService(models.Model):
    """When the premises were attached. Without it, their first account's start stands in."""

    premises = models.OneToOneField(Premises, models.PROTECT, related_name="first_service")
    date = models.DateField()

    class Meta:
        default_permissions = ("add", "change")

    def __str__(self) -> str:
        return f"First served on {self.date}"


class RateReview(Permanent):
    account = models.ForeignKey(Account, models.PROTECT, related_name="rate_reviews")
    date = models.DateField()
    ccf = QuantityField("Ccf in the year", null=True)
    finding = models.CharField(max_length=20, choices=choices_of(Finding))
    next_date = models.DateField("next review")

    class Meta:
        default_permissions = ("view",)
        constraints = [
            models.UniqueConstraint(fields=["account", "date"], name="one_rate_review_a_day")
        ]

    def __str__(self) -> str:
        return f"Rate review of {self.date}"


class RateDeparture(Permanent):
    """An account's move from the expansion rate to another schedule."""

    changeable = ("withdrawn_on",)

    account = models.ForeignKey(Account, models.PROTECT, related_name="rate_departures")
    ground = models.CharField(max_length=16, choices=choices_of(Ground))
    notice_on = models.DateField("notice received", null=True)
    old_schedule = models.CharField(max_length=48)
    schedule = models.CharField(max_length=48)
    start_date = models.DateField("from")
    withdrawn_on = models.DateField(null=True)

    class Meta:
        default_permissions = ("add", "change")
        constraints = [
            models.UniqueConstraint(
                fields=["account", "start_date"],
                condition=Q(withdrawn_on=None),
                name="one_rate_departure_a_day",
            )
        ]

    def __str__(self) -> str:
        return f"Move to {self.schedule} on {self.start_date}"


class TermWarning(models.Model):
    """That a customer was told of the end of the premises' term."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="term_warnings")
    end_date = models.DateField()
    is_overdue = models.BooleanField(
        default=False, help_text="Staff have been told that the term ended with no move."
    )

    class Meta:
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(fields=["account", "end_date"], name="one_term_warning")
        ]

    def __str__(self) -> str:
        return f"The term ends on {self.end_date}"
