from django.http import HttpResponse
from rest_framework import serializers
from rest_framework.request import Request

from billing.api.filters import DatedFilters
from billing.documents.printing import bill_document
from billing.models import Bill, BillLine
from common.api.fields import Record
from common.api.views import Download, Endpoint, Listing, Single
from common.paper.responses import pdf_response


class BillLineSerializer(Record):
    class Meta:
        model = BillLine
        fields = (
            *("schedule", "code", "description", "quantity", "unit", "rate", "amount"),
            *("category", "source", "note"),
        )


class BillSerializer(Record):
    account = serializers.CharField(source="account_number")
    currency = serializers.CharField(source="account.utility.currency")
    lines = BillLineSerializer(many=True)

    class Meta:
        model = Bill
        fields = (
            *("id", "account", "status", "replaces", "date", "due_date", "start_date", "end_date"),
            *("estimated", "final", "customer_name", "service_address", "usage", "unit"),
            *("currency", "previous_balance", "payments", "other_charges", "total", "amount_due"),
            "lines",
        )


class _Filters(DatedFilters):
    class Meta:
        model = Bill
        fields = ("status", "final")


class _BillEndpoint(Endpoint):
    scope = "bills"
    read_permission = "billing.view_bill"
    serializer_class = BillSerializer
    queryset = Bill.objects.select_related("account__utility").prefetch_related("lines")


class Bills(_BillEndpoint, Listing):
    """List bills, with their lines."""

    filterset_class = _Filters


class OneBill(_BillEndpoint, Single):
    """Get a bill, with its lines."""


class BillPdf(_BillEndpoint, Download):
    """Get a bill as it is printed."""

    media_types = ("application/pdf",)

    def get(self, request: Request, id: int) -> HttpResponse:
        return pdf_response(*bill_document(self.get_object().pk))
