from django.contrib.contenttypes.fields import GenericForeignKey
from django.contrib.contenttypes.models import ContentType
from django.db import models
from django.db.models import F, Q
from django.utils import timezone

from accounts.models import Account
from billing.rules.limits import Limited
from common.db.choices import choices_of
from common.db.fields import MoneyField
from common.db.permanence import Permanent
from common.money import format_money
from tariffs.models import Utility


class Limit(Permanent):
    """The most that one person may do alone. The latest of each kind holds."""

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=12, choices=choices_of(Limited))
    amount = MoneyField()
    recorded_at = models.DateTimeField(default=timezone.now)
    actor = models.CharField(max_length=150)
    reason = models.TextField()

    class Meta:
        default_permissions = ("change",)
        constraints = [
            models.CheckConstraint(condition=Q(amount__gte=0), name="limit_not_negative")
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} limit of {format_money(self.amount)}"


class Approval(Permanent):
    """A sum that a person chose to move, and what a second person said if one was needed."""

    class Status(models.TextChoices):
        WAITING = "waiting"
        APPROVED = "approved"
        DECLINED = "declined"
        WITHDRAWN = "withdrawn"
        NOT_NEEDED = "not-needed", "Within the limit"

    changeable = ("status", "decided_at", "decided_by", "decision")

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="+")
    account = models.ForeignKey(Account, models.PROTECT, null=True, related_name="approvals")
    kind = models.CharField(max_length=12, choices=choices_of(Limited))
    amount = MoneyField(help_text="What counts against the limit.")
    summary = models.TextField("what")

    operation = models.CharField(max_length=64)
    target_type = models.ForeignKey(ContentType, models.PROTECT, related_name="+")
    target_id = models.BigIntegerField()
    target = GenericForeignKey("target_type", "target_id")
    arguments = models.JSONField()

    date = models.DateField("asked on")
    requested_by = models.CharField("asked by", max_length=150)
    reason = models.TextField(blank=True)
    status = models.CharField(max_length=12, choices=Status, db_index=True)
    decided_at = models.DateTimeField(null=True)
    decided_by = models.CharField(max_length=150, blank=True)
    decision = models.TextField(blank=True, help_text="The reason for it.")

    class Meta:
        default_permissions = ("view",)
        permissions = [
            ("decide_approval", "Can approve or decline another person's request"),
            ("withdraw_approval", "Can withdraw their own request"),
        ]
        constraints = [
            models.CheckConstraint(
                condition=~Q(status="approved", decided_by=F("requested_by")),
                name="approved_by_a_second_person",
            )
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} request {self.pk}, {format_money(self.amount)}"
