from django.db import models
from django.db.models import Q
from django.utils import timezone

from accounts.models import Account
from billing.models.ledger import Payment
from common.db.fields import MoneyField
from common.db.permanence import Permanent
from common.money import NO_MONEY, format_money
from tariffs.models import Utility


class PaymentBatch(Permanent):
    """One deposit: a cashier's, or a batch from the bank's lockbox."""

    class Status(models.TextChoices):
        OPEN = "open"
        POSTED = "posted"
        ABANDONED = "abandoned"

    changeable = (
        *("date", "control_total", "control_count"),
        *("status", "closed_at", "closed_by", "reason"),
    )

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="+")
    date = models.DateField("received")
    control_total = MoneyField()
    control_count = models.PositiveIntegerField()
    status = models.CharField(max_length=12, choices=Status, default=Status.OPEN)
    description = models.CharField(max_length=200, blank=True, help_text="Or the file's name.")
    lockbox = models.CharField(max_length=7, blank=True, help_text="Empty for a cashier's batch.")
    bank_number = models.PositiveIntegerField(null=True)
    fingerprint = models.CharField(max_length=64, blank=True)
    repeated = MoneyField(default=NO_MONEY, help_text="Checks that an earlier version had brought.")
    opened_at = models.DateTimeField(default=timezone.now)
    opened_by = models.CharField(max_length=150)
    closed_at = models.DateTimeField(null=True)
    closed_by = models.CharField(max_length=150, blank=True)
    reason = models.TextField(blank=True, help_text="Why it was abandoned.")

    class Meta:
        verbose_name = "batch"
        verbose_name_plural = "batches"
        default_permissions = ("view", "add", "change")
        permissions = [("load_lockbox", "Can load a lockbox file")]
        indexes = [models.Index(fields=["lockbox", "date"], name="batches_of_a_lockbox")]
        constraints = [
            models.UniqueConstraint(
                fields=["fingerprint"], condition=~Q(fingerprint=""), name="a_bank_batch_once"
            ),
            models.CheckConstraint(condition=Q(control_total__gt=0), name="batch_total_positive"),
        ]

    def __str__(self) -> str:
        if self.lockbox:
            return f"Lockbox {self.lockbox}, batch {self.bank_number}"
        return f"Cashier batch {self.pk}"


class BatchEntry(models.Model):
    """What a cashier has keyed. It is no payment until its batch is posted."""

    batch = models.ForeignKey(PaymentBatch, models.PROTECT, related_name="entries")
    account = models.ForeignKey(Account, models.PROTECT, null=True, related_name="+")
    amount = MoneyField()
    method = models.CharField(max_length=12, choices=Payment.Method)
    reference = models.CharField(max_length=64, blank=True)
    payer = models.CharField(max_length=200, blank=True)
    keyed_by = models.CharField(max_length=150)

    class Meta:
        verbose_name_plural = "batch entries"
        default_permissions = ("view",)
        constraints = [models.CheckConstraint(condition=Q(amount__gt=0), name="entry_positive")]

    def __str__(self) -> str:
        tender = f"{self.method} {self.reference}".strip().capitalize()
        return f"{tender} of {format_money(self.amount)}"
