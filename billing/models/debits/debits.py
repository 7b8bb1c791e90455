from django.db import models
from django.db.models import F, Q

from accounts.models import Account
from billing.models.bills import Bill
from billing.models.debits.authorizations import Authorization
from billing.models.ledger import Payment
from common.db.fields import MoneyField
from common.db.permanence import Permanent
from common.money import format_money


class Debit(Permanent):
    class Status(models.TextChoices):
        HELD = "held", "Held for review"
        SCHEDULED = "scheduled"
        PAID = "paid", "Paid, not yet filed"
        FILED = "filed"
        RETURNED = "returned"
        CANCELLED = "cancelled"

    UNPAID = (Status.HELD, Status.SCHEDULED)
    UNFILED = (*UNPAID, Status.PAID)
    REFERENCE_PREFIX = "ACH"

    changeable = ("status", "amount", "payment", "released_by", "ending")

    account = models.ForeignKey(Account, models.PROTECT, related_name="debits")
    authorization = models.ForeignKey(Authorization, models.PROTECT, related_name="debits")
    bill = models.ForeignKey(
        Bill, models.PROTECT, null=True, related_name="debits", help_text="Only for autopay."
    )
    status = models.CharField(max_length=10, choices=Status, db_index=True)
    announced = MoneyField(help_text="What the customer was told. No more is ever taken.")
    amount = MoneyField()
    date = models.DateField(help_text="It counts as paid by this day, whenever it is filed.")
    draw_date = models.DateField(help_text="It leaves the customer's bank no sooner.")
    payment = models.OneToOneField(Payment, models.PROTECT, null=True, related_name="debit")
    held_over = MoneyField(null=True, help_text="The limit that sent it for review.")
    released_by = models.CharField(max_length=150, blank=True)
    ending = models.TextField(blank=True, help_text="Why it was cancelled or returned.")

    class Meta:
        verbose_name = "bank debit"
        default_permissions = ("view", "add", "change")
        constraints = [
            models.UniqueConstraint(fields=["authorization", "bill"], name="one_debit_a_bill"),
            models.UniqueConstraint(
                fields=["authorization"], condition=Q(bill=None), name="one_debit_if_once"
            ),
            models.CheckConstraint(
                condition=Q(amount__gt=0, amount__lte=F("announced")), name="debit_as_announced"
            ),
            models.CheckConstraint(
                condition=Q(status__in=["held", "scheduled"], payment=None)
                | Q(status__in=["paid", "filed", "returned"], payment__isnull=False)
                | Q(status="cancelled"),
                name="debit_has_its_payment",
            ),
        ]

    def __str__(self) -> str:
        return f"Debit {self.reference} of {format_money(self.amount)}"

    @property
    def reference(self) -> str:
        return f"{self.REFERENCE_PREFIX}{self.pk:08}"

    @property
    def is_autopay(self) -> bool:
        return self.bill_id is not None

    @property
    def is_unfiled(self) -> bool:
        return self.status in self.UNFILED


class HeldDebit(Debit):
    """The review queue."""

    class Meta:
        proxy = True
        verbose_name = "autopay to review"
        verbose_name_plural = "autopay to review"
        default_permissions = ("view", "change")
