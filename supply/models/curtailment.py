from django.db import models
from django.db.models import F, Q
from django.utils import timezone

from accounts.models import Account
from billing.models import Posting
from common.db.choices import choices_of
from common.db.fields import MoneyField, QuantityField
from common.db.permanence import Permanent
from common.units import Unit
from orders.models import Case, Hold
from supply.rules.curtailment import Basis, CostKind, Demand, StepTaken
from tariffs.book import CustomerClass
from tariffs.models import Edition, Utility


class DailyRequirement(Permanent):
    """What a business needs in a day, from its date until a later one is stated."""

    changeable = ("withdrawn",)

    account = models.ForeignKey(Account, models.PROTECT, related_name="requirements")
    start_date = models.DateField("from")
    unit = models.CharField(max_length=8, choices=choices_of(Unit))
    total = QuantityField()
    boiler_fuel = QuantityField()
    plant_protection = QuantityField()
    own_gas = QuantityField(null=True, help_text="If empty, a transporter brings all of it.")
    actor = models.CharField(max_length=150)
    withdrawn = models.TextField(blank=True, help_text="By whom, and why.")

    class Meta:
        default_permissions = ("add", "change", "view")
        constraints = [
            models.UniqueConstraint(
                fields=["account", "start_date"],
                condition=Q(withdrawn=""),
                name="one_requirement_a_day",
            )
        ]

    def __str__(self) -> str:
        return f"Daily requirement from {self.start_date}"


class Curtailment(Permanent):
    changeable = ("end_date", "lifted")

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="curtailments")
    start_date = models.DateField("first day")
    end_date = models.DateField("lifted from", null=True)
    unit = models.CharField(max_length=8, choices=choices_of(Unit))
    lifted = models.TextField(blank=True, help_text="By whom, when and why.")

    class Meta:
        default_permissions = ("add", "change", "view")
        constraints = [
            models.UniqueConstraint(
                fields=["utility"], condition=Q(end_date=None), name="one_open_curtailment"
            ),
            models.CheckConstraint(
                condition=Q(end_date=None) | Q(end_date__gte=F("start_date")),
                name="curtailment_dates",
            ),
        ]

    def __str__(self) -> str:
        return f"Curtailment of {self.start_date}"


class CurtailmentStage(Permanent):
    """The declaration, or a revision. From its date it replaces all that were made before it."""

    curtailment = models.ForeignKey(Curtailment, models.PROTECT, related_name="stages")
    edition = models.ForeignKey(Edition, models.PROTECT, related_name="+")
    start_date = models.DateField()
    shortfall = models.PositiveBigIntegerField()
    uncovered = models.PositiveBigIntegerField()
    stored_steps = models.JSONField()
    reason = models.TextField()
    actor = models.CharField(max_length=150)
    recorded_at = models.DateTimeField(default=timezone.now)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Volumes from {self.start_date}"

    @property
    def steps(self) -> list[StepTaken]:
        return [StepTaken(*each) for each in self.stored_steps]


class AuthorizedVolume(Permanent):
    """One business's day under a stage, or with no account, that of all the homes together."""

    stage = models.ForeignKey(CurtailmentStage, models.PROTECT, related_name="volumes")
    account = models.ForeignKey(Account, models.PROTECT, null=True, related_name="+")
    customer_class = models.CharField("class", max_length=12, choices=choices_of(CustomerClass))
    basis = models.CharField(max_length=16, choices=choices_of(Basis))
    total = models.PositiveBigIntegerField("requirement")
    boiler_fuel = models.PositiveBigIntegerField()
    plant_protection = models.PositiveBigIntegerField()
    own_gas = models.PositiveBigIntegerField()
    cuts = models.JSONField(help_text="What each step took.")
    cut = models.PositiveBigIntegerField()
    authorized = models.PositiveBigIntegerField()

    class Meta:
        default_permissions = ("view",)
        constraints = [
            models.UniqueConstraint(fields=["stage", "account"], name="one_authorized_volume"),
            models.CheckConstraint(
                condition=Q(total=F("cut") + F("authorized")), name="authorized_adds_up"
            ),
        ]

    def __str__(self) -> str:
        return f"Authorized volume for {self.account or 'homes'}"

    @property
    def demand(self) -> Demand:
        parts = (self.boiler_fuel, self.plant_protection, self.own_gas)
        return Demand(CustomerClass(self.customer_class), self.total, *parts)


