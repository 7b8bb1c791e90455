from django.db import models

from accounts.models import Account, Customer, Cycle, Premises
from common.db.choices import choices_of
from tariffs.book import CustomerClass
from tariffs.models import Utility


class Application(models.Model):
    """A request for service. Its account is opened when the gas is turned on."""

    class Status(models.TextChoices):
        RECEIVED = "received"
        REFUSED = "refused"
        ACCEPTED = "accepted"
        STARTED = "started"
        WITHDRAWN = "withdrawn"

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="applications")
    status = models.CharField(max_length=10, choices=Status, default=Status.RECEIVED)
    received_at = models.DateTimeField("received")
    wanted_date = models.DateField("wanted from")

    customer = models.ForeignKey(
        Customer, models.PROTECT, null=True, blank=True, related_name="applications"
    )
    name = models.CharField(max_length=200)
    email = models.EmailField("e-mail", blank=True)
    phone = models.CharField(max_length=40, blank=True)
    mailing_address = models.CharField(max_length=300, blank=True)

    premises = models.ForeignKey(
        Premises, models.PROTECT, null=True, blank=True, related_name="applications"
    )
    address = models.CharField("service address", max_length=300)
    county = models.CharField(max_length=64, blank=True)
    customer_class = models.CharField("class", max_length=12, choices=choices_of(CustomerClass))
    schedule = models.CharField(
        max_length=48, blank=True, help_text="If blank, the last occupant's."
    )
    inputs = models.JSONField(default=dict, blank=True)
    cycle = models.ForeignKey(Cycle, models.PROTECT, null=True, blank=True, related_name="+")
    needs_line = models.BooleanField("needs a new service line", default=False)
    temporary = models.BooleanField(default=False)
    is_owner = models.BooleanField("owns the premises", default=False)
    is_reversion = models.BooleanField(
        default=False, editable=False, help_text="The owner takes service between tenants."
    )

    reasons = models.JSONField(default=list, blank=True, help_text="Why it stands refused.")
    arrangement = models.TextField(blank=True, help_text="What was agreed about an old debt.")
    account = models.OneToOneField(
        Account, models.PROTECT, null=True, blank=True, related_name="application"
    )

    class Meta:
        default_permissions = ("add", "change", "view")
        constraints = [
            models.UniqueConstraint(
                fields=["premises"],
                condition=models.Q(status="accepted", is_reversion=False),
                name="one_accepted_application",
            )
        ]

    def __str__(self) -> str:
        return f"Application {self.pk}, {self.name}"


class StopRequest(models.Model):
    """A customer's notice to stop. It outlives any one order that was to carry it out."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="stop_requests")
    notified_date = models.DateField()
    wanted_date = models.DateField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Account {self.account.number} asked to stop on {self.wanted_date}"


class Succession(models.Model):
    """A customer has died or become incompetent, and a successor has a time in which to apply."""

    account = models.OneToOneField(Account, models.PROTECT, related_name="succession")
    date = models.DateField()
    apply_by = models.DateField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"A successor may apply until {self.apply_by}"
