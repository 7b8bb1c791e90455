from django.db import models
from django.utils import timezone

from accounts.models.customers import Account
from accounts.rules.reads import ReadType, Review, show_register
from common.db.choices import choices_of
from common.db.expressions import WithoutLeadingZeros, ends_after_start
from common.db.fields import QuantityField, RateField
from common.db.permanence import Permanent
from common.units import Unit
from tariffs.models import Utility


class Meter(models.Model):
    number = models.CharField(max_length=64, unique=True)
    utility = models.ForeignKey(Utility, models.PROTECT, related_name="meters")
    dials = models.PositiveSmallIntegerField()
    unit = models.CharField(max_length=8, choices=choices_of(Unit))
    multiplier = RateField()
    correction_factor = RateField(help_text="For pressure and temperature.")

    class Meta:
        indexes = [models.Index(WithoutLeadingZeros("number"), name="meter_bare_number")]

    def __str__(self) -> str:
        return self.number


class Installation(models.Model):
    """The days on which a meter serves an account. The meter has a read at each end."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="installations")
    meter = models.ForeignKey(Meter, models.PROTECT, related_name="installations")
    start_date = models.DateField()
    end_date = models.DateField(null=True, blank=True)
    removed = models.BooleanField(default=False, help_text="It was not left for the next occupant.")

    class Meta:
        default_permissions = ()
        constraints = [
            ends_after_start("installation_dates"),
            models.UniqueConstraint(
                fields=["meter"],
                condition=models.Q(end_date__isnull=True),
                name="a_meter_serves_one_account",
            ),
        ]

    def __str__(self) -> str:
        return f"Meter {self.meter} from {self.start_date}"


class Read(Permanent):
    """What a register showed. A wrong read is voided and kept, never edited."""

    changeable = ("review", "void")

    meter = models.ForeignKey(Meter, models.PROTECT, related_name="reads", db_index=False)
    date = models.DateField()
    value = QuantityField("read")
    type = models.CharField(max_length=10, choices=choices_of(ReadType))
    review = models.CharField(max_length=10, choices=choices_of(Review), default=Review.NONE.value)
    void = models.BooleanField(default=False)
    entered_at = models.DateTimeField(default=timezone.now)
    entered_by = models.CharField(max_length=150)

    class Meta:
        indexes = [models.Index(fields=["meter", "date"], name="read_by_meter")]
        constraints = [
            models.CheckConstraint(condition=models.Q(value__gte=0), name="read_not_negative"),
            models.UniqueConstraint(
                fields=["meter", "date"], condition=models.Q(void=False), name="one_read_a_day"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.shown} on {self.date}"

    @property
    def shown(self) -> str:
        return show_register(self.value, self.meter.dials)


class MeterError(models.Model):
    """Days on which a meter is known to have run fast or slow."""

    meter = models.ForeignKey(Meter, models.PROTECT, related_name="errors")
    start_date = models.DateField()
    end_date = models.DateField()
    percent = RateField(help_text="5 if it registered 105 for every 100 that passed; -5 for 95.")

    class Meta:
        default_permissions = ()
        constraints = [ends_after_start("meter_error_dates")]

    def __str__(self) -> str:
        return f"{abs(self.percent)}% {'fast' if self.percent > 0 else 'slow'}"
