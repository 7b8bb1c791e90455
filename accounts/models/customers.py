from django.db import models

from accounts.models.cycles import Cycle, Route
from accounts.rules.premises import Gas
from common.db.choices import choices_of
from common.db.events import BaseEvent
from common.db.expressions import WithoutLeadingZeros, ends_after_start
from common.db.fields import QuantityField
from tariffs.book import CustomerClass
from tariffs.models import Utility


class Customer(models.Model):
    number = models.CharField(max_length=64, blank=True, help_text="From an earlier system.")
    name = models.CharField(max_length=200)
    mailing_address = models.CharField(
        max_length=300, blank=True, help_text="If blank, mail goes to the service address."
    )
    email = models.EmailField("e-mail", blank=True)
    phone = models.CharField(max_length=40, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["number"], condition=~models.Q(number=""), name="one_customer_a_number"
            )
        ]

    def __str__(self) -> str:
        return self.name


class Premises(models.Model):
    address = models.CharField(max_length=300)
    county = models.CharField(max_length=64, blank=True)
    weather_station = models.CharField(max_length=64, blank=True)
    route = models.ForeignKey(Route, models.PROTECT, null=True, blank=True, related_name="stops")
    route_order = models.PositiveIntegerField(default=0)
    gas = models.CharField(max_length=16, choices=choices_of(Gas), default=Gas.ON.value)
    gas_since = models.DateField(null=True, blank=True)
    owner = models.ForeignKey(Customer, models.PROTECT, null=True, blank=True, related_name="owned")
    reverts_to_owner = models.BooleanField(default=False, help_text="Between tenants.")

    class Meta:
        verbose_name_plural = "premises"

    def __str__(self) -> str:
        return self.address


class Account(models.Model):
    """What gets a bill and has a balance: one customer's service at one premises."""

    number = models.CharField(max_length=64, unique=True)
    utility = models.ForeignKey(Utility, models.PROTECT, related_name="accounts")
    customer = models.ForeignKey(Customer, models.PROTECT, related_name="accounts")
    premises = models.ForeignKey(Premises, models.PROTECT, related_name="accounts")
    customer_class = models.CharField("class", max_length=12, choices=choices_of(CustomerClass))
    cycle = models.ForeignKey(Cycle, models.PROTECT, null=True, blank=True, related_name="accounts")
    start_date = models.DateField()
    end_date = models.DateField(null=True, blank=True)
    paperless = models.BooleanField(default=False)
    has_tenants = models.BooleanField(
        default=False, help_text="The customer is a landlord, and residential tenants live there."
    )
    unmetered_usage = QuantityField(
        null=True, blank=True, help_text="A month's fixed estimate, in the schedule's unit."
    )
    predecessor = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        help_text="The last occupant, when this one means to use gas in the same way.",
    )
    code_serial = models.PositiveIntegerField(
        db_default=0, help_text="Goes up to give the account a new registration code."
    )
    loaded_as = models.JSONField(
        default=list, help_text="Digests of the rows that it came from, to know them again."
    )

    class Meta:
        constraints = [ends_after_start("account_dates")]
        indexes = [models.Index(WithoutLeadingZeros("number"), name="account_bare_number")]

    def __str__(self) -> str:
        return f"{self.number} {self.customer.name}"

    @property
    def is_residential(self) -> bool:
        return self.customer_class == CustomerClass.RESIDENTIAL

    @property
    def mailing_address(self) -> str:
        return self.customer.mailing_address or self.premises.address


class ScheduleSpan(models.Model):
    """The days on which an account takes one schedule on one set of terms."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="spans")
    schedule = models.CharField(max_length=48)
    service = models.CharField(max_length=48)
    start_date = models.DateField()
    end_date = models.DateField(null=True, blank=True)
    supplier = models.CharField(max_length=64, blank=True)
    inputs = models.JSONField(default=dict)
    negotiated = models.JSONField(default=dict)

    class Meta:
        default_permissions = ()
        constraints = [
            ends_after_start("span_dates"),
            models.UniqueConstraint(
                fields=["account", "service"],
                condition=models.Q(end_date__isnull=True),
                name="one_open_span_a_service",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.schedule} from {self.start_date}"


class Event(BaseEvent):
    """Who did what to an account, when and why: from a screen, a command or a job alike."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="events")
