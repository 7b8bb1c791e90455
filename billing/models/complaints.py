from django.db import models
from django.db.models import Q

from accounts.models import Account
from billing.models.bills import Bill
from billing.models.pledges import Dispute
from common.db.fields import MoneyField


class Complaint(models.Model):
    """Staff always get it, but it sets money aside only once it has a dispute."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="complaints")
    bill = models.ForeignKey(Bill, models.PROTECT, null=True, related_name="+")
    amount = MoneyField(null=True)
    reason = models.TextField()
    date = models.DateField("sent on")
    dispute = models.OneToOneField(Dispute, models.PROTECT, null=True, related_name="complaint")
    closed_date = models.DateField("closed on", null=True)
    answer = models.TextField(blank=True)

    class Meta:
        default_permissions = ("add", "view")
        constraints = [models.CheckConstraint(condition=Q(amount__gt=0), name="complaint_positive")]

    def __str__(self) -> str:
        return f"Complaint {self.pk}"
