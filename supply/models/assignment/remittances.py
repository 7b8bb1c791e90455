from django.db import models

from billing.models import Posting
from common.db.fields import MoneyField
from common.db.permanence import Permanent
from common.money import format_money
from supply.models.suppliers import Supplier


class Remittance(Permanent):
    """Money paid to a supplier for what was billed in its name. If negative, money it paid back."""

    supplier = models.ForeignKey(Supplier, models.PROTECT, related_name="remittances")
    posting = models.OneToOneField(Posting, models.PROTECT, related_name="remittance")
    date = models.DateField()
    amount = MoneyField()
    reference = models.CharField(max_length=64)

    class Meta:
        default_permissions = ("add",)
        constraints = [
            models.UniqueConstraint(fields=["supplier", "reference"], name="one_remittance"),
            models.CheckConstraint(condition=~models.Q(amount=0), name="remittance_not_zero"),
        ]

    def __str__(self) -> str:
        return f"Remittance {self.reference} of {format_money(self.amount)}"