class CurtailedUse(Permanent):
    """What an account took on one day, in the curtailment's unit."""

    changeable = ("withdrawn",)

    curtailment = models.ForeignKey(Curtailment, models.PROTECT, related_name="uses")
    account = models.ForeignKey(Account, models.PROTECT, related_name="curtailed_uses")
    date = models.DateField()
    used = QuantityField()
    authorized = models.PositiveBigIntegerField(null=True, help_text="Empty if it was not cut.")
    overrun = QuantityField()
    actor = models.CharField(max_length=150)
    withdrawn = models.TextField(blank=True, help_text="By whom, and why.")

    class Meta:
        verbose_name = "day's curtailed use"
        verbose_name_plural = "curtailed use"
        default_permissions = ("add", "change", "view")
        constraints = [
            models.UniqueConstraint(
                fields=["account", "date"], condition=Q(withdrawn=""), name="one_curtailed_use"
            )
        ]

    def __str__(self) -> str:
        return f"Use on {self.date}"

    @property
    def utility(self) -> Utility:
        return self.curtailment.utility


class OverrunCost(Permanent):
    """What the overruns of some days cost the company."""

    changeable = ("withdrawn",)

    curtailment = models.ForeignKey(Curtailment, models.PROTECT, related_name="costs")
    kind = models.CharField(max_length=20, choices=choices_of(CostKind))
    reference = models.CharField(max_length=64, help_text="Of the supplier's invoice.")
    first_day = models.DateField()
    last_day = models.DateField()
    amount = MoneyField()
    actor = models.CharField(max_length=150)
    withdrawn = models.TextField(blank=True, help_text="By whom, and why.")

    class Meta:
        default_permissions = ("add", "change")
        constraints = [
            models.UniqueConstraint(
                fields=["curtailment", "kind", "reference"],
                condition=Q(withdrawn=""),
                name="one_overrun_cost",
            )
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}, invoice {self.reference}"


class OverrunCharge(Permanent):
    cost = models.ForeignKey(OverrunCost, models.PROTECT, related_name="charges")
    account = models.ForeignKey(Account, models.PROTECT, related_name="+")
    overrun = QuantityField()
    amount = MoneyField(help_text="Before tax.")
    posting = models.OneToOneField(
        Posting, models.PROTECT, null=True, related_name="+", help_text="None if under a cent."
    )

    class Meta:
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(fields=["cost", "account"], name="one_overrun_charge")
        ]

    def __str__(self) -> str:
        return f"Share of {self.cost}"


class OverrunTermination(Permanent):
    """Ties a disconnection case to the curtailment that the customer overran."""

    changeable = ("stay", "end_date", "outcome")

    curtailment = models.ForeignKey(Curtailment, models.PROTECT, related_name="terminations")
    case = models.OneToOneField(Case, models.PROTECT, related_name="+")
    last_overrun = models.DateField()
    authorized = models.PositiveBigIntegerField(help_text="The volume that it overran that day.")
    stay = models.ForeignKey(Hold, models.PROTECT, null=True, related_name="+")
    end_date = models.DateField("ended", null=True)
    outcome = models.TextField(blank=True)

    class Meta:
        verbose_name = "termination"
        default_permissions = ("add", "change", "view")

    def __str__(self) -> str:
        return f"Termination {self.pk}"

    @property
    def utility(self) -> Utility:
        return self.curtailment.utility

    @property
    def account(self) -> Account:
        return self.case.account
