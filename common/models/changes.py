from django.db import models
from django.utils import timezone

from common.db.permanence import Permanent


class Change(Permanent):
    """Who changed something, when and why: by a form, a file, a command or the scheduler."""

    recorded_at = models.DateTimeField("when", default=timezone.now, db_index=True)
    actor = models.CharField("who", max_length=150)
    action = models.CharField("what", max_length=200)
    details = models.TextField(blank=True)
    reason = models.TextField("why", blank=True)
    # No foreign key, since the log outlives a record that is deleted.
    record_type = models.CharField(max_length=100, blank=True)
    record_id = models.CharField(max_length=128, blank=True)
    record_name = models.TextField("record", blank=True)
    permission = models.CharField(
        max_length=100, blank=True, help_text="What it takes to see this on the record's page."
    )

    class Meta:
        default_permissions = ("view",)
        indexes = [models.Index(fields=["record_type", "record_id"], name="changes_by_record")]

    def __str__(self) -> str:
        return self.action
