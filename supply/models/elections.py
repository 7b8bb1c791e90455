from django.db import models
from django.db.models import Q

from accounts.models import Account
from billing.models import Deposit
from common.db.choices import choices_of
from common.db.events import BaseEvent
from common.db.expressions import ends_after_start
from common.db.permanence import Permanent
from supply.models.suppliers import Supplier
from supply.rules.elections import Cause, Choice, Option
from tariffs.models import Utility


class ApprovedSupplier(models.Model):
    """The days on which a supplier is on the list that customers choose from."""

    supplier = models.ForeignKey(Supplier, models.PROTECT, related_name="approvals")
    agreement_date = models.DateField("agreement signed")
    start_date = models.DateField("listed from")
    end_date = models.DateField("off the list from", null=True)

    class Meta:
        default_permissions = ("view", "add", "change")
        constraints = [
            ends_after_start("approved_supplier_dates"),
            models.UniqueConstraint(
                fields=["supplier"], condition=Q(end_date=None), name="one_open_approval"
            ),
        ]

    def __str__(self) -> str:
        return self.supplier.name

    @property
    def utility(self) -> Utility:
        return self.supplier.utility


class ApprovalEvent(BaseEvent):
    approval = models.ForeignKey(ApprovedSupplier, models.PROTECT, related_name="events")


class SupplyElection(Permanent):
    """A change of supply. The account's spans carry it to the bill."""

    changeable = ("withdrawn_on",)

    account = models.ForeignKey(Account, models.PROTECT, related_name="supply_elections")
    option = models.CharField(max_length=16, choices=choices_of(Option))
    supplier = models.ForeignKey(Supplier, models.PROTECT, null=True, related_name="elections")
    cause = models.CharField(max_length=24, choices=choices_of(Cause))
    received_on = models.DateField("received")
    agreement_signed_on = models.DateField(null=True)
    operator_agreement_signed_on = models.DateField(null=True)
    start_date = models.DateField("from")
    withdrawn_on = models.DateField(null=True)

    class Meta:
        default_permissions = ("view", "add", "change")
        constraints = [
            models.UniqueConstraint(
                fields=["account", "start_date"],
                condition=Q(withdrawn_on=None),
                name="one_supply_election_a_day",
            ),
            models.CheckConstraint(
                condition=Q(option=Option.COMPANY.value) | Q(agreement_signed_on__isnull=False),
                name="third_party_supply_is_signed_for",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.choice}, starting {self.start_date}"

    @property
    def choice(self) -> Choice:
        return Choice(Option(self.option), self.supplier.name if self.supplier else "")


class SupplierDrop(models.Model):
    """A supplier's form, asking that a customer who has not paid it go back to company supply."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="supplier_drops")
    supplier = models.ForeignKey(Supplier, models.PROTECT, related_name="drops")
    received_on = models.DateField("received")
    reference = models.CharField(max_length=64)
    security = models.OneToOneField(Deposit, models.PROTECT, null=True, related_name="+")
    election = models.OneToOneField(SupplyElection, models.PROTECT, null=True, related_name="+")
    closed_on = models.DateField(null=True)
    outcome = models.TextField(blank=True)

    class Meta:
        verbose_name = "drop form"
        default_permissions = ("view", "add", "change")
        constraints = [
            models.UniqueConstraint(
                fields=["account"], condition=Q(closed_on=None), name="one_open_drop"
            )
        ]

    def __str__(self) -> str:
        return f"Drop form {self.reference}"


class SupplyLapse(models.Model):
    """Days on which a third-party customer had no operator delivering for it."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="supply_lapses")
    start_date = models.DateField("from")
    end_date = models.DateField("until", null=True)
    reason = models.TextField("what was found")
    is_priced = models.BooleanField(default=False, help_text="Its days are on the schedule for it.")

    class Meta:
        verbose_name = "use without supply"
        verbose_name_plural = "use without supply"
        default_permissions = ("view", "add", "change")
        constraints = [
            ends_after_start("supply_lapse_dates"),
            models.UniqueConstraint(
                fields=["account"], condition=Q(end_date=None), name="one_open_supply_lapse"
            ),
        ]

    def __str__(self) -> str:
        return f"Use without supply from {self.start_date}"
