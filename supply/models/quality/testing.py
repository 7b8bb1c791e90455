from django.db import models

from common.db.permanence import Permanent
from supply.models.deliverers.points import ReceiptPoint


class LabTest(Permanent):
    """A day booked for taking samples, of which the deliverer has had notice."""

    changeable = ("cancelled",)

    point = models.ForeignKey(ReceiptPoint, models.PROTECT, related_name="lab_tests")
    date = models.DateField()
    parameters = models.JSONField()
    notice_date = models.DateField()
    cancelled = models.BooleanField(default=False)

    class Meta:
        default_permissions = ("add",)

    def __str__(self) -> str:
        return f"Lab test on {self.date}"


class Remedy(Permanent):
    """The company accepts that what made a parameter fail has been put right."""

    point = models.ForeignKey(ReceiptPoint, models.PROTECT, related_name="remedies")
    parameter = models.CharField(max_length=200)
    date = models.DateField()
    evidence = models.TextField()

    class Meta:
        default_permissions = ("add",)
        verbose_name_plural = "remedies"

    def __str__(self) -> str:
        return f"Remedy of {self.date}"
