from django.db import models
from django.utils import timezone

from tariffs.models import Utility


class FirstAudit(models.Model):
    """The first time that the books were proved with this utility's bills in them."""

    utility = models.OneToOneField(Utility, models.PROTECT, related_name="+")
    passed_at = models.DateTimeField(default=timezone.now)
    passed_by = models.CharField(max_length=150)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"First audit of {self.utility}"
