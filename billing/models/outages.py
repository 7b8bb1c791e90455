from django.db import models
from django.db.models import F, Q

from accounts.models import Premises
from common.db.permanence import Permanent


class Outage(Permanent):
    """Days on which a premises had no gas, now over. With no meter, nothing else shows them."""

    premises = models.ForeignKey(Premises, models.PROTECT, related_name="outages")
    start_date = models.DateField()
    end_date = models.DateField(help_text="When the gas came back on.")

    class Meta:
        default_permissions = ()
        constraints = [
            models.CheckConstraint(condition=Q(end_date__gt=F("start_date")), name="outage_dates")
        ]

    def __str__(self) -> str:
        return f"No gas from {self.start_date} to {self.end_date}"
