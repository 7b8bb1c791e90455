"""Bills, what else happened on the account, and why a bill differs from an earlier one."""

from dataclasses import replace
from functools import cached_property
from typing import Any

from django.core.paginator import Page
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext_lazy as _

from billing.documents import wording
from billing.documents.bills import bill_view
from billing.documents.differences import explain
from billing.documents.printing import bill_document
from billing.models import Bill
from billing.queries.differences import Against, compare
from billing.queries.dues import due_from
from billing.queries.history import activity_of, bill_in_place_of
from common.paper.responses import pdf_response
from portal.queries import hides_address
from portal.views.base import AccountPage, Private

_ROWS_ON_A_PAGE = 24


class History(AccountPage):
    """One of the lists under Bills."""

    title = _("Bills and payments")
    section = "bills"

    def page_of_history(self, rows: QuerySet[Any]) -> Page:
        return self.page_of(rows, _ROWS_ON_A_PAGE)


class Bills(History):
    template_name = "portal/bills/bills.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        page = self.page_of_history(self.account.bills.order_by("-start_date", "-pk"))
        return super().get_context_data(page=page, **context)


class Activity(History):
    template_name = "portal/bills/activity.html"
    title = _("Payments and other activity")

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(
            page=self.page_of_history(activity_of(self.account)), **context
        )


class _AboutABill(Private):
    section = "bills"

    @cached_property
    def bill(self) -> Bill:
        return get_object_or_404(self.account.bills, pk=self.kwargs["bill"])

    @cached_property
    def is_address_hidden(self) -> bool:
        return hides_address(self.user, self.account, self.bill.mailing_address)


class BillPage(_AboutABill, AccountPage):
    template_name = "portal/bills/bill.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        self.title = _("Bill of %(day)s") % {"day": wording.day(self.bill.date)}
        sheet = bill_view(self.bill.pk)
        if self.is_address_hidden:
            sheet = replace(sheet, addressee=[self.bill.customer_name])
        return super().get_context_data(
            sheet=sheet,
            replacement=bill_in_place_of(self.bill),
            due=due_from(self.account, self.today),
            **context,
        )


class BillPdf(_AboutABill):
    def get(self, request: HttpRequest, **address: int) -> HttpResponse:
        # The PDF is the bill as it was issued, so it is withheld rather than altered.
        if self.is_address_hidden:
            return redirect(self.url("bill", self.bill.pk))
        return pdf_response(*bill_document(self.bill.pk))


class Why(_AboutABill, AccountPage):
    template_name = "portal/bills/why.html"
    title = _("Why is my bill different?")

    def get(self, request: HttpRequest, *args: Any, **address: Any) -> HttpResponse:
        if self.bill.status == Bill.Status.CANCELLED:
            return redirect(self.url("bill", self.bill.pk))
        is_yearly = request.GET.get("against") == Against.LAST_YEAR
        comparison = compare(self.bill, Against.LAST_YEAR if is_yearly else Against.LAST_BILL)
        why = explain(comparison) if comparison else None
        return self.render_to_response(self.get_context_data(why=why, is_yearly=is_yearly))
