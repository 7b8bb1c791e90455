from datetime import date

from django.db import models
from django.db.models import F, Q

from accounts.models import Account, Meter
from billing.models import Notice
from common.db.expressions import ends_after_start
from common.db.fields import MoneyField, QuantityField, RateField
from common.db.permanence import Permanent
from common.periods import Period
from tariffs.models import Utility

_LIVE = Q(withdrawn=False)


class Contract(models.Model):
    """For one account, and so for one location, however many meters it has."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="contracts")
    start_date = models.DateField("from")
    end_date = models.DateField("until", null=True, help_text="Its start, if it was cancelled.")
    signed_end_date = models.DateField(null=True, help_text="Before any renewal or early end.")
    rebill_from = models.DateField(null=True, help_text="While issued bills await a correction.")

    class Meta:
        verbose_name = "service contract"
        default_permissions = ("add", "change", "view")
        constraints = [
            ends_after_start("contract_dates"),
            models.UniqueConstraint(
                fields=["account", "start_date"],
                condition=Q(end_date=None) | Q(end_date__gt=F("start_date")),
                name="one_contract_a_start",
            ),
        ]

    def __str__(self) -> str:
        return f"Contract of {self.start_date}, account {self.account.number}"

    @property
    def utility(self) -> Utility:
        return self.account.utility

    @property
    def period(self) -> Period:
        return Period(self.start_date, self.end_date or date.max)


class ContractEntry(Permanent):
    """A mistaken one is withdrawn, never edited. The account's record says who did it and why."""

    changeable = ("withdrawn",)

    withdrawn = models.BooleanField(default=False)

    class Meta:
        abstract = True


class ContractAmendment(ContractEntry):
    """A contract's rights from a day. The first is the contract as it was signed."""

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="amendments")
    start_date = models.DateField()
    firm_demand = QuantityField()
    interruptible_demand = QuantityField()
    storage_entitlement = QuantityField()
    has_upstream = models.BooleanField()
    riders = models.JSONField()

    class Meta:
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(
                fields=["contract", "start_date"], condition=_LIVE, name="one_amendment_a_day"
            )
        ]

    def __str__(self) -> str:
        return f"the amendment of {self.start_date}"


class ContractPrice(ContractEntry):
    contract = models.ForeignKey(Contract, models.PROTECT, related_name="prices")
    year = models.PositiveSmallIntegerField()
    code = models.CharField(max_length=56)
    rate = RateField()
    is_multi_year = models.BooleanField()

    class Meta:
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(
                fields=["contract", "year", "code"], condition=_LIVE, name="one_price_a_year"
            )
        ]

    def __str__(self) -> str:
        return f"the price of {self.code} for year {self.year}"


class ContractDay(ContractEntry):
    class Kind(models.TextChoices):
        VOLUME = "volume"
        WITHDRAWAL = "withdrawal"

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="days")
    kind = models.CharField(max_length=10, choices=Kind)
    date = models.DateField()
    quantity = QuantityField()
    entered_by = models.CharField(max_length=150)
    reason = models.TextField(blank=True)

    class Meta:
        default_permissions = ("add",)
        constraints = [
            models.CheckConstraint(condition=Q(quantity__gte=0), name="day_not_negative"),
            models.UniqueConstraint(
                fields=["contract", "kind", "date"], condition=_LIVE, name="one_figure_a_day"
            ),
        ]

    def __str__(self) -> str:
        return f"the {self.kind} of {self.date}"


class StorageAuthorization(ContractEntry):
    contract = models.ForeignKey(Contract, models.PROTECT, related_name="authorizations")
    start_date = models.DateField()
    last_day = models.DateField()
    quantity = QuantityField(help_text="For each day, above the entitlement.")

    class Meta:
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(
                fields=["contract", "start_date"], condition=_LIVE, name="one_authorization_a_start"
            )
        ]

    def __str__(self) -> str:
        return f"the overrun authorized for {self.start_date} through {self.last_day}"


class UpstreamCharge(ContractEntry):
    """A cost that is passed through, on the bill whose period holds its date."""

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="charges")
    date = models.DateField()
    name = models.CharField(max_length=48, help_text="The book's input that takes it.")
    amount = MoneyField()
    reference = models.CharField(max_length=64)

    class Meta:
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(
                fields=["contract", "name", "reference"],
                condition=_LIVE,
                name="one_cost_a_reference",
            )
        ]

    def __str__(self) -> str:
        return f"the charge of {self.date} for {self.name}, reference {self.reference}"


class ContractTransition(ContractEntry):
    class Kind(models.TextChoices):
        COMMISSIONING = "commissioning"
        DECOMMISSIONING = "decommissioning"

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="transitions")
    kind = models.CharField(max_length=16, choices=Kind)
    meter = models.ForeignKey(Meter, models.PROTECT, related_name="+")
    start_date = models.DateField()
    end_date = models.DateField()
    demand = QuantityField(help_text="The part of the contract demand that is not charged for.")

    class Meta:
        default_permissions = ()
        constraints = [
            ends_after_start("transition_dates"),
            models.UniqueConstraint(
                fields=["contract", "start_date"], condition=_LIVE, name="one_transition_a_start"
            ),
        ]

    def __str__(self) -> str:
        return f"the {self.kind} period of {self.start_date} to {self.end_date}"


class ContractInterruption(Permanent):
    changeable = ("ends_at",)

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="interruptions")
    notice = models.OneToOneField(Notice, models.PROTECT, related_name="+")
    issued_at = models.DateTimeField()
    starts_at = models.DateTimeField()
    ends_at = models.DateTimeField(null=True, help_text="Its start, if it was called off.")
    limit = QuantityField(null=True, help_text="A day's gas, if an event cuts firm service too.")
    cause = models.TextField()
    told = models.CharField(max_length=200, blank=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Interruption {self.pk}"
