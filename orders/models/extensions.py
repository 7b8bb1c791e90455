"""Extensions of mains: who pays for each, and what becomes of the money."""

from datetime import date
from decimal import Decimal

from django.db import models
from django.db.models import F, Q
from django.utils import timezone

from accounts.models import Account, Premises
from billing.models import Posting
from common.db.choices import choices_of
from common.db.fields import MoneyField, QuantityField, RateField
from common.db.permanence import Permanent
from common.money import NO_MONEY, format_money
from orders.models.orders import Order
from orders.rules.extensions import Move, Pricing, Role, Stage, monthly_cost
from tariffs.book.extensions import MainExtensions, main_terms_on
from tariffs.models import Utility


class MainExtension(models.Model):
    utility = models.ForeignKey(Utility, models.PROTECT, related_name="main_extensions")
    reference = models.CharField(max_length=64, blank=True, help_text="From an earlier system.")
    place = models.CharField(max_length=300)
    stage = models.CharField(max_length=12, choices=choices_of(Stage))
    requested_date = models.DateField("requested")
    estimate_due_date = models.DateField(null=True)

    estimate_date = models.DateField(null=True)
    feet = QuantityField(null=True)
    cost = MoneyField(null=True)
    annual_rate = RateField(null=True, help_text="The embedded cost of service, as a fraction.")

    terms_date = models.DateField(help_text="The book's terms of this day govern it.")
    special_terms = models.TextField(blank=True)
    refundable = models.BooleanField(default=True, help_text="Only special terms say otherwise.")
    agreed_date = models.DateField("agreed", null=True)
    refund_until = models.DateField(null=True, help_text="The last day on which a tap refunds.")
    earlier_taps = models.PositiveIntegerField(default=0, help_text="In an earlier system.")

    order = models.OneToOneField(Order, models.PROTECT, null=True, related_name="main_extension")
    completed_date = models.DateField(null=True)
    in_rates_date = models.DateField(null=True)

    class Meta:
        default_permissions = ("add", "change", "view")
        constraints = [
            models.UniqueConstraint(
                fields=["utility", "reference"],
                condition=~Q(reference=""),
                name="one_extension_a_reference",
            )
        ]

    def __str__(self) -> str:
        return f"Main extension {self.reference or self.pk}, {self.place}"

    @property
    def terms(self) -> MainExtensions:
        return main_terms_on(self.utility.book.main_extensions, self.terms_date)

    @property
    def pricing(self) -> Pricing:
        return Pricing(self.feet, self.cost, self.terms.free_feet)

    @property
    def applicants(self) -> models.QuerySet["Participant"]:
        return self.participants.filter(role=Role.APPLICANT)

    @property
    def customers(self) -> int:
        """How many had free footage at the start."""
        return sum(each.customers for each in self.applicants)

    def is_estimate_late(self, today: date) -> bool:
        due = self.estimate_due_date
        return self.stage == Stage.REQUESTED and due is not None and due < today


class Participant(models.Model):
    """Somebody on the main: an applicant, one who refused to join, or a later tap."""

    extension = models.ForeignKey(MainExtension, models.PROTECT, related_name="participants")
    role = models.CharField(max_length=12, choices=choices_of(Role))
    name = models.CharField(max_length=200)
    address = models.CharField("service address", max_length=300)
    mailing_address = models.CharField(max_length=300, blank=True)
    premises = models.ForeignKey(Premises, models.PROTECT, null=True, related_name="on_mains")
    customers = models.PositiveIntegerField(default=1, help_text="Each has free footage.")
    is_end_user = models.BooleanField(default=True)
    in_rider_forecast = models.BooleanField(default=False)

    pays_monthly = models.BooleanField(default=False)
    share = MoneyField(default=NO_MONEY, help_text="Of the cost, net of the free footage.")
    standing = MoneyField(default=NO_MONEY, help_text="What later taps have left of the share.")
    share_settled = models.BooleanField(default=False, help_text="A refuser's: asked or waived.")
    account = models.OneToOneField(
        Account, models.PROTECT, null=True, related_name="depositor", help_text="For the deposit."
    )

    signed_by = models.CharField("owner who signed", max_length=200, blank=True)
    signed_date = models.DateField(null=True)
    meter_location = models.CharField(max_length=300, blank=True)
    connected_date = models.DateField(null=True)
    turn = models.PositiveIntegerField(default=0, help_text="1 for the first tap to be counted.")

    class Meta:
        default_permissions = ()
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["extension", "premises"], name="once_on_a_main"),
            models.CheckConstraint(
                condition=Q(standing__gte=0, standing__lte=F("share")), name="standing_within_share"
            ),
            models.CheckConstraint(
                condition=Q(pays_monthly=False) | Q(is_end_user=True), name="monthly_for_end_users"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.name}, {self.address}"

    @property
    def monthly_payment(self) -> Decimal:
        """After the credits for later taps."""
        rate = self.extension.annual_rate
        return monthly_cost(self.standing, rate) if self.pays_monthly else NO_MONEY

    @property
    def series(self) -> str:
        return f"main-extension:{self.pk}"


class DepositMovement(Permanent):
    """A line of the register.

    A negative forfeit gives back what a late-reported tap is owed. A negative refund takes back
    that of a tap which was struck out.
    """

    participant = models.ForeignKey(Participant, models.PROTECT, related_name="movements")
    kind = models.CharField(max_length=10, choices=choices_of(Move))
    date = models.DateField()
    amount = MoneyField()
    posting = models.ForeignKey(Posting, models.PROTECT, related_name="+")
    tap = models.ForeignKey(Participant, models.PROTECT, null=True, related_name="refunds_earned")

    class Meta:
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(
                fields=["participant", "tap"], condition=Q(amount__gt=0), name="one_refund_a_tap"
            ),
            models.UniqueConstraint(
                fields=["participant"],
                condition=Q(kind=Move.DEPOSIT.value),
                name="one_deposit_a_participant",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} of {format_money(self.amount)}"


class MonthlyCredit(Permanent):
    """What a tap took off the cost on which a monthly payment is worked out."""

    participant = models.ForeignKey(Participant, models.PROTECT, related_name="+")
    tap = models.ForeignKey(Participant, models.PROTECT, related_name="credits_earned")
    amount = MoneyField()

    class Meta:
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(fields=["participant", "tap"], name="one_credit_a_tap")
        ]

    def __str__(self) -> str:
        return f"Credit of {format_money(self.amount)}"


class FeasibilityStudy(Permanent):
    """The embedded cost of service: each part a yearly fraction of the net cost."""

    extension = models.ForeignKey(MainExtension, models.PROTECT, related_name="studies")
    date = models.DateField()
    prepared_by = models.CharField(max_length=150)
    operation = RateField("operation and maintenance")
    taxes = RateField()
    depreciation = RateField()
    rate_of_return = RateField("return on rate base")
    basis = models.TextField(blank=True)

    class Meta:
        default_permissions = ()
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Feasibility study of {self.date}"

    @property
    def parts(self) -> dict[str, Decimal]:
        return {
            "Operation and maintenance": self.operation,
            "Taxes": self.taxes,
            "Depreciation": self.depreciation,
            "Return on rate base": self.rate_of_return,
        }


class ExtensionEvent(Permanent):
    extension = models.ForeignKey(MainExtension, models.PROTECT, related_name="events")
    date = models.DateField()
    summary = models.TextField()
    actor = models.CharField(max_length=150)
    recorded_at = models.DateTimeField(default=timezone.now)

    class Meta:
        default_permissions = ()
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.summary
