from django.conf import settings
from django.db import models
from django.utils import timezone

from accounts.models import Account


class Access(models.Model):
    """A login's right to see an account and act on it. Its history is in the account's record."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="accesses")
    account = models.ForeignKey(Account, models.PROTECT, related_name="accesses")
    granted_at = models.DateTimeField(default=timezone.now)

    class Meta:
        default_permissions = ("add", "delete", "view")
        constraints = [models.UniqueConstraint(fields=["user", "account"], name="one_access")]

    def __str__(self) -> str:
        return self.user.email
