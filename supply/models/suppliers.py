from django.db import models

from tariffs.models import Utility


class Supplier(models.Model):
    """A company that sells gas to the utility's customers, who have it delivered by the utility."""

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="suppliers")
    name = models.CharField(
        max_length=64, help_text="As accounts, published prices and the ledger know it."
    )
    address = models.CharField(max_length=300, blank=True)
    email = models.EmailField("e-mail", blank=True)
    phone = models.CharField(max_length=40, blank=True)

    class Meta:
        default_permissions = ("add", "change", "view")
        constraints = [models.UniqueConstraint(fields=["utility", "name"], name="one_supplier")]

    def __str__(self) -> str:
        return self.name
