"""Payment plans. A plan moves no money: it only says how much of a debt may wait."""

from django.db import models
from django.db.models import Q

from accounts.models import Account
from billing.models.bills import Bill
from billing.models.ledger import Payment
from common.db.fields import MoneyField
from common.db.permanence import Permanent


class PaymentPlan(models.Model):
    account = models.ForeignKey(Account, models.PROTECT, related_name="payment_plans")
    code = models.CharField(max_length=48, blank=True, help_text="Empty for a custom plan.")
    name = models.CharField("plan", max_length=200)
    start_date = models.DateField()
    end_date = models.DateField(null=True)
    ending = models.TextField("why it ended", blank=True)
    paid_off = models.BooleanField(default=False)
    arrears = MoneyField(help_text="The debt that was put on the plan.")
    held_back = MoneyField("left for later bills")
    instalments_left = models.PositiveSmallIntegerField()
    winter_until = models.DateField(null=True)
    winter_divisor = models.PositiveIntegerField(null=True)

    class Meta:
        default_permissions = ("view", "add", "change")
        constraints = [
            models.UniqueConstraint(
                fields=["account"], condition=Q(end_date=None), name="one_payment_plan"
            )
        ]

    def __str__(self) -> str:
        return f"{self.name} from {self.start_date}"


class PlanStep(Permanent):
    """Once a bill's due date has passed, only `held_back` of the debt may still wait."""

    plan = models.ForeignKey(PaymentPlan, models.PROTECT, related_name="steps")
    bill = models.OneToOneField(Bill, models.PROTECT, related_name="+")
    due_date = models.DateField()
    held_back = MoneyField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Due {self.due_date}"


class AmountAsked(Permanent):
    """What a bill asked for under a plan, in place of the whole balance."""

    bill = models.OneToOneField(Bill, models.PROTECT, related_name="asked")
    name = models.CharField(max_length=200)
    amount = MoneyField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.name


class SpecialReconnection(Permanent):
    """A use of the regulator's seasonal order, by which a set payment keeps or restores service."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="special_reconnections")
    date = models.DateField()
    payment = models.OneToOneField(Payment, models.PROTECT, related_name="+")
    fee_limit = MoneyField()
    fee_paid = MoneyField(help_text="The part of the payment that is for the reconnection charge.")
    plan = models.OneToOneField(PaymentPlan, models.PROTECT, null=True, related_name="reconnection")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Special reconnection on {self.date}"
