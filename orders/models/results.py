"""What completed work leaves on record."""

from django.db import models

from accounts.models import Account, Meter, Premises
from common.db.choices import choices_of
from common.db.fields import RateField
from common.db.permanence import Permanent
from orders.models.collections import Case
from orders.models.orders import Order
from orders.rules.orders import Ground
from tariffs.book import CustomerClass


class MeterTest(Permanent):
    order = models.OneToOneField(Order, models.PROTECT, related_name="meter_test")
    account = models.ForeignKey(Account, models.PROTECT, related_name="meter_tests")
    meter = models.ForeignKey(Meter, models.PROTECT, related_name="tests")
    date = models.DateField()
    error_percent = RateField()
    accurate = models.BooleanField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Test of meter {self.meter} on {self.date}"


class Shutoff(Permanent):
    """A time when the gas was off on some ground. A premises can have several at once."""

    changeable = ("restored_at", "cleared", "barred")

    order = models.ForeignKey(Order, models.PROTECT, related_name="shutoffs")
    premises = models.ForeignKey(Premises, models.PROTECT, related_name="shutoffs")
    account = models.ForeignKey(Account, models.PROTECT, null=True, related_name="shutoffs")
    customer_class = models.CharField(
        "class then", max_length=12, choices=choices_of(CustomerClass), blank=True
    )
    ground = models.CharField(max_length=20, choices=choices_of(Ground))
    case = models.ForeignKey(Case, models.PROTECT, null=True, related_name="shutoffs")
    wrongful = models.BooleanField(default=False, help_text="It had no valid go-ahead.")
    ledger_mark = models.BigIntegerField(default=0, help_text="The account's last posting then.")
    barred = models.TextField(blank=True, help_text="Why service is refused for good, if it is.")
    off_at = models.DateTimeField("shut off")
    cleared = models.TextField(blank=True, help_text="How its cause was put right, and by whom.")
    restored_at = models.DateTimeField("restored", null=True)

    class Meta:
        verbose_name = "shut-off"
        default_permissions = ("view",)

    def __str__(self) -> str:
        return f"Shut off for {self.get_ground_display().lower()}"


class Vacancy(Permanent):
    """When a customer moved out, which matters if the crew then cannot get in."""

    account = models.OneToOneField(Account, models.PROTECT, related_name="vacancy")
    date = models.DateField()
    affirmed_date = models.DateField(null=True, help_text="In writing, if that was asked for.")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Moved out on {self.date}"
