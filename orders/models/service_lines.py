from django.db import models
from django.db.models import Q
from django.utils import timezone

from accounts.models import Account, Customer, Premises
from billing.models import Posting
from common.db.choices import choices_of
from common.db.fields import MoneyField
from common.db.permanence import Permanent
from common.money import NO_MONEY
from orders.models.applications import Application
from orders.models.orders import Order
from orders.rules.service_lines import UNDER_WAY, Stage, WorkKind
from tariffs.models import Utility


class WorkAgreement(models.Model):
    """A service line, an excess flow valve or special service, from its request to its payment."""

    SERIES = "service-line:"

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="work_agreements")
    kind = models.CharField(max_length=20, choices=choices_of(WorkKind))
    stage = models.CharField(max_length=10, choices=choices_of(Stage))
    requested_date = models.DateField("requested")
    description = models.TextField(blank=True)
    address = models.CharField("place of the work", max_length=300)
    premises = models.ForeignKey(
        Premises, models.PROTECT, null=True, related_name="work_agreements"
    )
    application = models.ForeignKey(
        Application, models.PROTECT, null=True, related_name="work_agreements"
    )

    name = models.CharField("applicant", max_length=200)
    mailing_address = models.CharField(max_length=300, blank=True)
    email = models.EmailField("e-mail", blank=True)
    phone = models.CharField(max_length=40, blank=True)
    customer = models.ForeignKey(Customer, models.PROTECT, null=True, related_name="+")
    gas_account = models.ForeignKey(Account, models.PROTECT, null=True, related_name="+")
    invoice_account = models.ForeignKey(
        Account,
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="Keeps what is not a gas debt away from the gas account.",
    )

    estimated_date = models.DateField(null=True)
    estimate = MoneyField(null=True)
    standard_cost = MoneyField(default=NO_MONEY, help_text="Of building in the usual way.")
    deposit = MoneyField(default=NO_MONEY, help_text="To be paid before the work.")
    months = models.PositiveSmallIntegerField(default=0, help_text="None for a lump sum.")
    franchise = models.TextField(blank=True, help_text="What puts the cost on the company.")
    is_required_by_authority = models.BooleanField(default=False)
    findings = models.JSONField(default=list, help_text="Why the company need not do the work.")
    decision = models.TextField(blank=True, help_text="Why it does so all the same.")

    signed_date = models.DateField(null=True)
    signed_by = models.CharField(max_length=200, blank=True)
    order = models.OneToOneField(Order, models.PROTECT, null=True, related_name="work_agreement")
    completed_date = models.DateField(null=True)
    price = MoneyField(null=True, help_text="What is charged for the finished work, before tax.")
    charged_date = models.DateField(null=True)
    gas_bill_date = models.DateField(null=True, help_text="When an unpaid valve goes on the bill.")
    sold_date = models.DateField(null=True)
    is_brought_forward = models.BooleanField(default=False)
    postings = models.ManyToManyField(Posting, related_name="work_agreements")

    class Meta:
        default_permissions = ("add", "change", "view")
        constraints = [
            models.UniqueConstraint(
                fields=["premises", "kind"],
                condition=Q(stage__in=[stage.value for stage in UNDER_WAY]),
                name="one_work_agreement_under_way",
            ),
            models.UniqueConstraint(
                fields=["gas_account", "signed_date"],
                condition=Q(is_brought_forward=True),
                name="one_line_brought_forward",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.pk}"

    @property
    def series(self) -> str:
        """Of its monthly payments."""
        return f"{self.SERIES}{self.pk}"


class WorkEvent(Permanent):
    agreement = models.ForeignKey(WorkAgreement, models.PROTECT, related_name="events")
    date = models.DateField()
    summary = models.TextField()
    actor = models.CharField(max_length=150)
    recorded_at = models.DateTimeField(default=timezone.now)

    class Meta:
        default_permissions = ()
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.summary
