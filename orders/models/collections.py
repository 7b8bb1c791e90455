from django.db import models
from django.db.models import Q

from accounts.models import Account
from billing.models import Notice
from common.db.choices import choices_of
from common.db.fields import MoneyField
from common.db.permanence import Permanent
from orders.models.orders import Order
from orders.rules.orders import Ground, Told
from tariffs.models import Utility


class Case(models.Model):
    """A notice of disconnection, and what has followed it."""

    class Status(models.TextChoices):
        OPEN = "open"
        CURED = "cured"
        CLOSED = "closed"
        DISCONNECTED = "disconnected"

    account = models.ForeignKey(Account, models.PROTECT, related_name="cases")
    ground = models.CharField(max_length=20, choices=choices_of(Ground))
    status = models.CharField(max_length=12, choices=Status, default=Status.OPEN)
    notice = models.OneToOneField(Notice, models.PROTECT, related_name="case")
    winter_notice = models.ForeignKey(Notice, models.PROTECT, null=True, related_name="+")
    contact_date = models.DateField(null=True, help_text="A winter contact made in person.")
    tenants_notice = models.ForeignKey(Notice, models.PROTECT, null=True, related_name="+")

    due_before = models.DateField(null=True, help_text="Its sum is of debts due before this.")
    left_out = MoneyField(default=0, help_text="The part of those debts that was not demanded.")
    set_aside = MoneyField(default=0, help_text="What was then disputed or pledged.")
    notice_mark = models.BigIntegerField(default=0, help_text="The last posting before it.")

    quiet_until = models.DateField(help_text="Until then, the passing of days changes nothing.")
    closed_date = models.DateField("closed", null=True)
    ledger_mark = models.BigIntegerField(default=0, help_text="The last posting when it closed.")
    outcome = models.TextField(blank=True)

    class Meta:
        verbose_name = "disconnection case"
        default_permissions = ("add", "change", "view")
        constraints = [
            models.UniqueConstraint(
                fields=["account", "ground"], condition=Q(status="open"), name="one_open_case"
            )
        ]

    def __str__(self) -> str:
        return f"Case {self.pk}, {self.get_ground_display().lower()}"


class GoAhead(Permanent):
    """The guard's last yes, given at the meter."""

    changeable = ("revoked_at",)

    order = models.ForeignKey(Order, models.PROTECT, related_name="go_aheads")
    case = models.ForeignKey(Case, models.PROTECT, related_name="go_aheads")
    actor = models.CharField(max_length=150)
    told = models.CharField(max_length=16, choices=choices_of(Told))
    granted_at = models.DateTimeField()
    expires_at = models.DateTimeField()
    revoked_at = models.DateTimeField(null=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Go-ahead {self.pk} on order {self.order_id}"


class Hold(models.Model):
    """Days on which nobody is disconnected: one account, or with none named, a whole utility."""

    class Kind(models.TextChoices):
        WEATHER = "weather", "A hold for cold weather"
        STAY = "stay", "The commission's stay"
        TENANTS = "tenants", "The tenants' payment of the current bill"
        STAFF = "staff", "A hold by staff"

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="holds")
    account = models.ForeignKey(Account, models.PROTECT, null=True, related_name="holds")
    kind = models.CharField(max_length=10, choices=Kind)
    first_day = models.DateField()
    last_day = models.DateField(null=True)
    reason = models.TextField()
    placed_by = models.CharField(max_length=150)
    lifted = models.TextField(blank=True, help_text="By whom, when and why.")

    class Meta:
        default_permissions = ("add", "change", "view")
        permissions = [("hold_everyone", "Can place and lift a company-wide hold")]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}, from {self.first_day}"


class MedicalCertificate(Permanent):
    account = models.ForeignKey(Account, models.PROTECT, related_name="certificates")
    received_at = models.DateTimeField("received")
    first_day = models.DateField()
    last_day = models.DateField()
    patient = models.CharField(max_length=200)
    certifier = models.CharField(max_length=200)
    entered_by = models.CharField(max_length=150)

    class Meta:
        default_permissions = ("add", "view")
        permissions = [("see_medical", "Can see who is ill, and who certified it")]

    def __str__(self) -> str:
        return f"Medical certificate, {self.first_day} to {self.last_day}"


class County(models.Model):
    utility = models.ForeignKey(Utility, models.PROTECT, related_name="counties")
    name = models.CharField(max_length=64, help_text="As on its premises, in any case.")
    welfare_email = models.EmailField("welfare department's e-mail", blank=True)
    services_email = models.EmailField(
        "family services' e-mail",
        blank=True,
        help_text="Give it if the county has asked in writing to hear of shut-offs beforehand.",
    )

    class Meta:
        verbose_name_plural = "counties"
        constraints = [models.UniqueConstraint(fields=["utility", "name"], name="one_county")]

    def __str__(self) -> str:
        return self.name


class Listing(Permanent):
    """An account on a list that a county is owed."""

    class Kind(models.TextChoices):
        WELFARE = "welfare", "Disconnected, for the welfare department"
        SERVICES = "family-services", "To be disconnected, for family services"

    case = models.ForeignKey(Case, models.PROTECT, related_name="listings")
    kind = models.CharField(max_length=16, choices=Kind)
    county = models.CharField(max_length=64, blank=True)
    date = models.DateField()

    class Meta:
        verbose_name = "county list entry"
        verbose_name_plural = "county lists"
        default_permissions = ("view",)
        constraints = [models.UniqueConstraint(fields=["case", "kind"], name="listed_once")]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}, {self.date}"
