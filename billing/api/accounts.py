"""Accounts are shown from here because they come with their balances."""

from typing import Any

from django.db.models import Prefetch, QuerySet
from django_filters import rest_framework as filters
from rest_framework import serializers

from accounts.models import Account, Installation, ScheduleSpan
from accounts.search.queries import search_accounts
from billing.queries.balances import balance_from, with_balances
from common.api.fields import Money, Number, Record
from common.api.views import Endpoint, Listing, Single


class BalanceSerializer(serializers.Serializer):
    total = Money(help_text="All that is owed. Negative for a credit.")
    receivable = Money(help_text="Billed and unpaid, with fees that the next bill will show.")
    deferred = Money(help_text="Left for later bills by a budget plan or by instalments.")

    def get_attribute(self, instance: Any) -> Any:
        return balance_from(instance)


class InstallationSerializer(Record):
    meter = serializers.CharField(source="meter.number")
    dials = serializers.IntegerField(source="meter.dials")
    unit = serializers.CharField(source="meter.unit")
    multiplier = Number(source="meter.multiplier")

    class Meta:
        model = Installation
        fields = ("meter", "dials", "unit", "multiplier", "start_date", "end_date")


class ScheduleSerializer(Record):
    class Meta:
        model = ScheduleSpan
        fields = ("schedule", "supplier", "start_date", "end_date")


class AccountSerializer(Record):
    utility = serializers.CharField(source="utility.code")
    currency = serializers.CharField(source="utility.currency")
    name = serializers.CharField(source="customer.name")
    email = serializers.CharField(source="customer.email")
    phone = serializers.CharField(source="customer.phone")
    address = serializers.CharField(source="premises.address")
    mailing_address = serializers.CharField()
    balance = BalanceSerializer()
    schedules = ScheduleSerializer(source="spans", many=True)
    meters = InstallationSerializer(source="installations", many=True)

    class Meta:
        model = Account
        fields = (
            *("number", "utility", "name", "email", "phone", "address", "mailing_address"),
            *("customer_class", "start_date", "end_date", "paperless", "currency", "balance"),
            *("schedules", "meters"),
        )


class _Filters(filters.FilterSet):  # type: ignore[misc]
    search = filters.CharFilter(
        method="find", help_text="Words from its number, name, address, phone, e-mail or meters."
    )
    utility = filters.CharFilter("utility__code")
    name = filters.CharFilter("customer__name", "icontains", help_text="Any part of it.")
    address = filters.CharFilter("premises__address", "icontains", help_text="Any part of it.")
    meter = filters.CharFilter("installations__meter__number", distinct=True)
    open = filters.BooleanFilter("end_date", "isnull")

    class Meta:
        model = Account
        fields = ("customer_class",)

    def find(self, accounts: QuerySet[Account], name: str, text: str) -> QuerySet[Account]:
        return search_accounts(accounts, text)


class _AccountEndpoint(Endpoint):
    scope = "accounts"
    read_permission = "accounts.view_account"
    serializer_class = AccountSerializer
    queryset = with_balances(
        Account.objects.select_related("utility", "customer", "premises").prefetch_related(
            Prefetch("spans", ScheduleSpan.objects.order_by("pk")),
            Prefetch("installations", Installation.objects.select_related("meter").order_by("pk")),
        )
    )


class Accounts(_AccountEndpoint, Listing):
    """List accounts, with their balances."""

    filterset_class = _Filters


class OneAccount(_AccountEndpoint, Single):
    """Get an account, with its balance."""

    lookup_field = "number"
