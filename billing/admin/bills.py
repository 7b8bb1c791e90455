from collections.abc import Iterable, Iterator
from datetime import date

from django import forms
from django.contrib import admin, messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, reverse

from accounts.models import Account, Customer
from billing.admin.differences import why_different
from billing.admin.mailings import RecordMailing
from billing.admin.rebilling import Rebill
from billing.documents import printing, statements
from billing.documents.bills import bill_view
from billing.models import Bill
from common.numbers import grouped
from common.paper.responses import pdf_download, pdf_response
from common.periods import add_months
from common.refusals import Refusal
from common.staff import fields
from common.staff.jobs import Enquiry
from common.staff.lists import money_column
from common.staff.records import Links, RecordAdmin
from common.staff.sections import (
    Details,
    Grid,
    Included,
    Notice,
    Section,
    anchor,
    badge,
    link,
    list_url,
    money,
)
from common.units import Unit
from tariffs.queries import latest_today


class _PrintOptions(forms.Form):
    day = fields.day("Bill date")
    outside_runs = fields.tick(
        "Only bills issued outside a run",
        initial=True,
        help_text="Such as rebills. Each run has a print file of its own.",
    )
    two_sided = fields.tick("For a two-sided printer")


class _PrintBills(Enquiry[None], _PrintOptions):
    title = "Print a day's bills"
    permission = "billing.view_bill"
    explanation = "Makes one PDF of the paper bills with this date. Nothing is changed."

    def prepare(self) -> None:
        self.initial = {"day": latest_today()}

    def sections(self) -> Iterator[Section]:
        if not self.is_valid():
            return
        values = self.cleaned_data
        bills = printing.of_day(values["day"], outside_runs=values["outside_runs"])
        if not (count := bills.count()):
            yield Notice("No paper bill matches.", "warning")
            return
        yield from (Notice(text, "warning") for text in printing.missing_details(bills))
        query = {name: values[name] for name in _PrintOptions.base_fields}
        url = reverse("admin:billing_bill_print", query=query)
        yield Details("Ready", {"Bills": count, "Print file": anchor(url, "Download the PDF")})


def statement_links(request: HttpRequest, account: Account) -> Links:
    """For the page of an account whose customer has others."""
    if not request.user.has_perm("billing.view_bill") or account.customer.accounts.count() < 2:
        return {}
    if (month := statements.latest_month(account.customer)) is None:
        return {}
    return {"Combined statement": _statement_url("statement", account.customer, month)}


def _statement_url(route: str, customer: Customer, month: date) -> str:
    return reverse(f"admin:billing_bill_{route}", args=[customer.pk, month.year, month.month])


def bills_grid(bills: Iterable[Bill], more: str) -> Grid:
    return Grid(
        "Bills",
        ("Bill", "Date", "From", "To", "Usage>", "New charges>", "Due", ""),
        [
            (
                link(b, b.pk),
                b.date,
                *b.period,
                usage_of(b),
                money(b.total),
                b.due_date,
                state_badge(b),
            )
            for b in bills
        ],
        empty="No bill has been issued yet.",
        more=more,
    )


def usage_of(bill: Bill) -> str:
    return f"{grouped(bill.usage)} {Unit(bill.unit).label}"


def state_badge(bill: Bill) -> str:
    if bill.status == Bill.Status.CANCELLED:
        return badge("Cancelled", "bad")
    marks = {"Final": bill.final, "Estimated": bill.estimated, "Corrected": bill.replaces_id}
    words = ", ".join(word for word, applies in marks.items() if applies)
    return badge(words, "warning") if words else ""


