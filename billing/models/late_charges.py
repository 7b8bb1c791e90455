from django.db import models
from django.db.models import Q

from accounts.models import Account
from billing.models.bills import Bill
from billing.models.ledger import Posting
from common.db.permanence import Permanent


class LateCharge(Permanent):
    class Status(models.TextChoices):
        STANDING = "standing"
        WITHDRAWN = "withdrawn"
        WAIVED = "waived"

    changeable = ("status",)

    bill = models.ForeignKey(Bill, models.PROTECT, related_name="late_charges")
    month = models.PositiveSmallIntegerField(help_text="1, unless it is charged monthly.")
    posting = models.OneToOneField(Posting, models.PROTECT, related_name="late_charge")
    status = models.CharField(max_length=10, choices=Status, default=Status.STANDING)

    class Meta:
        default_permissions = ()
        permissions = [("waive_latecharge", "Can waive a late charge")]
        constraints = [
            models.UniqueConstraint(
                fields=["bill", "month"], condition=~Q(status="withdrawn"), name="one_late_charge"
            )
        ]

    def __str__(self) -> str:
        return str(self.posting)


class LateCheck(models.Model):
    """How far an account has been checked for lateness, so that it is left alone until need be."""

    account = models.OneToOneField(Account, models.PROTECT, related_name="late_check")
    date = models.DateField()
    last_period = models.DateField(help_text="The start of the latest period that had a bill.")
    last_posting = models.BigIntegerField()
    next_date = models.DateField(null=True, help_text="When one of those bills could next lapse.")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Checked to {self.date}"
