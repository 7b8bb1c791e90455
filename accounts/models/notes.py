from django.db import models

from accounts.models.customers import Account
from common.db.permanence import Permanent


class Note(Permanent):
    """What was said to or by a customer. It is for staff only."""

    class Channel(models.TextChoices):
        PHONE = "phone", "By phone"
        COUNTER = "counter", "In person"
        EMAIL = "email", "By e-mail"
        LETTER = "letter", "By letter"

    account = models.ForeignKey(Account, models.PROTECT, related_name="notes")
    recorded_at = models.DateTimeField("when")
    actor = models.CharField("who", max_length=150)
    channel = models.CharField(max_length=10, choices=Channel)
    subject = models.CharField(max_length=120)
    text = models.TextField(blank=True)

    class Meta:
        default_permissions = ("add", "view")
        verbose_name = "call"

    def __str__(self) -> str:
        return self.subject
