"""What goes to the bank, and what comes back."""

from django.db import models

from billing.models.debits.debits import Debit
from common.db.fields import MoneyField
from common.db.permanence import Permanent
from tariffs.models import Utility


class DebitFile(Permanent):
    changeable = ("fetched_at", "fetched_by")

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="debit_files")
    bank_routing = models.CharField(max_length=9)
    date = models.DateField()
    modifier = models.CharField(max_length=1)
    effective_date = models.DateField()
    count = models.PositiveIntegerField("debits")
    total = MoneyField()
    encrypted_content = models.TextField()
    made_at = models.DateTimeField()
    made_by = models.CharField(max_length=150)
    fetched_at = models.DateTimeField(null=True, help_text="When it was first taken to be sent.")
    fetched_by = models.CharField(max_length=150, blank=True)

    class Meta:
        verbose_name = "ACH file"
        default_permissions = ("view", "add")
        constraints = [
            models.UniqueConstraint(
                fields=["bank_routing", "date", "modifier"], name="one_file_a_modifier"
            )
        ]

    def __str__(self) -> str:
        return f"{self.utility.code}-{self.date}-{self.modifier}-{self.pk}.ach"


class DebitEntry(Permanent):
    """A debit's place in a file. It can have only one."""

    debit = models.OneToOneField(Debit, models.PROTECT, related_name="entry")
    file = models.ForeignKey(DebitFile, models.PROTECT, related_name="entries")
    serial = models.BigIntegerField(unique=True)
    trace = models.CharField(max_length=15, db_index=True)
    last_four = models.CharField(max_length=4, help_text="As sent: a change may have followed.")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.trace


class BankResponse(Permanent):
    """A return or a notification of change, whether or not anything could be done with it."""

    changeable = ("debit", "is_applied", "outcome")

    key = models.CharField(max_length=80, unique=True, help_text="What makes it safe to repeat.")
    date = models.DateField("read on")
    file_name = models.CharField(max_length=255)
    actor = models.CharField(max_length=150)
    code = models.CharField(max_length=3)
    original_trace = models.CharField(max_length=15)
    amount = MoneyField()
    name = models.CharField(max_length=22, blank=True)
    reference = models.CharField(max_length=15, blank=True)
    last_four = models.CharField(max_length=4, blank=True)
    debit = models.ForeignKey(Debit, models.PROTECT, null=True, related_name="responses")
    is_applied = models.BooleanField("applied", default=False)
    outcome = models.TextField(blank=True)

    class Meta:
        verbose_name = "return or change"
        verbose_name_plural = "returns and changes"
        default_permissions = ("view", "add")

    def __str__(self) -> str:
        return f"{self.code} for trace {self.original_trace}"
