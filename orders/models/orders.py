from django.db import models
from django.db.models import F, Q
from django.utils import timezone

from accounts.models import Account, Meter, Premises
from billing.models import Posting
from common.db.choices import choices_of
from common.db.fields import MoneyField, QuantityField, RateField
from common.db.permanence import Permanent
from orders.models.applications import Application, StopRequest
from orders.models.crews import Crew
from orders.rules.orders import NOTICED, OPEN, Ground, Kind, Obstacle, Priority, Status
from orders.rules.work import CostKind, Work
from tariffs.models import Utility

_IS_OPEN = Q(status__in=sorted(status.value for status in OPEN))


class Order(models.Model):
    utility = models.ForeignKey(Utility, models.PROTECT, related_name="orders")
    kind = models.CharField(max_length=20, choices=choices_of(Kind))
    ground = models.CharField(max_length=20, choices=choices_of(Ground), blank=True)
    status = models.CharField(max_length=20, choices=choices_of(Status), db_index=True)
    priority = models.CharField(max_length=10, choices=choices_of(Priority))

    account = models.ForeignKey(Account, models.PROTECT, null=True, related_name="orders")
    premises = models.ForeignKey(Premises, models.PROTECT, null=True, related_name="orders")
    meter = models.ForeignKey(Meter, models.PROTECT, null=True, related_name="orders")
    application = models.ForeignKey(Application, models.PROTECT, null=True, related_name="orders")
    stop_request = models.ForeignKey(StopRequest, models.PROTECT, null=True, related_name="orders")
    waits_for = models.ForeignKey("self", models.PROTECT, null=True, related_name="followers")
    address = models.CharField(max_length=300)
    contact_name = models.CharField(max_length=200, blank=True)
    contact_phone = models.CharField(max_length=40, blank=True)
    instructions = models.TextField(blank=True)
    customer_asked = models.BooleanField(default=False)
    follows_payment = models.BooleanField(default=False, help_text="A payment raised it.")
    waiver = models.TextField(blank=True, help_text="Why its charges will not be made.")

    requested_at = models.DateTimeField("requested")
    not_before = models.DateTimeField(null=True)
    due_at = models.DateTimeField("deadline", null=True)
    scheduled_date = models.DateField(null=True)
    window_start = models.TimeField(null=True)
    window_end = models.TimeField(null=True)
    crew = models.ForeignKey(Crew, models.PROTECT, null=True, related_name="orders")
    offered = models.BooleanField(
        default=False, help_text="Any of the utility's crews may take it."
    )

    version = models.PositiveIntegerField(default=0, help_text="Goes up with every change.")
    office_version = models.PositiveIntegerField(default=0, help_text="The office's last change.")
    done_at = models.DateTimeField(null=True)
    stored_work = models.JSONField(null=True)

    class Meta:
        default_permissions = ("add", "change", "view")
        permissions = [
            ("dispatch_order", "Can schedule, assign and complete orders"),
            ("waive_charge", "Can waive an order's charges"),
        ]
        indexes = [models.Index(fields=["scheduled_date"], condition=_IS_OPEN, name="open_orders")]
        constraints = [
            models.CheckConstraint(
                condition=Q(window_start=None, window_end=None)
                | Q(window_end__gt=F("window_start")),
                name="window_ends_after_start",
            ),
            models.UniqueConstraint(
                fields=["account", "kind", "ground"],
                condition=_IS_OPEN
                & Q(kind__in=[k.value for k in (Kind.TURN_OFF, Kind.DISCONNECT, Kind.RECONNECT)]),
                name="one_open_valve_order",
            ),
        ]

    def __str__(self) -> str:
        return f"Order {self.pk}, {self.get_kind_display().lower()}"

    @property
    def is_open(self) -> bool:
        return self.status in OPEN

    @property
    def needs_go_ahead(self) -> bool:
        return self.ground in NOTICED

    @property
    def is_for_safety(self) -> bool:
        return self.kind == Kind.LEAK or self.ground == Ground.SAFETY

    @property
    def work(self) -> Work | None:
        return Work.model_validate(self.stored_work) if self.stored_work else None


class OrderEvent(Permanent):
    order = models.ForeignKey(Order, models.PROTECT, related_name="events")
    status = models.CharField(max_length=20, choices=choices_of(Status))
    crew = models.ForeignKey(Crew, models.PROTECT, null=True, related_name="+")
    obstacle = models.CharField(max_length=24, choices=choices_of(Obstacle), blank=True)
    summary = models.TextField()
    actor = models.CharField(max_length=150)
    happened_at = models.DateTimeField()
    recorded_at = models.DateTimeField(default=timezone.now)

    class Meta:
        default_permissions = ()
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.summary


class CostItem(Permanent):
    """Time or materials. A wrong one is struck out, never edited."""

    changeable = ("struck_out",)

    order = models.ForeignKey(Order, models.PROTECT, related_name="costs")
    kind = models.CharField(max_length=10, choices=choices_of(CostKind))
    description = models.CharField(max_length=200)
    quantity = QuantityField()
    unit_cost = RateField()
    amount = MoneyField()
    struck_out = models.BooleanField(default=False)

    class Meta:
        default_permissions = ()
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.description


class OrderCharge(models.Model):
    """One of the book's fees as it fell on an order: charged, or why not."""

    order = models.ForeignKey(Order, models.PROTECT, related_name="charges")
    code = models.CharField(max_length=48)
    posting = models.OneToOneField(Posting, models.PROTECT, null=True, related_name="order_charge")
    excused = models.TextField(blank=True)

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["order", "code"], name="one_charge_a_fee")]

    def __str__(self) -> str:
        return self.code


class Photo(Permanent):
    order = models.ForeignKey(Order, models.PROTECT, related_name="photos")
    file = models.FileField(upload_to="photos")
    content_type = models.CharField(max_length=20)
    digest = models.CharField(max_length=64)
    caption = models.CharField(max_length=200, blank=True)
    taken_at = models.DateTimeField()
    taken_by = models.CharField(max_length=150)

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["order", "digest"], name="one_photo")]

    def __str__(self) -> str:
        return self.caption or f"Photo {self.pk}"


class FieldReport(Permanent):
    """Work that was done but could not be applied to its order. A dispatcher settles it."""

    changeable = ("settled_at", "resolution")

    order = models.ForeignKey(Order, models.PROTECT, related_name="reports")
    crew = models.ForeignKey(Crew, models.PROTECT, related_name="reports")
    actor = models.CharField(max_length=150)
    received_at = models.DateTimeField("received")
    stored_work = models.JSONField()
    reasons = models.JSONField()
    is_conflict = models.BooleanField(help_text="The office had changed the order.")
    settled_at = models.DateTimeField("settled", null=True)
    resolution = models.TextField(blank=True)

    class Meta:
        default_permissions = ("view",)

    def __str__(self) -> str:
        return f"Report {self.pk} on order {self.order_id}"

    @property
    def work(self) -> Work:
        return Work.model_validate(self.stored_work)
