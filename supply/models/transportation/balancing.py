from functools import cached_property

from django.db import models
from django.db.models import Q

from billing.models import Posting
from common.db.choices import choices_of
from common.db.expressions import ends_after_start
from common.db.fields import MoneyField, QuantityField, RateField
from common.db.permanence import Permanent
from supply.models.transportation.agreements import CustomerGroup, TransportAgreement
from supply.rules.transportation.balancing import Figure
from supply.rules.transportation.settlements import Facts, Item
from tariffs.models import Edition, Utility


class DailyFigure(Permanent):
    """In the agreement's unit. A wrong one is replaced and kept."""

    changeable = ("replaced",)

    agreement = models.ForeignKey(TransportAgreement, models.PROTECT, related_name="figures")
    date = models.DateField()
    kind = models.CharField(max_length=10, choices=choices_of(Figure))
    value = QuantityField()
    replaced = models.BooleanField(default=False)
    entered_by = models.CharField(max_length=150)
    reason = models.TextField(blank=True)

    class Meta:
        default_permissions = ("add", "view")
        constraints = [
            models.CheckConstraint(condition=Q(value__gte=0), name="daily_figure_not_negative"),
            models.UniqueConstraint(
                fields=["agreement", "date", "kind"],
                condition=Q(replaced=False),
                name="one_daily_figure",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} on {self.date}"


class Waiver(Permanent):
    """Days whose imbalance is carried, and neither charged nor bought."""

    changeable = ("withdrawn",)

    agreement = models.ForeignKey(TransportAgreement, models.PROTECT, related_name="waivers")
    start_date = models.DateField()
    end_date = models.DateField()
    reason = models.TextField()
    actor = models.CharField(max_length=150)
    withdrawn = models.BooleanField(default=False)

    class Meta:
        default_permissions = ("add",)
        constraints = [ends_after_start("waiver_dates")]

    def __str__(self) -> str:
        is_a_day = (self.end_date - self.start_date).days == 1
        return f"Waiver for {self.start_date if is_a_day else f'{self.start_date:%B %Y}'}"


class Settlement(Permanent):
    """One agreement's month. It keeps the facts of all who were balanced with it."""

    changeable = ("replaced",)

    agreement = models.ForeignKey(TransportAgreement, models.PROTECT, related_name="settlements")
    group = models.ForeignKey(CustomerGroup, models.PROTECT, null=True, related_name="settlements")
    month = models.DateField()
    edition = models.ForeignKey(Edition, models.PROTECT, related_name="+", db_index=False)
    stored_facts = models.JSONField()
    is_monthly = models.BooleanField("monthly balancing")

    delivered = QuantityField()
    net = QuantityField(help_text="Delivered, less unaccounted-for gas.")
    consumed = QuantityField()
    opening = QuantityField()
    closing = QuantityField(help_text="Carried to the next month. Positive for a surplus.")
    is_held = models.BooleanField(help_text="The surplus has a month to be worked off.")
    has_excess = models.BooleanField("excess imbalance")
    total = MoneyField(help_text="With tax. Negative for a credit.")

    date = models.DateField("settled on")
    actor = models.CharField(max_length=150)
    reason = models.TextField(blank=True)
    replaces = models.OneToOneField("self", models.PROTECT, null=True, related_name="replacement")
    replaced = models.BooleanField(default=False)

    class Meta:
        verbose_name = "imbalance statement"
        default_permissions = ("add", "view")
        constraints = [
            models.UniqueConstraint(
                fields=["agreement", "month"],
                condition=Q(replaced=False),
                name="one_settlement_a_month",
            )
        ]

    def __str__(self) -> str:
        return f"Imbalance statement for {self.month:%B %Y}"

    @property
    def utility(self) -> Utility:
        return self.agreement.utility

    @cached_property
    def facts(self) -> Facts:
        return Facts.load(self.stored_facts)


class SettlementLine(Permanent):
    """A line that a correction leaves as it was keeps its posting."""

    settlement = models.ForeignKey(Settlement, models.PROTECT, related_name="lines")
    code = models.CharField(max_length=10, choices=choices_of(Item))
    description = models.TextField()
    quantity = QuantityField()
    rate = RateField()
    amount = MoneyField()
    tax = MoneyField()
    source = models.TextField()
    note = models.TextField()
    posting = models.ForeignKey(Posting, models.PROTECT, null=True, related_name="imbalance_lines")

    class Meta:
        default_permissions = ()
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.description


class TransportCharge(Permanent):
    """A pipeline's cost that is passed on, or the closing out of an agreement's last balance."""

    changeable = ("reversed",)

    agreement = models.ForeignKey(TransportAgreement, models.PROTECT, related_name="charges")
    date = models.DateField()
    description = models.TextField()
    reference = models.CharField(max_length=64, blank=True, help_text="The pipeline's invoice.")
    closed_out = QuantityField(default=0, help_text="The part of the last balance that it ends.")
    posting = models.OneToOneField(
        Posting, models.PROTECT, null=True, related_name="transport_charge"
    )
    reversed = models.BooleanField(default=False)

    class Meta:
        default_permissions = ("add",)
        constraints = [
            models.UniqueConstraint(
                fields=["agreement", "reference"],
                condition=Q(reversed=False) & ~Q(reference=""),
                name="a_pipeline_cost_is_passed_on_once",
            )
        ]

    def __str__(self) -> str:
        return f"{self.date}: {self.description}"
