from django.db import models
from django.db.models import Q

from accounts.models import Account
from common.db.choices import choices_of
from common.db.expressions import ends_after_start
from common.db.fields import QuantityField, RateField
from common.db.permanence import Permanent
from common.units import Unit
from supply.models.suppliers import Supplier
from supply.rules.transportation.agreements import Service, Side
from tariffs.models import Utility


class TransportAgreement(models.Model):
    """Its rates, its UFG and its choice of balancing are on the account's schedule spans."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="transport_agreements")
    service = models.CharField(max_length=16, choices=choices_of(Service))
    unit = models.CharField(max_length=8, choices=choices_of(Unit))
    capacity = QuantityField(null=True, help_text="Reserved for each day of firm service.")
    delivery_point = models.CharField(max_length=200)
    supplier = models.ForeignKey(Supplier, models.PROTECT, null=True, related_name="+")
    qualified_by = models.TextField(help_text="The use on which it was found eligible.")

    start_date = models.DateField("from")
    term_start = models.DateField(help_text="Earlier, if an earlier system served it at first.")
    opening = QuantityField(default=0, help_text="Gas carried in from that system.")
    terms_before = models.JSONField(help_text="The account's, for if this is cancelled.")
    term_months = models.PositiveIntegerField()
    renewal_months = models.PositiveIntegerField()
    notice_days = models.PositiveIntegerField()
    notice_date = models.DateField(null=True)
    notice_by = models.CharField(max_length=8, choices=choices_of(Side), blank=True)
    end_date = models.DateField("ends", null=True)
    stopped_on = models.DateField(null=True, help_text="The account's stop, if that ended it.")
    end_before_stop = models.DateField(null=True)

    settled_until = models.DateField()
    monthly_required_by = models.DateField(
        null=True, help_text="The month whose excess made monthly balancing a required service."
    )

    class Meta:
        verbose_name = "transportation agreement"
        default_permissions = ("add", "change", "view")
        constraints = [
            ends_after_start("transport_agreement_dates"),
            models.UniqueConstraint(
                fields=["account"], condition=Q(end_date=None), name="one_open_transport_agreement"
            ),
            models.CheckConstraint(
                condition=Q(service=Service.FIRM.value, capacity__isnull=False)
                | Q(service=Service.INTERRUPTIBLE.value, capacity=None),
                name="only_firm_service_has_capacity",
            ),
        ]

    def __str__(self) -> str:
        return f"Transportation for {self.account}"

    @property
    def utility(self) -> Utility:
        return self.account.utility

    @property
    def unit_label(self) -> str:
        return Unit(self.unit).label


class CustomerGroup(models.Model):
    """Customers who buy from one pool, and are balanced together."""

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="customer_groups")
    name = models.CharField(max_length=100)

    class Meta:
        default_permissions = ("add", "change", "view")
        constraints = [
            models.UniqueConstraint(fields=["utility", "name"], name="one_customer_group_a_name")
        ]

    def __str__(self) -> str:
        return self.name


class GroupMember(models.Model):
    """Both dates are firsts of months."""

    group = models.ForeignKey(CustomerGroup, models.PROTECT, related_name="members")
    agreement = models.ForeignKey(TransportAgreement, models.PROTECT, related_name="memberships")
    start_date = models.DateField()
    end_date = models.DateField(null=True)

    class Meta:
        default_permissions = ()
        constraints = [
            ends_after_start("group_member_dates"),
            models.UniqueConstraint(
                fields=["agreement"], condition=Q(end_date=None), name="in_one_customer_group"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.agreement.account}, in {self.group}"


class FlexedRate(Permanent):
    """Why a rate on the account's spans differs from the filed one."""

    agreement = models.ForeignKey(TransportAgreement, models.PROTECT, related_name="flexed_rates")
    code = models.CharField(max_length=56)
    start_date = models.DateField()
    rate = RateField()
    filed_rate = RateField()
    variable_cost = RateField(null=True)
    unavoidable_cost = RateField(null=True)
    reason = models.TextField()
    actor = models.CharField(max_length=150)

    class Meta:
        default_permissions = ("add",)

    def __str__(self) -> str:
        return f"{self.code} from {self.start_date}"


class TransportInterruption(models.Model):
    agreement = models.ForeignKey(TransportAgreement, models.PROTECT, related_name="interruptions")
    start_date = models.DateField()
    end_date = models.DateField(null=True, help_text="The first day of service again.")
    reason = models.TextField()
    told = models.CharField(max_length=200, blank=True, help_text="The attempt at verbal notice.")

    class Meta:
        default_permissions = ()
        constraints = [
            ends_after_start("transport_interruption_dates"),
            models.UniqueConstraint(
                fields=["agreement"], condition=Q(end_date=None), name="one_transport_interruption"
            ),
        ]

    def __str__(self) -> str:
        return f"Interruption from {self.start_date}"
