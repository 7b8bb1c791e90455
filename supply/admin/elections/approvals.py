"""The approved supplier list."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import URLPattern, reverse

from accounts.models import ScheduleSpan
from accounts.queries import in_force_on
from common.outcomes import Stored, only
from common.paper import letters_pdf
from common.paper.responses import pdf_response
from common.staff import fields
from common.staff.jobs import Done, Job, unchanged
from common.staff.records import Links, RecordAdmin
from common.staff.sections import Details, Grid, Notice, Section, badge
from orders.admin.base import DatedJob
from supply.admin.base import ContactFields, history_grid
from supply.documents.elections import supplier_list
from supply.models import ApprovedSupplier
from supply.operations.elections import approvals
from supply.queries.elections import approved_list, utilities_with_elections
from supply.rules.contacts import Contact
from tariffs.models import Utility
from tariffs.queries import utilities

_CUSTOMERS_SHOWN = 100


class Approve(ContactFields, Job[None]):
    title = "Approve a supplier"
    permission = "supply.add_approvedsupplier"
    explanation = "A supplier that is on record under this name keeps the details that it has."
    field_order = ["utility", "name", "agreement_date", "start_date", *Contact._fields]

    utility = forms.ModelChoiceField(Utility.objects.none(), empty_label=None)
    name = fields.text("Supplier's name", 64)
    agreement_date = fields.day("Transportation receipt agreement signed on")
    start_date = fields.day("Listed from", required=False, help_text="If later than that.")
    address = fields.text("Address for letters", 300, required=False)

    def prepare(self) -> None:
        self.offer(
            "utility", utilities().filter(pk__in=[each.pk for each in utilities_with_elections()])
        )

    def perform(self, address: str, email: str, phone: str, **values: Any) -> Done | str:
        new = approvals.NewApproval(**values, contact=Contact(address, email, phone))
        outcomes = approvals.approve_suppliers([new], actor=self.actor, today=new.utility.today())
        was_there = only(outcomes) is Stored.ALREADY_THERE
        return (
            unchanged("That agreement was on record already.")
            if was_there
            else f"{new.name} is approved."
        )


class _Delist(DatedJob[ApprovedSupplier]):
    title = "Take off the list"
    permission = "supply.change_approvedsupplier"
    explanation = (
        "It takes nobody new from now. Its customers are told, and return to company supply on "
        "that day unless they choose another operator first."
    )

    end_date = fields.day("Off the list from")
    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: ApprovedSupplier) -> bool:
        return target.end_date is None

    def sections(self) -> Iterator[Section]:
        yield _customers(self.target)

    def perform(self, end_date: date, reason: str) -> str:
        count = approvals.delist_supplier(self.target, end_date, reason=reason, **self.dated)
        return f"{self.target} is off the list from {end_date}. Accounts concerned: {count}."


class Keep(DatedJob[ApprovedSupplier]):
    title = "Keep on the list"
    permission = "supply.change_approvedsupplier"
    explanation = "Customers who were to return to company supply stay with it, and are told."

    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: ApprovedSupplier) -> bool:
        return target.end_date is not None and target.end_date > target.utility.today()

    def perform(self, reason: str) -> str:
        approvals.keep_supplier(self.target, reason=reason, **self.dated)
        return f"{self.target} stays on the list."


@admin.register(ApprovedSupplier)
class ApprovedSupplierAdmin(RecordAdmin):
    list_display = ("name", "utility", "agreement_date", "start_date", "end_date", "state")
    list_select_related = ("supplier__utility__edition",)
    ordering = ("supplier__name", "-start_date")
    search_fields = ("supplier__name",)
    search_help_text = "A supplier's name"
    list_jobs = (Approve,)
    jobs = (_Delist, Keep)

    def get_urls(self) -> list[URLPattern]:
        return [self.route("list/<int:utility_id>/", self.pdf_view, "pdf"), *super().get_urls()]

    @admin.display(ordering="supplier__name")
    def name(self, approval: ApprovedSupplier) -> str:
        return approval.supplier.name

    def utility(self, approval: ApprovedSupplier) -> str:
        return approval.supplier.utility.name

    def state(self, approval: ApprovedSupplier) -> str:
        today = approval.utility.today()
        if approval.end_date:
            return badge("Leaving", "warning") if approval.end_date > today else badge("Left")
        return badge("Listed", "good") if approval.start_date <= today else badge("Not yet")

    def list_links(self, request: HttpRequest) -> Links:
        listing = utilities_with_elections()
        return {
            "The list for customers" + (f": {each}" if len(listing) > 1 else ""): reverse(
                "admin:supply_approvedsupplier_pdf", args=[each.pk]
            )
            for each in listing
        }

    def sections(self, request: HttpRequest, record: ApprovedSupplier) -> Iterator[Section]:
        supplier = record.supplier
        if not (supplier.address or supplier.email):
            yield Notice("With no address or e-mail, start dates cannot reach it.", "warning")
        yield Details(
            "Approval",
            {
                "State": self.state(record),
                "Utility": supplier.utility.name,
                "Agreement signed": record.agreement_date,
                "Listed from": record.start_date,
                "Off the list from": record.end_date,
                "Address": supplier.address,
                "E-mail": supplier.email,
                "Phone": supplier.phone,
            },
        )
        yield _customers(record)
        yield history_grid(record.events.all())

    def pdf_view(self, request: HttpRequest, utility_id: int) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        if (
            utility := next((u for u in utilities_with_elections() if u.pk == utility_id), None)
        ) is None:
            raise Http404
        today = utility.today()
        letter = supplier_list(utility, approved_list(utility, today), today)
        return pdf_response(f"approved-suppliers-{today}.pdf", letters_pdf([letter]))


def _customers(approval: ApprovedSupplier) -> Grid:
    spans = ScheduleSpan.objects.filter(
        in_force_on(approval.utility.today()),
        supplier__iexact=approval.supplier.name,
        account__utility=approval.supplier.utility_id,
        account__end_date=None,
    )
    shown = spans.select_related("account__customer", "account__premises").order_by("account")
    count = spans.count()
    title = f"Customers today: {count:,}"
    return Grid(
        title if count <= _CUSTOMERS_SHOWN else f"{title}, of which the first {_CUSTOMERS_SHOWN}",
        ("Account", "Address"),
        [(each.account, each.account.premises.address) for each in shown[:_CUSTOMERS_SHOWN]],
        empty="None.",
    )
