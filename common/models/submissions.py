from django.db import models
from django.utils import timezone


class Submission(models.Model):
    """A form that has been carried out, so that sending it again does nothing."""

    token = models.UUIDField(primary_key=True)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.token)
