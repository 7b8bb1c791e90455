"""Security for an account's bills."""

from django.db import models
from django.db.models import Q

from accounts.models import Account, Contact
from billing.models.ledger import Posting
from billing.rules.deposits import Ground
from common.db.choices import choices_of
from common.db.fields import MoneyField
from common.db.permanence import Permanent
from common.money import format_money


class Deposit(Permanent):
    """It is in `deposits-held` from the day it is asked for until the day it is returned."""

    changeable = ("paid_date", "review_date", "end_date", "ending", "interest", "credit")

    account = models.ForeignKey(Account, models.PROTECT, related_name="deposits")
    amount = MoneyField()
    date = models.DateField("asked for on")
    ground = models.CharField(max_length=16, choices=choices_of(Ground))
    posting = models.OneToOneField(Posting, models.PROTECT, related_name="deposit")
    paid_date = models.DateField("paid in full on", null=True)
    review_date = models.DateField("next review", null=True)
    end_date = models.DateField("returned on", null=True)
    ending = models.TextField("why it was returned", blank=True)
    interest = MoneyField(default=0)
    credit = models.OneToOneField(Posting, models.PROTECT, null=True, related_name="+")

    class Meta:
        default_permissions = ("view", "add", "change")
        constraints = [
            models.CheckConstraint(condition=Q(amount__gt=0), name="deposit_positive"),
            models.UniqueConstraint(
                fields=["account", "date"],
                condition=Q(ground=Ground.BROUGHT_FORWARD.value),
                name="one_deposit_brought_forward_a_day",
            ),
        ]

    def __str__(self) -> str:
        return f"Deposit of {format_money(self.amount)}"


class Guarantee(models.Model):
    """A promise in place of a deposit. It lasts for as long as its contact does."""

    contact = models.OneToOneField(Contact, models.PROTECT, related_name="guarantee")
    review_date = models.DateField("next review")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Guarantee by {self.contact}"


class PastDisconnection(Permanent):
    """A shut-off for nonpayment, as a mark against the account's credit."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="past_disconnections")
    date = models.DateField()

    class Meta:
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(fields=["account", "date"], name="one_disconnection_a_day")
        ]

    def __str__(self) -> str:
        return f"Disconnected on {self.date}"
