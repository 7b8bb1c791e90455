from django.db import models
from django.db.models import Q

from accounts.models import Account
from billing.models import Posting
from common.db.choices import choices_of
from common.db.events import BaseEvent
from common.db.fields import MoneyField, QuantityField
from common.db.permanence import Permanent
from orders.models import Order
from supply.rules.deliverers.points import FLOWING, Expense, Status
from tariffs.models import Utility


class Deliverer(models.Model):
    """Someone who delivers gas other than through an interstate pipeline."""

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="deliverers")
    name = models.CharField(max_length=200)
    address = models.CharField(max_length=300, blank=True)
    email = models.EmailField("e-mail", blank=True)
    phone = models.CharField(max_length=40, blank=True)
    account = models.OneToOneField(
        Account,
        models.PROTECT,
        null=True,
        related_name="deliverer",
        help_text="For its invoices and letters alone, never one that takes gas.",
    )
    barred_on = models.DateField(null=True)

    class Meta:
        default_permissions = ("add", "change", "view")
        permissions = [
            ("bar_deliverer", "Can bar a deliverer for good"),
            ("invoice_deliverer", "Can invoice a deliverer"),
        ]
        constraints = [models.UniqueConstraint(fields=["utility", "name"], name="one_deliverer")]

    def __str__(self) -> str:
        return self.name


class ReceiptPoint(models.Model):
    code = models.CharField(max_length=64, unique=True)
    deliverer = models.ForeignKey(Deliverer, models.PROTECT, related_name="points")
    origin = models.CharField(max_length=48, help_text="One of the book's origins of gas.")
    location = models.CharField(max_length=300, blank=True)
    status = models.CharField(
        max_length=16, choices=choices_of(Status), default=Status.APPLIED.value
    )
    applied_on = models.DateField(null=True)
    bears_costs = models.BooleanField(default=False, help_text="The deliverer has agreed to.")
    studied_on = models.DateField(null=True)
    equipped_on = models.DateField(null=True)
    agreement_signed_on = models.DateField(null=True)
    end_user = models.ForeignKey(Account, models.PROTECT, null=True, related_name="+")
    meter = models.CharField(max_length=64, blank=True)
    shutoff_required = models.BooleanField(default=False)
    has_shutoff = models.BooleanField("automatic shut-off", default=False)
    start_date = models.DateField(null=True, help_text="When its gas was first accepted.")
    orders = models.ManyToManyField(Order, related_name="+")

    class Meta:
        default_permissions = ("add", "change", "view")

    def __str__(self) -> str:
        return self.code

    @property
    def utility(self) -> Utility:
        return self.deliverer.utility

    @property
    def is_flowing(self) -> bool:
        return self.status in FLOWING


class Stoppage(Permanent):
    """The days on which the company refuses a point's gas, or a part of it."""

    changeable = ("end_date",)

    point = models.ForeignKey(ReceiptPoint, models.PROTECT, related_name="stoppages")
    start_date = models.DateField()
    end_date = models.DateField(null=True)
    daily_limit = QuantityField(default=0, help_text="The Mcf a day that are still accepted.")
    reason = models.TextField()
    order = models.ForeignKey(Order, models.PROTECT, related_name="+")

    class Meta:
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(
                fields=["point"], condition=Q(end_date=None), name="one_open_stoppage"
            )
        ]

    def __str__(self) -> str:
        return f"Refusal from {self.start_date}"


class DelivererCost(Permanent):
    point = models.ForeignKey(ReceiptPoint, models.PROTECT, related_name="costs")
    expense = models.CharField(max_length=20, choices=choices_of(Expense))
    description = models.CharField(max_length=120)
    date = models.DateField()
    amount = MoneyField()
    posting = models.OneToOneField(
        Posting, models.PROTECT, null=True, related_name="+", help_text="None if the company pays."
    )

    class Meta:
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(
                fields=["point"],
                condition=Q(expense=Expense.BTU_DETERMINATION.value, posting=None),
                name="one_free_btu_determination",
            )
        ]

    def __str__(self) -> str:
        return self.description


class DelivererEvent(BaseEvent):
    """Who did what about a deliverer or one of its points, when and why."""

    deliverer = models.ForeignKey(Deliverer, models.PROTECT, related_name="events")
    point = models.ForeignKey(ReceiptPoint, models.PROTECT, null=True, related_name="events")
