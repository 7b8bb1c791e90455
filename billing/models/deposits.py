from django.db import models

from accounts.models import Account
from billing.models import late_charges  # noqa: F401
from billing.models.ledger import Posting
from common.db.fields import MoneyField


class Deposit(models.Model):
    account = models.ForeignKey(Account, models.PROTECT, related_name="deposits")
    amount = MoneyField()
    posting = models.OneToOneField(Posting, models.PROTECT, related_name="deposit")

    def __str__(self) -> str:
        return f"Deposit {self.pk}"
