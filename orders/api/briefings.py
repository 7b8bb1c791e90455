"""What a crew is shown. Everything about a customer comes through `queries.briefings`."""

from typing import Any

from django.db.models import prefetch_related_objects
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from accounts.models import Meter
from billing.models import Payment
from common.api.errors import ErrorSerializer
from common.api.fields import Money, Record
from orders.models import GoAhead, Order, Photo
from orders.queries.briefings import briefing, briefings
from orders.queries.guard import go_ahead_covering
from orders.rules.orders import WITH_A_CREW
from orders.rules.work import fields_for


class MeterSerializer(Record):
    class Meta:
        model = Meter
        fields = ("number", "dials", "unit")


class PhotoSerializer(Record):
    class Meta:
        model = Photo
        fields = ("id", "caption", "content_type", "taken_at")


class BriefingSerializer(serializers.Serializer):
    """Empty for an order that is only on offer, or that is closed."""

    contact_name = serializers.CharField()
    contact_phone = serializers.CharField()
    instructions = serializers.CharField()
    meters = MeterSerializer(many=True)
    amount_to_collect = Money(allow_null=True)
    warnings = serializers.ListField(child=serializers.CharField())

    def get_attribute(self, instance: Order) -> Any:
        view, listed = self.context["view"], self.context.get("briefings", {})
        return listed.get(instance.pk) or briefing(instance, view.crew, view.now)


class GoAheadSerializer(Record):
    class Meta:
        model = GoAhead
        fields = ("id", "told", "granted_at", "expires_at")


class NoGoSerializer(ErrorSerializer):
    allowed_from = serializers.DateTimeField(
        required=False, help_text="Only if the hour is the only obstacle. Ask again then."
    )


class StateSerializer(Record):
    """All that a crew is told of an order that is no longer its own."""

    yours = serializers.SerializerMethodField()

    class Meta:
        model = Order
        fields: tuple[str, ...] = ("id", "status", "version", "yours")

    def get_yours(self, order: Order) -> bool:
        return bool(order.crew_id == self.context["view"].crew.pk)


class _CrewOrderList(serializers.ListSerializer):
    def to_representation(self, data: Any) -> list[Any]:
        """Reads what each order needs once for them all."""
        view, orders = self.context["view"], list(data)
        prefetch_related_objects(orders, "meter", "go_aheads")
        self.context["briefings"] = briefings(orders, view.crew, view.now)
        return super().to_representation(orders)


class CrewOrderSerializer(StateSerializer):
    meter = serializers.CharField(source="meter.number", allow_null=True)
    briefing = BriefingSerializer()
    asks_for = serializers.SerializerMethodField(help_text="The fields that completing it takes.")
    needs_go_ahead = serializers.BooleanField(help_text="The gas must stay on until one is given.")
    go_ahead = serializers.SerializerMethodField(help_text="The one that holds now, if any.")

    class Meta:
        model = Order
        list_serializer_class = _CrewOrderList
        fields = (
            *StateSerializer.Meta.fields,
            *("kind", "ground", "priority", "offered", "address", "meter", "scheduled_date"),
            *("window_start", "window_end", "not_before", "due_at", "briefing", "asks_for"),
            *("needs_go_ahead", "go_ahead"),
        )

    def get_asks_for(self, order: Order) -> list[str]:
        return list(fields_for(order.kind))

    @extend_schema_field(GoAheadSerializer(allow_null=True))
    def get_go_ahead(self, order: Order) -> dict[str, Any] | None:
        if not (order.needs_go_ahead and order.status in WITH_A_CREW and self.get_yours(order)):
            return None
        go_ahead = go_ahead_covering(order, self.context["view"].now)
        return GoAheadSerializer(go_ahead).data if go_ahead else None


class CrewOrdersSerializer(serializers.Serializer):
    results = CrewOrderSerializer(many=True)


class ChangesSerializer(serializers.Serializer):
    changed = CrewOrderSerializer(many=True)
    removed = serializers.ListField(child=serializers.IntegerField(), help_text="Forget these.")
    cursor = serializers.CharField(help_text="Send it next time.")


class NotAppliedSerializer(ErrorSerializer):
    current = StateSerializer(required=False)
    order = CrewOrderSerializer(required=False, help_text="If the crew may still see it.")
    report = serializers.IntegerField(
        required=False, help_text="The work is kept under this number, for a dispatcher."
    )


class ReceiptSerializer(Record):
    class Meta:
        model = Payment
        fields = ("id", "date", "amount", "reference", "method")


class FollowUpSerializer(Record):
    class Meta:
        model = Order
        fields = ("id", "kind", "priority")
