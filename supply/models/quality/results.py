from django.db import models
from django.db.models import Q

from common.db.choices import choices_of
from common.db.fields import QuantityField
from common.db.permanence import Permanent
from common.numbers import grouped
from supply.models.deliverers.points import ReceiptPoint
from supply.rules.quality import Basis, Form, Method, Verdict


class GasResult(Permanent):
    """One value, as it was reported and as it was judged."""

    class Source(models.TextChoices):
        FILE = "file"
        HAND = "hand", "By hand"
        ANALYSER = "analyser"

    changeable = ("void", "void_reason")

    point = models.ForeignKey(ReceiptPoint, models.PROTECT, related_name="results", db_index=False)
    date = models.DateField()
    taken_at = models.DateTimeField(help_text="The start of the day, if no time was given.")
    method = models.CharField(max_length=5, choices=choices_of(Method))
    source = models.CharField(max_length=8, choices=Source)
    derived = models.BooleanField(help_text="Worked out from the rest of its sample.")
    reported_name = models.CharField(max_length=200)
    reported_value = models.CharField(max_length=64)
    reported_unit = models.CharField(max_length=64, blank=True)
    basis = models.CharField(max_length=9, choices=choices_of(Basis), help_text="As reported.")
    parameter = models.CharField(max_length=200)
    form = models.CharField(max_length=6, help_text="Exact, a bound, a non-detect or a finding.")
    value = QuantityField(null=True, help_text="In the unit and on the basis of the limit.")
    unit = models.CharField(max_length=64, blank=True)
    limit = models.CharField(max_length=80, help_text="The one that it was judged against.")
    verdict = models.CharField(max_length=12, choices=choices_of(Verdict))
    entered_by = models.CharField(max_length=150)
    entered_at = models.DateTimeField()
    void = models.BooleanField(default=False)
    void_reason = models.TextField(blank=True)

    class Meta:
        default_permissions = ("add", "change", "view")
        indexes = [
            models.Index(fields=["point", "taken_at"], name="gas_results_in_order"),
            models.Index(
                fields=["point", "parameter", "taken_at"],
                condition=Q(verdict=Verdict.FAIL.value),
                name="gas_results_that_failed",
            ),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=[
                    *("point", "taken_at", "method", "basis"),
                    *("reported_name", "reported_value", "reported_unit"),
                ],
                condition=Q(void=False, derived=False),
                name="one_gas_result",
            )
        ]

    def __str__(self) -> str:
        return f"{self.reported_name} on {self.date}"

    @property
    def reported(self) -> str:
        basis = "" if self.basis == Basis.DRY else f", {self.basis}"
        return f"{self.reported_value} {self.reported_unit}".rstrip() + basis

    @property
    def converted(self) -> str:
        if self.value is None:
            return self.form
        sign = "" if self.form == Form.EXACT else self.form
        return f"{sign}{grouped(self.value)} {self.unit}".rstrip()


class DailySummary(models.Model):
    """A day's results for one parameter and method, so that no page has to read them all."""

    point = models.ForeignKey(ReceiptPoint, models.PROTECT, related_name="summaries")
    date = models.DateField()
    parameter = models.CharField(max_length=200)
    method = models.CharField(max_length=5, choices=choices_of(Method))
    count = models.PositiveIntegerField()
    failures = models.PositiveIntegerField()
    inconclusive = models.PositiveIntegerField()
    low = QuantityField(null=True)
    high = QuantityField(null=True)
    last_at = models.DateTimeField()
    verdict = models.CharField(
        max_length=12,
        choices=choices_of(Verdict),
        help_text="A lab's worst of the day, or the last in the field that proved anything.",
    )

    class Meta:
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(
                fields=["point", "date", "parameter", "method"], name="one_daily_summary"
            )
        ]

    def __str__(self) -> str:
        return f"{self.parameter} on {self.date}"
