from django.conf import settings
from django.db import models
from django.utils import timezone
from knox.models import AbstractAuthToken


class Token(AbstractAuthToken):  # type: ignore[misc]
    """A way into the API as one user. Only a digest of its secret is kept."""

    digest: models.CharField = models.CharField(max_length=128, unique=True)
    expiry: models.DateTimeField = models.DateTimeField("expires")
    name: models.CharField = models.CharField(
        max_length=100, help_text="The device or program that holds it."
    )
    scopes = models.JSONField(help_text="They narrow what the user's roles allow.")
    issued_by: models.CharField = models.CharField(max_length=150)

    class Meta:
        verbose_name = "API token"
        default_permissions = ("add", "delete", "view")

    def __str__(self) -> str:
        return f"{self.name} ({self.user})"


class Answer(models.Model):
    """What the API said to a write, so that sending it again does nothing but repeat this."""

    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, related_name="+", db_index=False
    )
    key = models.CharField(max_length=128)
    fingerprint = models.CharField(max_length=64, help_text="A digest of the path and the body.")
    status = models.PositiveSmallIntegerField(default=0)
    body = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_answer_a_key")]

    def __str__(self) -> str:
        return self.key
