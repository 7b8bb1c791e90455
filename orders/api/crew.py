"""A crew's orders."""

from collections.abc import Sequence
from http import HTTPStatus
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.views import Single, Write
from common.refusals import Refusal
from orders.api import briefings, reports
from orders.api.base import CrewEndpoint
from orders.documents.crews import NoGo, about_move, about_report, withholding_reasons
from orders.models import FieldReport, Order
from orders.operations import field
from orders.operations.go_aheads import give_go_ahead
from orders.queries import crews
from orders.rules.orders import Conflict, Told
from orders.rules.work import Work


class CrewOrders(CrewEndpoint):
    """List today's orders, most urgent first.

    These are the crew's own, with any left from earlier days, and those on offer to it.
    """

    serializer_class = briefings.CrewOrdersSerializer

    def get(self, request: Request) -> Response:
        today = self.crew.utility.calendar.day_of(self.now)
        orders = crews.by_urgency(crews.work_in_hand(self.crew, today), self.now)
        return Response(self.get_serializer({"results": orders}).data)


class CrewChanges(CrewEndpoint):
    """List what has changed since a cursor.

    With no cursor, this is all of the crew's work in hand, later days included.
    """

    serializer_class = briefings.ChangesSerializer

    @extend_schema(parameters=[OpenApiParameter("cursor", description="From the last answer.")])
    def get(self, request: Request) -> Response:
        try:
            changes = crews.changes_since(self.crew, request.query_params.get("cursor"))
        except Refusal as refusal:
            raise ValidationError({"cursor": list(refusal.reasons)}) from None
        return Response(self.get_serializer(changes).data)


class CrewOrder(CrewEndpoint, Single):
    """Get one of the crew's orders."""

    serializer_class = briefings.CrewOrderSerializer

    def get_queryset(self) -> QuerySet[Order]:
        return crews.visible_to(self.crew)


class _OrderWrite(CrewEndpoint, Write):
    answers = {
        HTTPStatus.OK: briefings.CrewOrderSerializer,
        HTTPStatus.CONFLICT: briefings.NotAppliedSerializer,
    }

    def get_queryset(self) -> QuerySet[Order]:
        return crews.ever_held_by(self.crew)

    def not_applied(
        self, reasons: Sequence[str], *, is_conflict: bool = True, **more: int
    ) -> HttpResponse:
        order = Order.objects.get(pk=self.kwargs["id"])
        is_visible = crews.visible_to(self.crew).filter(pk=order.pk).exists()
        body = {
            "code": "conflict" if is_conflict else "refused",
            "reasons": reasons
            if is_visible
            else ["The order is not this crew's, or is no longer."],
            "problems": {},
            "current": order,
            **({"order": order} if is_visible else {}),
            **more,
        }
        status = HTTPStatus.CONFLICT if is_conflict else HTTPStatus.UNPROCESSABLE_ENTITY
        return self.answer(body, status)


class Claim(_OrderWrite):
    takes = reports.ClaimSerializer

    def get_queryset(self) -> QuerySet[Order]:
        # Not only those on offer: a crew that was beaten to one must hear so.
        return self.crew.utility.orders.all()

    def perform(self, **unchecked: object) -> HttpResponse:
        """Take an order that is on offer.

        Of two crews that reach for it, the second gets a 409.
        """
        order = self.get_object()
        try:
            with withholding_reasons(order, self.now):
                order = field.claim_order(order, self.crew, actor=self.actor, now=self.now)
        except Conflict as conflict:
            return self.not_applied(conflict.reasons)
        return self.answer(order)


class Move(_OrderWrite):
    takes = reports.MoveSerializer

    def perform(self, **move: Any) -> HttpResponse:
        """Mark an order en route, on site, or as one that could not be completed."""
        order = self.get_object()
        try:
            order = field.move_order(order, self.crew, **move, actor=self.actor, now=self.now)
        except Conflict as conflict:
            return self.not_applied(conflict.reasons)
        except Refusal as refusal:
            raise about_move(order, move["status"], move["done_at"], refusal) from None
        return self.answer(order)


class AskForGoAhead(_OrderWrite):
    takes = reports.GoAheadRequestSerializer
    answers = {
        HTTPStatus.CREATED: briefings.GoAheadSerializer,
        HTTPStatus.CONFLICT: briefings.NotAppliedSerializer,
        HTTPStatus.UNPROCESSABLE_ENTITY: briefings.NoGoSerializer,
    }

    def perform(self, told: Told, **unchecked: object) -> HttpResponse:
        """Ask at the meter for the go-ahead to shut the gas off.

        On any answer but a 201, or once `expires_at` has passed, the gas must stay on. Ask afresh
        with a new key: this request must never be queued or replayed later.
        """
        order = self.get_object()
        if not order.needs_go_ahead:
            raise Refusal(f"Order {order.pk} needs no go-ahead.")
        try:
            with withholding_reasons(order, self.now):
                given = give_go_ahead(order, self.crew, told, actor=self.actor, now=self.now)
        except Conflict as conflict:
            return self.not_applied(conflict.reasons)
        except NoGo as no:
            body = {"code": "refused", "reasons": no.reasons, "problems": {}}
            later = {"allowed_from": no.allowed_from} if no.allowed_from else {}
            return self.answer({**body, **later}, HTTPStatus.UNPROCESSABLE_ENTITY)
        return self.answer(given, HTTPStatus.CREATED)


class Complete(_OrderWrite):
    takes = reports.WorkSerializer
    answers = {
        **_OrderWrite.answers,
        HTTPStatus.UNPROCESSABLE_ENTITY: briefings.NotAppliedSerializer,
    }

    def perform(self, version: int, **work: Any) -> HttpResponse:
        """Complete an order.

        Work that cannot be applied gets a 409 or a 422 with a `report`: it is kept for a
        dispatcher, and need not be sent again.
        """
        order = self.get_object()
        result = field.report_work(
            order, self.crew, Work(**work), version=version, actor=self.actor, now=self.now
        )
        if isinstance(result, FieldReport):
            reasons, is_conflict = about_report(result), result.is_conflict
            return self.not_applied(reasons, is_conflict=is_conflict, report=result.pk)
        return self.answer(result)


class DoorPayment(_OrderWrite):
    takes = reports.DoorPaymentSerializer
    answers = {HTTPStatus.CREATED: briefings.ReceiptSerializer}

    def perform(self, version: int | None = None, **payment: Any) -> HttpResponse:
        """Take a payment at the door.

        It is posted even if the order has been cancelled or given to another crew.
        """
        order = self.get_object()
        taken = field.take_payment_at_the_door(order, **payment, actor=self.actor, now=self.now)
        return self.answer(taken, HTTPStatus.CREATED)
