from decimal import Decimal

from django.db import models
from django.db.models import F, Q

from accounts.models import Account
from billing.models.runs import BillRun
from billing.rules.parts import Part
from billing.rules.readings import Reading
from billing.rules.rerating import Billed
from common.db.choices import choices_of
from common.db.fields import MoneyField, QuantityField, RateField
from common.db.permanence import Permanent
from common.periods import Period
from common.units import Unit
from tariffs.book import Category, CustomerClass
from tariffs.models import Edition


class Bill(Permanent):
    """Holds its own copy of everything, so that it can be shown and recomputed for ever."""

    class Status(models.TextChoices):
        ISSUED = "issued"
        CANCELLED = "cancelled"

    changeable = ("status",)

    account = models.ForeignKey(Account, models.PROTECT, related_name="bills", db_index=False)
    run = models.ForeignKey(BillRun, models.PROTECT, null=True, related_name="bills")
    edition = models.ForeignKey(Edition, models.PROTECT, related_name="+", db_index=False)
    replaces = models.OneToOneField("self", models.PROTECT, null=True, related_name="replacement")
    status = models.CharField(max_length=10, choices=Status, default=Status.ISSUED)

    date = models.DateField("bill date")
    priced_on = models.DateField(help_text="The original bill's date, if this one replaces it.")
    due_date = models.DateField()
    start_date = models.DateField("from")
    end_date = models.DateField("to")
    estimated = models.BooleanField()
    final = models.BooleanField()
    paperless = models.BooleanField()

    account_number = models.CharField(max_length=64)
    customer_name = models.CharField(max_length=200)
    customer_class = models.CharField("class", max_length=12, choices=choices_of(CustomerClass))
    service_address = models.CharField(max_length=300)
    mailing_address = models.CharField(max_length=300)
    message = models.TextField(blank=True)

    usage = QuantityField()
    unit = models.CharField(max_length=8, choices=choices_of(Unit))
    stored_readings = models.JSONField()
    stored_parts = models.JSONField()

    previous_balance = MoneyField()
    payments = MoneyField()
    other_charges = MoneyField(help_text="Fees, credits and corrections since the last bill.")
    total = MoneyField("new charges", help_text="The sum of its lines.")
    amount_due = MoneyField()

    class Meta:
        indexes = [
            # A run reads every account's history of use, and finds it all here.
            models.Index(
                fields=["account", "start_date"],
                include=["id", "status", "end_date", "usage", "unit", "estimated"],
                name="bills_by_account",
            )
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["account", "start_date"],
                condition=Q(status="issued"),
                name="one_bill_a_period",
            ),
            models.CheckConstraint(condition=Q(end_date__gt=F("start_date")), name="bill_dates"),
            models.CheckConstraint(
                condition=Q(
                    amount_due=F("previous_balance")
                    - F("payments")
                    + F("other_charges")
                    + F("total")
                ),
                name="bill_adds_up",
            ),
        ]

    def __str__(self) -> str:
        return f"Bill {self.pk}"

    @property
    def period(self) -> Period:
        return Period(self.start_date, self.end_date)

    @property
    def to_pay(self) -> Decimal:
        """The balance, or what a plan asks for in its place."""
        amount: Decimal = self.asked.amount if hasattr(self, "asked") else self.amount_due
        return amount

    @property
    def readings(self) -> list[Reading]:
        return [Reading.load(each) for each in self.stored_readings]

    @property
    def parts(self) -> list[Part]:
        return [Part.load(each, self.edition.tariff.book) for each in self.stored_parts]

    @property
    def billed(self) -> Billed:
        gas, tariff = (self.usage, Unit(self.unit)), self.edition.tariff
        return Billed(self.period, *gas, self.total, tariff, self.priced_on, self.parts)


class BillLine(Permanent):
    bill = models.ForeignKey(Bill, models.PROTECT, related_name="lines")
    schedule = models.CharField(max_length=48)
    code = models.CharField(max_length=56)
    description = models.TextField()
    quantity = QuantityField()
    unit = models.TextField(blank=True)
    rate = RateField()
    amount = MoneyField()
    source = models.TextField()
    category = models.CharField(max_length=10, choices=choices_of(Category))
    note = models.TextField(blank=True)

    class Meta:
        default_permissions = ()
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.description
