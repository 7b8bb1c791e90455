"""Money that will be asked for on later bills."""

from django.db import models
from django.db.models import Q

from accounts.models import Account
from billing.models.ledger import Posting
from billing.rules.chart import GL
from common.db.choices import choices_of
from common.db.fields import MoneyField


class Instalment(models.Model):
    """One of a series. Each bill takes the next of every series on its account."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="instalments")
    series = models.CharField(max_length=64)
    number = models.PositiveSmallIntegerField()
    description = models.CharField(max_length=200)
    amount = MoneyField()
    gl = models.CharField(max_length=24, choices=choices_of(GL), help_text="Credited when billed.")
    not_before = models.DateField()
    posting = models.OneToOneField(Posting, models.PROTECT, null=True, related_name="instalment")

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["series", "number"], name="one_instalment")]

    def __str__(self) -> str:
        return self.description


class BudgetPlan(models.Model):
    account = models.ForeignKey(Account, models.PROTECT, related_name="budget_plans")
    start_date = models.DateField()
    end_date = models.DateField(null=True)
    amount = MoneyField("monthly amount")
    variance = MoneyField(help_text="Charges so far, less what bills have asked for.")
    bills_left = models.PositiveSmallIntegerField(help_text="The last of them is the true-up.")
    year_start = models.DateField(null=True, help_text="The first day that the variance covers.")
    review_date = models.DateField("next review")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["account"], condition=Q(end_date=None), name="one_budget_plan"
            ),
            models.CheckConstraint(
                condition=Q(end_date=None) | Q(variance=0), name="ended_budget_is_settled"
            ),
        ]

    def __str__(self) -> str:
        return f"Budget plan from {self.start_date}"