@admin.register(Bill)
class BillAdmin(RecordAdmin):
    list_display = ("__str__", "account_number", "customer_name", "date", "used", "sum", "state")
    list_filter = ("status", "estimated", "final", "account__utility")
    search_fields = ("account_number__exact", "customer_name", "id__exact")
    search_help_text = "An account's number, a name, or a bill's number"
    jobs = (Rebill,)
    list_jobs = (_PrintBills, RecordMailing)
    sum = money_column("total", "New charges")

    def get_urls(self) -> list[URLPattern]:
        statement = "statement/<int:customer_id>/<int:year>-<int:month>/"
        return [
            self.route("<int:object_id>/pdf/", self.pdf_view, "pdf"),
            self.route("print/", self.print_view, "print"),
            self.route(statement, self.statement_view, "statement"),
            self.route(f"{statement}pdf/", self.statement_pdf_view, "statement_pdf"),
            *super().get_urls(),
        ]

    @admin.display(description="Usage")
    def used(self, bill: Bill) -> str:
        return usage_of(bill)

    @admin.display(description="")
    def state(self, bill: Bill) -> str:
        return state_badge(bill)

    def links(self, request: HttpRequest, record: Bill) -> Links:
        return {"PDF": reverse("admin:billing_bill_pdf", args=[record.pk])}

    def sections(self, request: HttpRequest, record: Bill) -> Iterator[Section]:
        for text in printing.missing_details(Bill.objects.filter(pk=record.pk)):
            yield Notice(text, "warning")
        yield Included("billing/sections/bill.html", {"bill": bill_view(record.pk)})
        yield from why_different(record)
        yield Details(
            "Record",
            {
                "Account": record.account,
                "State": state_badge(record),
                "Replaces": record.replaces,
                "Replaced by": getattr(record, "replacement", None),
                "Run": record.run,
                "Sent by": "E-mail" if record.paperless else "Post",
                "Tariff book": record.edition,
                "Rates as of": record.priced_on,
                "Demand": "; ".join(
                    dict.fromkeys(filter(None, (p.demand_explanation for p in record.parts)))
                ),
            },
        )

    def pdf_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        return pdf_response(*printing.bill_document(self.visible_record(request, object_id).pk))

    def print_view(self, request: HttpRequest) -> HttpResponseBase:
        self.require_viewer(request)
        options = _PrintOptions(request.GET)
        try:
            if not options.is_valid():
                raise Refusal("A print file needs a bill date.")
            values = options.cleaned_data
            bills = printing.of_day(values["day"], outside_runs=values["outside_runs"])
            pieces = printing.print_file(
                printing.in_print_order(bills), two_sided=values["two_sided"]
            )
        except Refusal as refusal:
            messages.warning(request, str(refusal))
            return redirect(list_url(Bill))
        return pdf_download(f"bills-{values['day']}.pdf", pieces)

    def statement_view(self, request: HttpRequest, **address: int) -> HttpResponse:
        customer, month = self._customer_and_month(request, **address)
        buttons = {
            "Earlier month": _statement_url("statement", customer, add_months(month, -1)),
            "Later month": _statement_url("statement", customer, add_months(month, 1)),
        }
        section: Section
        try:
            statement = statements.combined_statement(customer, month)
        except Refusal as refusal:
            section = Notice(str(refusal))
        else:
            section = Included("billing/sections/statement.html", {"statement": statement})
            buttons = {"PDF": _statement_url("statement_pdf", customer, month), **buttons}
        page = {"title": customer.name, "sections": [section], "buttons": buttons}
        return self.render(request, "common/record.html", None, **page)

    def statement_pdf_view(self, request: HttpRequest, **address: int) -> HttpResponse:
        customer, month = self._customer_and_month(request, **address)
        try:
            statement = statements.combined_statement(customer, month)
        except Refusal:
            return redirect(_statement_url("statement", customer, month))
        return pdf_response(*statements.statement_document(statement))

    def _customer_and_month(
        self, request: HttpRequest, customer_id: int, year: int, month: int
    ) -> tuple[Customer, date]:
        self.require_viewer(request)
        if not (date.min.year < year < date.max.year and 1 <= month <= 12):
            raise Http404
        return get_object_or_404(Customer, pk=customer_id), date(year, month, 1)
