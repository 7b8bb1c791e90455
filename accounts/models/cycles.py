from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from accounts.rules.cycles import ReadingSchedule
from tariffs.models import Utility

_USUAL = ReadingSchedule()


class Cycle(models.Model):
    """Accounts that are read, and billed, at the same time each month."""

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="cycles")
    code = models.CharField(max_length=64)
    read_day = models.PositiveSmallIntegerField(
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(31)],
        help_text="The day of the month. If blank, a month after each account's last read.",
    )
    window_days = models.PositiveSmallIntegerField(
        default=_USUAL.window_days,
        validators=[MaxValueValidator(10)],
        help_text="A read this many days early still closes the period.",
    )
    grace_days = models.PositiveSmallIntegerField(
        default=_USUAL.grace_days,
        validators=[MaxValueValidator(25)],
        help_text="How long to wait for a missing read before estimating it.",
    )

    class Meta:
        ordering = ["utility", "code"]
        constraints = [models.UniqueConstraint(fields=["utility", "code"], name="one_cycle_a_code")]

    def __str__(self) -> str:
        return f"{self.utility.code} {self.code}"

    @property
    def schedule(self) -> ReadingSchedule:
        return ReadingSchedule(self.read_day, self.window_days, self.grace_days)


class Route(models.Model):
    """The premises that one reader visits, in order."""

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="routes")
    code = models.CharField(max_length=64)
    description = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["utility", "code"]
        constraints = [models.UniqueConstraint(fields=["utility", "code"], name="one_route_a_code")]

    def __str__(self) -> str:
        return f"{self.utility.code} {self.code}"
