"""Starting and stopping service."""

from http import HTTPStatus
from typing import Any

from django.http import HttpResponse
from django_filters import rest_framework as filters
from rest_framework import serializers

from accounts.api.lookups import account_numbered
from accounts.models import Cycle
from common.api.fields import Body, Choice, Day, Flag, Record, Text
from common.api.views import Listing, Single, Write
from common.refusals import Refusal
from orders.api.base import OfficeEndpoint
from orders.api.dispatch import OrderSerializer
from orders.models import Application
from orders.operations.applications import apply_for_service
from orders.operations.stops import request_stop
from tariffs.book import CustomerClass
from tariffs.models import Utility
from tariffs.queries import Utilities


class ApplicationSerializer(Record):
    utility = serializers.CharField(source="utility.code")
    account = serializers.CharField(
        source="account.number", allow_null=True, help_text="Opened when the gas is turned on."
    )
    reasons = serializers.ListField(child=serializers.CharField(), help_text="Why it is refused.")

    class Meta:
        model = Application
        fields = (
            *("id", "utility", "status", "reasons", "received_at", "wanted_date", "name"),
            *("address", "customer_class", "schedule", "orders", "account"),
        )


class NewApplicationSerializer(Body):
    utility = Text(48)
    wanted_date = Day()
    customer_of = Text(64, default="", help_text="An account that the applicant has, or had.")
    name = Text(required=False, help_text="For a new customer.")
    email = Text(254, required=False, allow_blank=True)
    phone = Text(40, required=False, allow_blank=True)
    mailing_address = Text(300, required=False, allow_blank=True)
    premises_of = Text(64, default="", help_text="An account that is, or was, at the premises.")
    address = Text(300, default="", help_text="For new premises.")
    county = Text(64, required=False, allow_blank=True)
    customer_class = Choice(CustomerClass)
    schedule = Text(48, required=False, help_text="If left out, the last occupant's.")
    inputs = serializers.DictField(child=Text(), required=False, help_text="The schedule's.")
    cycle = Text(64, default="")
    needs_line = Flag(required=False)
    temporary = Flag(required=False)
    is_owner = Flag(required=False)

    def validate_inputs(self, inputs: dict[str, str]) -> dict[str, str]:
        if not all(name.isidentifier() for name in inputs):
            raise serializers.ValidationError("Name each input as the tariff book does.")
        return inputs


class StopRequestSerializer(Body):
    account = Text(64)
    wanted_date = Day()
    forwarding_address = Text(300, required=False, help_text="For the final bill.")
    instructions = Text(2000, required=False, allow_blank=True)


class _Filters(filters.FilterSet):  # type: ignore[misc]
    utility = filters.CharFilter("utility__code")

    class Meta:
        model = Application
        fields = ("status",)


class _ApplicationEndpoint(OfficeEndpoint):
    read_permission = "orders.view_application"
    write_permission = "orders.add_application"
    queryset = Application.objects.select_related("utility", "account").prefetch_related("orders")
    serializer_class = ApplicationSerializer


class Applications(_ApplicationEndpoint, Listing, Write):
    """List applications for service."""

    filterset_class = _Filters
    takes = NewApplicationSerializer
    answers = {HTTPStatus.CREATED: ApplicationSerializer}

    def perform(
        self, utility: str, customer_of: str, premises_of: str, cycle: str, **details: Any
    ) -> HttpResponse:
        """Apply for service.

        See the answer's `status`. One that is accepted has its `orders`; one that is refused, as
        for an old debt, is kept with its `reasons`.
        """
        company = Utilities().named(utility)
        application = Application(
            utility=company,
            customer=account_numbered(customer_of).customer if customer_of else None,
            premises=account_numbered(premises_of).premises if premises_of else None,
            cycle=_cycle(company, cycle),
            **details,
        )
        decided = apply_for_service(application, actor=self.actor, now=self.now)
        return self.answer(decided, HTTPStatus.CREATED)


class OneApplication(_ApplicationEndpoint, Single):
    """Get an application."""


class StopRequests(OfficeEndpoint, Write):
    write_permission = "accounts.change_account"
    takes = StopRequestSerializer
    answers = {HTTPStatus.CREATED: OrderSerializer}

    def perform(self, account: str, **details: Any) -> HttpResponse:
        """Ask to stop service.

        The answer is a turn-off; or a transfer, where the landlord takes the service over.
        """
        order = request_stop(account_numbered(account), **details, actor=self.actor, now=self.now)
        return self.answer(order, HTTPStatus.CREATED)


def _cycle(utility: Utility, code: str) -> Cycle | None:
    cycle = utility.cycles.filter(code=code).first() if code else None
    if code and cycle is None:
        raise Refusal(f"{utility} has no cycle {code}.")
    return cycle
