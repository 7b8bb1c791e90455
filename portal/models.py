from django.conf import settings
from django.db import models
from django.utils import timezone

from accounts.models import Account
from orders.models import Application, Participant, WorkAgreement
from tariffs.models import Utility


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


class WebRequest(models.Model):
    """An application or a request for an estimate that was made online, and who may follow it.

    With no subject, it is a request for a line that staff have only as an alert.
    """

    key = models.CharField(max_length=64, unique=True, help_text="The secret in its private link.")
    utility = models.ForeignKey(Utility, models.PROTECT, related_name="+")
    date = models.DateField()
    address = models.CharField(max_length=300, help_text="As it was typed.")
    account = models.ForeignKey(Account, models.PROTECT, null=True, related_name="web_requests")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")

    application = models.OneToOneField(Application, models.PROTECT, null=True)
    agreement = models.OneToOneField(WorkAgreement, models.PROTECT, null=True)
    participant = models.OneToOneField(Participant, models.PROTECT, null=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Web request {self.pk}"
