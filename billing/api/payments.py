from http import HTTPStatus
from typing import Any

from django.db.models import Exists, OuterRef
from django.http import HttpResponse
from rest_framework import serializers

from accounts.api.lookups import account_numbered
from billing.api.filters import DatedFilters
from billing.models import Payment, Posting
from billing.operations.payments import NewPayment, enter_payment
from common.api.fields import Body, Choice, Day, Money, Record, Text
from common.api.views import Listing, Write
from common.outcomes import Stored


class PaymentSerializer(Record):
    account = serializers.CharField(source="account.number")
    currency = serializers.CharField(source="account.utility.currency")
    booked_date = serializers.DateField(
        source="posting.booked_date", help_text="Its date, unless that month was closed."
    )
    reversed = serializers.BooleanField()

    class Meta:
        model = Payment
        fields = (
            *("id", "account", "date", "booked_date", "amount", "currency"),
            *("reference", "method", "reversed"),
        )


class NewPaymentSerializer(Body):
    account = Text(64)
    date = Day()
    amount = Money()
    reference = Text(64, help_text="Unique within the account, such as a check number.")
    method = Choice(Payment.Method, default=Payment.Method.OTHER)


class _Filters(DatedFilters):
    class Meta:
        model = Payment
        fields = ("reference", "method")


class Payments(Listing, Write):
    """List payments."""

    scope = "payments"
    read_permission = "billing.view_payment"
    write_permission = "billing.add_payment"
    queryset = Payment.objects.select_related("account__utility", "posting").annotate(
        reversed=Exists(Posting.objects.filter(reverses=OuterRef("posting")))
    )
    serializer_class = PaymentSerializer
    filterset_class = _Filters
    takes = NewPaymentSerializer
    answers = {HTTPStatus.CREATED: PaymentSerializer, HTTPStatus.OK: PaymentSerializer}

    def perform(self, account: str, **details: Any) -> HttpResponse:
        """Post a payment.

        The answer is 200 if the account has it already, with the same reference, date and amount.
        """
        new = NewPayment(account_numbered(account), **details)
        today = new.account.utility.today()
        is_new = enter_payment(new, actor=self.actor, today=today) is Stored.ADDED
        payment = self.get_queryset().get(account=new.account, reference=new.reference)
        return self.answer(payment, HTTPStatus.CREATED if is_new else HTTPStatus.OK)
