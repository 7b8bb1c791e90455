from django.db import models

from accounts.models import Account
from common.db.choices import choices_of
from common.db.events import BaseEvent
from common.db.fields import QuantityField
from supply.rules.assignment.participation import Ending, Tenure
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
    account = models.OneToOneField(
        Account, models.PROTECT, null=True, related_name="+", help_text="Holds its remittances."
    )

    class Meta:
        default_permissions = ("add", "change", "view")
        constraints = [models.UniqueConstraint(fields=["utility", "name"], name="one_supplier")]

    def __str__(self) -> str:
        return self.name


class Participation(models.Model):
    """A supplier's application to be assigned customers, and what came of it."""

    supplier = models.ForeignKey(Supplier, models.PROTECT, related_name="participations")
    joined_date = models.DateField()
    customers = models.PositiveIntegerField(help_text="Under contract, outside the programme.")
    annual_mcf = QuantityField()
    qualified = models.BooleanField()
    ending = models.CharField(max_length=16, choices=choices_of(Ending), blank=True)
    notice_date = models.DateField(null=True)
    last_month = models.DateField(null=True, help_text="The last billing cycle that it serves.")
    barred_until = models.DateField(null=True, help_text="The last day of a disqualification.")

    class Meta:
        default_permissions = ()
        ordering = ["joined_date"]
        constraints = [
            models.UniqueConstraint(fields=["supplier", "joined_date"], name="one_joining_a_day"),
            models.UniqueConstraint(
                fields=["supplier"],
                condition=models.Q(qualified=True, ending=""),
                name="one_open_participation",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.supplier} from {self.joined_date}"

    @property
    def tenure(self) -> Tenure:
        return Tenure(*(getattr(self, name) for name in Tenure._fields))


class SupplierEvent(BaseEvent):
    supplier = models.ForeignKey(Supplier, models.PROTECT, related_name="events")
