from django.db import models

from accounts.models import Premises
from billing.models.ledger import Posting
from billing.rules.chart import GL
from common.db.choices import choices_of
from common.db.fields import MoneyField


class PremisesCharge(models.Model):
    """One of a monthly series, owed by whoever is the customer at the premises on its date."""

    premises = models.ForeignKey(Premises, models.PROTECT, related_name="charges")
    series = models.CharField(max_length=64)
    date = models.DateField()
    description = models.CharField(max_length=300)
    amount = MoneyField()
    gl = models.CharField(max_length=24, choices=choices_of(GL), help_text="Credited when billed.")
    posting = models.OneToOneField(Posting, models.PROTECT, null=True, related_name="+")

    class Meta:
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(fields=["series", "date"], name="one_premises_charge_a_date")
        ]

    def __str__(self) -> str:
        return self.description
