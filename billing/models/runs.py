from django.db import models
from django.utils import timezone

from accounts.models import Account, Cycle, Read
from billing.rules.findings import HOLDS_THE_BILL, Problem
from common.db.choices import choices_of
from tariffs.models import Utility


class BillRun(models.Model):
    date = models.DateField("bill date")
    utility = models.ForeignKey(Utility, models.PROTECT, null=True, blank=True, related_name="+")
    cycle = models.ForeignKey(Cycle, models.PROTECT, null=True, blank=True, related_name="+")
    started_at = models.DateTimeField(default=timezone.now)
    started_by = models.CharField(max_length=150)

    def __str__(self) -> str:
        return f"Run {self.pk} of {self.date}"

    @property
    def is_finished(self) -> bool:
        return not self.chunks.filter(finished_at=None).exists()


class Chunk(models.Model):
    """A range of accounts that is billed in one transaction, by one task."""

    run = models.ForeignKey(BillRun, models.PROTECT, related_name="chunks")
    first_account = models.BigIntegerField()
    last_account = models.BigIntegerField()
    accounts = models.PositiveIntegerField()
    bills = models.PositiveIntegerField(default=0)
    held = models.PositiveIntegerField(default=0)
    finished_at = models.DateTimeField(null=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Accounts {self.first_account} to {self.last_account}"


class QueueItem(models.Model):
    """Something about an account that a person should look at."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="exceptions", db_index=False)
    problem = models.CharField(max_length=24, choices=choices_of(Problem))
    date = models.DateField(help_text="The day that it is about.")
    reason = models.TextField()
    read = models.ForeignKey(Read, models.PROTECT, null=True, related_name="+")
    raised_date = models.DateField("raised")
    closed_date = models.DateField("closed", null=True)
    resolution = models.TextField(blank=True)

    class Meta:
        verbose_name = "exception"
        constraints = [
            models.UniqueConstraint(fields=["account", "problem", "date"], name="one_exception")
        ]
        indexes = [
            models.Index(
                fields=["problem"], condition=models.Q(closed_date=None), name="open_exceptions"
            )
        ]

    def __str__(self) -> str:
        return f"{self.get_problem_display()}, {self.date}"

    @property
    def holds_the_bill(self) -> bool:
        return self.problem in HOLDS_THE_BILL
