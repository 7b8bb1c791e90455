"""What every record of who did what has in common."""

from django.db import models
from django.utils import timezone

from common.db.permanence import Permanent


class BaseEvent(Permanent):
    recorded_at = models.DateTimeField(default=timezone.now)
    actor = models.CharField(max_length=150)
    summary = models.TextField()
    reason = models.TextField(blank=True)

    class Meta:
        abstract = True
        default_permissions = ()

    def __str__(self) -> str:
        return self.summary
