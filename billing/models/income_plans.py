"""Plans whose instalment is a share of the household's income."""

import datetime
from decimal import Decimal

from django.core.validators import MinValueValidator
from django.db import models
from django.db.models import Q

from accounts.models import Account
from billing.models.bills import Bill
from billing.models.ledger import Posting
from common.db.fields import MoneyField
from common.db.permanence import Permanent
from common.money import CENT, NO_MONEY
from tariffs.models import Utility


class PovertyGuideline(models.Model):
    utility = models.ForeignKey(Utility, models.PROTECT, related_name="poverty_guidelines")
    effective_date = models.DateField()
    first_person = MoneyField(
        validators=[MinValueValidator(CENT)], help_text="A year's income for a household of one."
    )
    each_further_person = MoneyField(validators=[MinValueValidator(CENT)])

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["utility", "effective_date"], name="one_guideline_a_day"
            )
        ]

    def __str__(self) -> str:
        return f"Poverty guideline from {self.effective_date}"


class IncomePlan(models.Model):
    account = models.ForeignKey(Account, models.PROTECT, related_name="income_plans")
    name = models.CharField("plan", max_length=200)
    start_date = models.DateField()
    start_position = models.BigIntegerField(help_text="The account's last posting at enrolment.")
    end_date = models.DateField(null=True)
    end_position = models.BigIntegerField(null=True)
    ending = models.TextField("why it ended", blank=True)
    instalment = MoneyField()
    arrears = MoneyField(help_text="At enrolment, or at graduation.")
    arrears_credit = MoneyField(help_text="Forgiven for each instalment paid on time.")
    anniversary = models.DateField()
    anniversary_reminded = models.DateField(null=True)
    verify_by = models.DateField("verify income by")
    verify_reminded = models.DateField(null=True)
    graduate_until = models.DateField(null=True)
    postponed = MoneyField(default=0, help_text="Missed instalments that may wait.")
    postponed_until = models.DateField(null=True)

    class Meta:
        verbose_name = "income plan member"
        default_permissions = ("view", "add", "change")
        constraints = [
            models.UniqueConstraint(
                fields=["account"], condition=Q(end_date=None), name="one_income_plan"
            )
        ]

    def __str__(self) -> str:
        return f"{self.name} from {self.start_date}"

    def may_wait(self, day: datetime.date) -> Decimal:
        return self.postponed if self.postponed_until and day <= self.postponed_until else NO_MONEY


class IncomeCheck(Permanent):
    """Kept apart from the plan, so that it has a permission of its own."""

    plan = models.ForeignKey(IncomePlan, models.PROTECT, related_name="checks")
    date = models.DateField()
    household_size = models.PositiveSmallIntegerField()
    monthly_income = MoneyField()
    yearly_limit = MoneyField()
    actor = models.CharField(max_length=150)

    class Meta:
        default_permissions = ()
        permissions = [("see_income", "Can see a household's income")]

    def __str__(self) -> str:
        return f"Income verified on {self.date}"


class IncomePlanMonth(models.Model):
    """One bill's instalment, and the credit that paying it has earned."""

    plan = models.ForeignKey(IncomePlan, models.PROTECT, related_name="months")
    bill = models.OneToOneField(Bill, models.PROTECT, related_name="+")
    date = models.DateField()
    position = models.BigIntegerField(help_text="The bill's first posting.")
    due_date = models.DateField()
    instalment = MoneyField(help_text="Zero if the bill was cancelled and not replaced.")
    charges = MoneyField()
    arrears_credit = MoneyField()
    credit = models.OneToOneField(Posting, models.PROTECT, null=True, related_name="+")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Instalment of {self.date}"
