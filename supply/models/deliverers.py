from django.db import models

from tariffs.models import Utility


class Deliverer(models.Model):
    """Someone who delivers gas other than through an interstate pipeline."""

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="deliverers")
    name = models.CharField(max_length=200)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["utility", "name"], name="one_deliverer")]

    def __str__(self) -> str:
        return self.name


class ReceiptPoint(models.Model):
    code = models.CharField(max_length=64, unique=True)
    deliverer = models.ForeignKey(Deliverer, models.PROTECT, related_name="points")
    origin = models.CharField(max_length=48, help_text="One of the book's origins of gas.")

    def __str__(self) -> str:
        return self.code
