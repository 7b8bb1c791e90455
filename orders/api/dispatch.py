"""Orders as the office sees them."""

from collections.abc import Callable
from datetime import date, time
from http import HTTPStatus
from typing import Any

from django.http import HttpResponse
from django_filters import rest_framework as filters
from rest_framework import serializers

from accounts.api.lookups import account_numbered, meter_numbered
from common.api.errors import ErrorSerializer
from common.api.fields import Body, Choice, Clock, Day, Flag, Money, Record, Text
from common.api.views import Listing, Single, Write
from common.refusals import Refusal
from orders.api.base import OfficeEndpoint
from orders.api.briefings import PhotoSerializer
from orders.models import Crew, Order, OrderCharge, OrderEvent
from orders.operations.dispatch import cancel_order, schedule_order
from orders.operations.raising import raise_order
from orders.rules.orders import HAS_OWN_OPERATION, Conflict, Kind, Priority
from tariffs.queries import Utilities

_ORDERS = Order.objects.select_related("utility", "account", "meter", "crew")


class OrderSerializer(Record):
    utility = serializers.CharField(source="utility.code")
    account = serializers.CharField(source="account.number", allow_null=True)
    meter = serializers.CharField(source="meter.number", allow_null=True)
    crew = serializers.CharField(source="crew.name", allow_null=True)

    class Meta:
        model = Order
        fields: tuple[str, ...] = (
            *("id", "version", "kind", "ground", "status", "priority", "utility", "account"),
            *("meter", "application", "waits_for", "address", "contact_name", "contact_phone"),
            *("instructions", "requested_at", "not_before", "due_at", "scheduled_date"),
            *("window_start", "window_end", "crew", "offered", "done_at"),
        )


class EventSerializer(Record):
    class Meta:
        model = OrderEvent
        fields = ("happened_at", "recorded_at", "actor", "status", "summary")


class ChargeSerializer(Record):
    amount = Money(source="posting.amount", allow_null=True)

    class Meta:
        model = OrderCharge
        fields = ("code", "amount", "excused")


class WholeOrderSerializer(OrderSerializer):
    events = EventSerializer(many=True)
    charges = ChargeSerializer(many=True)
    photos = PhotoSerializer(many=True)

    class Meta:
        model = Order
        fields = (*OrderSerializer.Meta.fields, "events", "charges", "photos")


class ConflictSerializer(ErrorSerializer):
    current = OrderSerializer()


class NewOrderSerializer(Body):
    kind = Choice([kind for kind in Kind if kind not in HAS_OWN_OPERATION])
    account = Text(64, default="")
    utility = Text(48, default="", help_text="With an address, for work that needs no account.")
    address = Text(300, required=False)
    meter = Text(64, default="", help_text="If the account has several.")
    priority = Choice(Priority, required=False)
    instructions = Text(2000, required=False, allow_blank=True)
    customer_asked = Flag(required=False, help_text="This can decide whether a fee is charged.")
    contact_name = Text(required=False)
    contact_phone = Text(40, required=False)


class WindowSerializer(Body):
    start = Clock()
    end = Clock()


class AppointmentSerializer(Body):
    date = Day()
    window = WindowSerializer(required=False)
    crew = Text(64, default="", help_text="The name of the crew to assign it to.")
    offer = Flag(default=False, help_text="With no crew: let any crew claim it.")


class CancellationSerializer(Body):
    reason = Text(1000)


class _Filters(filters.FilterSet):  # type: ignore[misc]
    account = filters.CharFilter("account__number")
    utility = filters.CharFilter("utility__code")
    crew = filters.CharFilter("crew__name")

    class Meta:
        model = Order
        fields = ("kind", "status", "priority", "scheduled_date", "offered")


class Orders(OfficeEndpoint, Listing, Write):
    """List orders."""

    write_permission = "orders.add_order"
    queryset = _ORDERS
    serializer_class = OrderSerializer
    filterset_class = _Filters
    takes = NewOrderSerializer
    answers = {HTTPStatus.CREATED: OrderSerializer}

    def perform(self, account: str, utility: str, meter: str, **details: Any) -> HttpResponse:
        """Raise an order.

        A turn-on comes from an application, and a turn-off from a request to stop.
        """
        order = raise_order(
            account=account_numbered(account) if account else None,
            utility=Utilities().named(utility) if utility else None,
            meter=meter_numbered(meter) if meter else None,
            **details,
            actor=self.actor,
            now=self.now,
        )
        return self.answer(order, HTTPStatus.CREATED)


class OneOrder(OfficeEndpoint, Single):
    """Get an order, with its history, charges and photos."""

    queryset = _ORDERS.prefetch_related("charges__posting")
    serializer_class = WholeOrderSerializer


class _Change(OfficeEndpoint, Write):
    queryset = _ORDERS
    answers = {HTTPStatus.OK: OrderSerializer, HTTPStatus.CONFLICT: ConflictSerializer}

    def change(self, operation: Callable[..., Order], **details: Any) -> HttpResponse:
        try:
            order = operation(self.get_object(), **details, actor=self.actor, now=self.now)
        except Conflict as conflict:
            body = {"code": "conflict", "reasons": conflict.reasons, "problems": {}}
            return self.answer({**body, "current": self.get_object()}, HTTPStatus.CONFLICT)
        return self.answer(order)


class ScheduleOrder(_Change):
    write_permission = "orders.dispatch_order"
    takes = AppointmentSerializer

    def perform(
        self, date: date, crew: str, offer: bool, window: dict[str, time] | None = None
    ) -> HttpResponse:
        """Give an order a day, and assign it to a crew or offer it to all."""
        named = Crew.objects.filter(name=crew).first() if crew else None
        if crew and named is None:
            raise Refusal(f"Unknown crew {crew}.")
        hours = window and (window["start"], window["end"])
        return self.change(schedule_order, day=date, crew=named, window=hours, offer=offer)


class CancelOrder(_Change):
    write_permission = "orders.change_order"
    takes = CancellationSerializer

    def perform(self, reason: str) -> HttpResponse:
        """Cancel an order, and any that were waiting for it."""
        return self.change(cancel_order, reason=reason)
