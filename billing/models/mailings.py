from django.db import models
from django.db.models import F, Q

from common.db.permanence import Permanent
from tariffs.models import Utility


class Mailing(Permanent):
    """When one day's paper bills went in the mail. A later row corrects an earlier one."""

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="mailings")
    bill_date = models.DateField()
    postmark = models.DateField()
    due_date = models.DateField(help_text="Counted from the postmark.")
    actor = models.CharField(max_length=150)

    class Meta:
        default_permissions = ()
        indexes = [models.Index(fields=["utility", "bill_date"], name="mailing_by_bill_date")]
        constraints = [
            models.CheckConstraint(
                condition=Q(postmark__gte=F("bill_date")), name="mailed_after_billing"
            )
        ]

    def __str__(self) -> str:
        return f"Bills of {self.bill_date}, mailed on {self.postmark}"
