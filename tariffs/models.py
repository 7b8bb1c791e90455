from datetime import date
from functools import lru_cache
from typing import cast

from django.db import models
from django.utils import timezone

from common.db.fields import RateField
from common.db.permanence import Permanent
from common.tables import DateOrder
from tariffs.book import Book, parse_book
from tariffs.rating import Tariff
from tariffs.rules.calendar import BusinessCalendar


@lru_cache(maxsize=64)
def _compile(source: str) -> tuple[Tariff, BusinessCalendar]:
    book = parse_book(source)
    return Tariff(book), BusinessCalendar(book)


def _today_under(source: str) -> date:
    return timezone.localdate(timezone=_compile(source)[1].zone)


class Utility(models.Model):
    """An operating company. Its name, currency and rules come from its book."""

    code = models.CharField("book", max_length=48, unique=True)
    name = models.CharField(max_length=200)
    currency = models.CharField(max_length=3)
    edition = models.OneToOneField("Edition", models.PROTECT, null=True, related_name="+")
    date_order = models.CharField(
        "order of dates in files",
        max_length=3,
        choices=[(DateOrder.MDY.value, "Month first"), (DateOrder.DMY.value, "Day first")],
        default=DateOrder.MDY.value,
    )
    weather_station = models.CharField(
        max_length=64, blank=True, help_text="For premises that name no station of their own."
    )
    phone = models.CharField("customer service phone", max_length=40, blank=True)
    emergency_phone = models.CharField("24-hour emergency phone", max_length=40, blank=True)
    email = models.EmailField("e-mail", blank=True, help_text="The sender of bills and notices.")
    alert_email = models.EmailField("e-mail for alerts", blank=True, help_text="Staff on call.")
    website = models.CharField(max_length=200, blank=True)
    payment_address = models.TextField(max_length=300, blank=True, help_text="Where to pay.")
    regulator_text = models.TextField(
        "regulator's paragraphs", max_length=3000, blank=True, help_text="Printed on every bill."
    )
    bill_message = models.TextField(max_length=600, blank=True, help_text="Printed on new bills.")

    class Meta:
        verbose_name_plural = "utilities"
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @property
    def tariff(self) -> Tariff:
        return cast(Edition, self.edition).tariff

    @property
    def book(self) -> Book:
        return self.tariff.book

    @property
    def calendar(self) -> BusinessCalendar:
        return _compile(cast(Edition, self.edition).source)[1]

    def today(self) -> date:
        """For doors only: operations are handed the date."""
        return cast(Edition, self.edition).today()


class Edition(Permanent):
    """A book's text as it was installed. A bill names the edition that priced it."""

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="editions")
    number = models.PositiveIntegerField()
    source = models.TextField()
    shipped = models.BooleanField(default=False)
    installed_at = models.DateTimeField(default=timezone.now)
    installed_by = models.CharField(max_length=150)

    class Meta:
        verbose_name = "tariff book"
        constraints = [models.UniqueConstraint("utility", "number", name="one_edition_a_number")]

    def __str__(self) -> str:
        return f"{self.utility.code}, edition {self.number}"

    @property
    def tariff(self) -> Tariff:
        return _compile(self.source)[0]

    def today(self) -> date:
        return _today_under(self.source)


class Draft(Permanent):
    """A proposed book. Nothing is billed from it: put into force, it becomes an edition."""

    class Status(models.TextChoices):
        OPEN = "open"
        ADOPTED = "adopted", "Put into force"
        WITHDRAWN = "withdrawn"

    changeable = ("status", "decided_at", "decided_by", "decision", "edition")

    code = models.CharField("book", max_length=48)
    source = models.TextField()
    base = models.ForeignKey(
        Edition,
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="What was in force at the upload. A new utility has nothing.",
    )
    reason = models.TextField()
    uploaded_at = models.DateTimeField(default=timezone.now)
    uploaded_by = models.CharField(max_length=150)

    status = models.CharField(max_length=10, choices=Status, default=Status.OPEN)
    decided_at = models.DateTimeField(null=True)
    decided_by = models.CharField(max_length=150, blank=True)
    decision = models.TextField(blank=True, help_text="Why it was put into force or withdrawn.")
    edition = models.OneToOneField(Edition, models.PROTECT, null=True, related_name="+")

    class Meta:
        verbose_name = "draft book"

    def __str__(self) -> str:
        return f"{self.code}, draft {self.pk}"

    @property
    def tariff(self) -> Tariff:
        return _compile(self.source)[0]

    @property
    def is_open(self) -> bool:
        return self.status == self.Status.OPEN

    def today(self) -> date:
        return _today_under(self.source)


class UsedVersion(Permanent):
    """A dated version that has priced something, and that later editions must keep as it is."""

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="+")
    key = models.CharField(max_length=120)

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["utility", "key"], name="one_used_version")]

    def __str__(self) -> str:
        return self.key


class Price(Permanent):
    """One value of a published series. A mistaken one is withdrawn, never edited."""

    changeable = ("withdrawn",)

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="prices")
    series = models.CharField(max_length=48)
    supplier = models.CharField(max_length=64, blank=True)
    effective_date = models.DateField()
    end_date = models.DateField(
        null=True, help_text="For one that is worked out for certain days: the day after them."
    )
    value = RateField()
    entered_at = models.DateTimeField(default=timezone.now)
    entered_by = models.CharField(max_length=150)
    withdrawn = models.TextField(blank=True, help_text="By whom, when and why.")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["utility", "series", "supplier", "effective_date"],
                condition=models.Q(withdrawn=""),
                name="one_price_a_day",
            )
        ]

    def __str__(self) -> str:
        return f"{self.series} from {self.effective_date}"
