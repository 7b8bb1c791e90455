"""Sums that are owed but not demanded: an agency has promised them, or they are in dispute."""

from django.db import models
from django.db.models import Q

from accounts.models import Account
from billing.models.ledger import Payment
from common.db.fields import MoneyField


class Pledge(models.Model):
    class Programme(models.TextChoices):
        HEAP = "heap", "HEAP"
        OTHER = "other"

    class Status(models.TextChoices):
        PROMISED = "promised"
        PAID = "paid"
        LAPSED = "lapsed"

    account = models.ForeignKey(Account, models.PROTECT, related_name="pledges")
    programme = models.CharField("program", max_length=8, choices=Programme)
    agency = models.CharField(max_length=200)
    reference = models.CharField(max_length=64)
    amount = MoneyField()
    date = models.DateField("promised on")
    last_date = models.DateField("stands until")
    status = models.CharField(max_length=10, choices=Status, default=Status.PROMISED)
    closed_date = models.DateField("paid or lapsed on", null=True)
    payment = models.OneToOneField(Payment, models.PROTECT, null=True, related_name="pledge")

    class Meta:
        default_permissions = ("view", "add", "change")
        constraints = [
            models.UniqueConstraint(fields=["account", "reference"], name="one_pledge_a_reference"),
            models.CheckConstraint(condition=Q(amount__gt=0), name="pledge_positive"),
        ]

    def __str__(self) -> str:
        return f"Pledge {self.reference} from {self.agency}"


class Dispute(models.Model):
    account = models.ForeignKey(Account, models.PROTECT, related_name="disputes")
    amount = MoneyField()
    subject = models.TextField()
    date = models.DateField("opened on")
    resolved_date = models.DateField("resolved on", null=True)
    resolution = models.TextField(blank=True)

    class Meta:
        default_permissions = ("view", "add", "change")
        constraints = [models.CheckConstraint(condition=Q(amount__gt=0), name="dispute_positive")]

    def __str__(self) -> str:
        return f"Dispute opened on {self.date}"
