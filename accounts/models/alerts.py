from django.db import models

from accounts.models.customers import Account
from tariffs.models import Utility


class Alert(models.Model):
    """Something that a person must see to at once."""

    key = models.CharField(max_length=100, unique=True, help_text="What makes it safe to repeat.")
    utility = models.ForeignKey(Utility, models.PROTECT, related_name="alerts")
    account = models.ForeignKey(Account, models.PROTECT, null=True, related_name="alerts")
    topic = models.CharField(max_length=60)
    text = models.TextField()
    about = models.CharField(max_length=80, blank=True, help_text="As in orders.order:17.")
    raised_at = models.DateTimeField("raised")
    closed_at = models.DateTimeField("closed", null=True)
    resolution = models.TextField(blank=True)

    class Meta:
        indexes = [
            models.Index(fields=["topic"], condition=models.Q(closed_at=None), name="open_alerts")
        ]

    def __str__(self) -> str:
        return self.topic
