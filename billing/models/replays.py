"""A year's bills priced again under a draft book. None of this touches a bill or the ledger."""

from typing import cast

from django.db import models
from django.utils import timezone

from billing.models.bills import Bill
from common.db.choices import choices_of
from common.db.fields import MoneyField, QuantityField, ScaledField
from common.units import Unit
from tariffs.book import Book, Category, CustomerClass
from tariffs.models import Draft, Edition


class PercentField(ScaledField):
    places = 2


class Replay(models.Model):
    draft = models.ForeignKey(Draft, models.PROTECT, related_name="replays")
    first_date = models.DateField("bills from")
    last_date = models.DateField("bills to")
    rates_date = models.DateField(
        "rates as of", null=True, help_text="Without it, each bill is priced on its own dates."
    )
    started_at = models.DateTimeField(default=timezone.now)
    started_by = models.CharField(max_length=150)

    class Meta:
        default_permissions = ("view", "add")

    def __str__(self) -> str:
        return f"Replay {self.pk} of {self.draft}"

    @property
    def is_finished(self) -> bool:
        return not self.chunks.filter(finished_at=None).exists()

    @property
    def books(self) -> tuple[Book, Book]:
        """The present one and the proposed one."""
        return cast(Edition, self.draft.base).tariff.book, self.draft.tariff.book


class ReplayChunk(models.Model):
    """A range of bills that is priced in one transaction, by one task."""

    replay = models.ForeignKey(Replay, models.PROTECT, related_name="chunks")
    first_bill = models.BigIntegerField()
    last_bill = models.BigIntegerField()
    bills = models.PositiveIntegerField()
    finished_at = models.DateTimeField(null=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Bills {self.first_bill} to {self.last_bill}"


class ReplayedBill(models.Model):
    """It has either its figures or a problem."""

    replay = models.ForeignKey(Replay, models.PROTECT, related_name="bills", db_index=False)
    bill = models.ForeignKey(Bill, models.PROTECT, related_name="+", db_index=False)
    present = MoneyField(null=True)
    proposed = MoneyField(null=True)
    percent = PercentField(null=True, help_text="Rounded away from zero, so that any change shows.")
    problem = models.TextField(blank=True)

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint("replay", "bill", name="replayed_once")]

    def __str__(self) -> str:
        return f"Bill {self.bill_id}"


class _Tally(models.Model):
    """One chunk's part of a total."""

    customer_class = models.CharField(max_length=12, choices=choices_of(CustomerClass))
    schedule = models.CharField(max_length=48)

    class Meta:
        abstract = True
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.schedule}, {self.customer_class}"


class ReplayRevenue(_Tally):
    replay = models.ForeignKey(Replay, models.PROTECT, related_name="revenue")
    category = models.CharField(max_length=10, choices=choices_of(Category))
    billed = MoneyField()
    present = MoneyField()
    proposed = MoneyField()


class ReplayUsage(_Tally):
    """How many bills were for about this much gas."""

    replay = models.ForeignKey(Replay, models.PROTECT, related_name="usage")
    unit = models.CharField(max_length=8, choices=choices_of(Unit))
    level = QuantityField()
    bills = models.PositiveIntegerField()
    newest_bill = models.BigIntegerField()
