from django.db import models

from accounts.models import Account
from common.db.fields import MoneyField
from common.db.permanence import Permanent


class Notice(Permanent):
    """A letter about an account, kept as it was written."""

    changeable = ("postmark",)

    account = models.ForeignKey(Account, models.PROTECT, related_name="notices")
    kind = models.CharField(max_length=32)
    title = models.CharField(max_length=200)
    date = models.DateField(db_index=True)
    amount = MoneyField(null=True)
    earliest_date = models.DateField(
        null=True, help_text="The first day on which it may be acted on."
    )
    stored_blocks = models.JSONField()
    postmark = models.DateField(null=True, help_text="If it went out later than its date.")

    def __str__(self) -> str:
        return f"{self.title}, {self.date}"


class NoticeCopy(Permanent):
    notice = models.ForeignKey(Notice, models.PROTECT, related_name="copies")
    role = models.CharField(max_length=20)
    name = models.CharField(max_length=200)
    address = models.CharField(max_length=300)
    email = models.EmailField(blank=True)

    class Meta:
        default_permissions = ()
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.name} ({self.role})"

    @property
    def mail_key(self) -> str:
        return f"notice:{self.pk}"
