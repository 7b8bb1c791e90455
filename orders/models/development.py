"""Economic development projects, whose deposits a rider funds."""

from django.db import models

from common.db.fields import MoneyField
from common.db.permanence import Permanent
from common.money import NO_MONEY
from orders.models.extensions import MainExtension


class DevelopmentProject(models.Model):
    extension = models.OneToOneField(MainExtension, models.PROTECT, related_name="project")
    case_number = models.CharField(max_length=64)
    approved_date = models.DateField()
    credit_until = models.DateField()
    funding = MoneyField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Project {self.case_number}"


class RiderEntry(Permanent):
    """What the rider recovered, or what new customers' revenue gives back to it."""

    project = models.ForeignKey(DevelopmentProject, models.PROTECT, related_name="entries")
    date = models.DateField()
    recovered = MoneyField(default=NO_MONEY)
    revenue = MoneyField(default=NO_MONEY)
    costs = MoneyField(default=NO_MONEY)
    credit = MoneyField(default=NO_MONEY)

    class Meta:
        default_permissions = ()
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Entry of {self.date}"
