from django.db import models
from django.utils import timezone

from billing.rules.chart import GL
from common.db.choices import choices_of
from common.db.permanence import Permanent
from tariffs.models import Utility


class GLCode(Permanent):
    """What a utility's own books call an account of the chart. The latest is in force."""

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="+")
    account = models.CharField("ledger account", max_length=24, choices=choices_of(GL))
    code = models.CharField(max_length=64, blank=True)
    name = models.CharField(max_length=200, blank=True)
    recorded_at = models.DateTimeField("set", default=timezone.now)
    actor = models.CharField("by", max_length=150)
    reason = models.TextField(blank=True)

    class Meta:
        verbose_name = "account code"
        default_permissions = ("view", "add")

    def __str__(self) -> str:
        return f"Code for {self.account}"
