from django.db import models
from django.db.models import F, Q
from django.utils import timezone

from billing.models.batches import PaymentBatch
from billing.models.ledger import Payment
from billing.rules.chart import GL
from billing.rules.repeats import Paper
from billing.rules.suspense import Move
from common.db.choices import choices_of
from common.db.fields import MoneyField
from common.db.permanence import Permanent
from common.money import NO_MONEY, format_money
from tariffs.models import Utility


class Receipt(Permanent):
    """Money as it came in. It becomes payments on accounts, or waits in suspense."""

    changeable = ("waiting", "query", "refunded", "cancelled", "returned_date")

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="+")
    batch = models.ForeignKey(PaymentBatch, models.PROTECT, null=True, related_name="receipts")
    fingerprint = models.CharField(max_length=64, unique=True)
    date = models.DateField("received")
    amount = MoneyField()
    method = models.CharField(max_length=12, choices=Payment.Method)
    reference = models.CharField(max_length=64, blank=True, db_index=True)
    payer = models.CharField(max_length=200, blank=True, db_index=True)
    bank_ending = models.CharField(max_length=4, blank=True, help_text="No more is ever stored.")
    written = models.DateField(null=True, help_text="The date on the check.")
    remarks = models.TextField(blank=True, help_text="What came with it.")
    waiting = MoneyField(default=NO_MONEY, help_text="What is in suspense now.")
    query = models.TextField(blank=True, help_text="Why it went to suspense.")
    refunded = MoneyField(default=NO_MONEY)
    cancelled = MoneyField(default=NO_MONEY)
    returned_date = models.DateField(null=True)

    class Meta:
        default_permissions = ("view",)
        permissions = [
            ("match_receipt", "Can apply money in suspense, and undo a match"),
            ("settle_receipt", "Can refund, return or cancel a receipt"),
        ]
        indexes = [
            models.Index(fields=["date"], condition=Q(waiting__gt=0), name="receipts_in_suspense"),
            models.Index(fields=["date"], condition=Q(batch=None), name="receipts_from_tables"),
        ]
        constraints = [
            models.CheckConstraint(condition=Q(amount__gt=0), name="receipt_positive"),
            models.CheckConstraint(
                condition=Q(waiting__gte=0, waiting__lte=F("amount")), name="waiting_within_amount"
            ),
        ]

    def __str__(self) -> str:
        return f"Receipt {self.pk} of {format_money(self.amount)}"

    @property
    def paper(self) -> Paper:
        return Paper(self.reference, self.date, self.amount, self.bank_ending, self.written)


class ReceiptPart(Permanent):
    """A payment that a receipt's money made."""

    receipt = models.ForeignKey(Receipt, models.PROTECT, related_name="parts")
    payment = models.OneToOneField(Payment, models.PROTECT, related_name="part")
    was_keyed = models.BooleanField(help_text="The payment had been entered by hand before.")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.payment)


class SuspenseRow(Permanent):
    """A ledger row that belongs to a receipt, since it has no customer's account."""

    receipt = models.ForeignKey(Receipt, models.PROTECT, related_name="rows")
    date = models.DateField()
    booked_date = models.DateField()
    move = models.CharField(max_length=12, choices=choices_of(Move))
    debit = models.CharField(max_length=24, choices=choices_of(GL))
    credit = models.CharField(max_length=24, choices=choices_of(GL))
    amount = MoneyField()
    recorded_at = models.DateTimeField(default=timezone.now)
    actor = models.CharField(max_length=150)
    reason = models.TextField(blank=True)

    class Meta:
        default_permissions = ()
        constraints = [
            models.CheckConstraint(condition=Q(amount__gt=0), name="suspense_amount_positive"),
            models.CheckConstraint(condition=~Q(debit=F("credit")), name="suspense_two_accounts"),
        ]

    def __str__(self) -> str:
        return f"{self.move.capitalize()}, {format_money(self.amount)}"
