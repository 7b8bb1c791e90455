"""The register of work agreements, and the page of each."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import URLPattern, reverse

from accounts.models import Account
from common.money import format_money
from common.paper import letters_pdf
from common.paper.responses import pdf_response
from common.staff.records import Links, RecordAdmin
from common.staff.sections import Details, Grid, Notice, Section, Tone, badge, link, money
from orders.admin.service_lines import steps
from orders.admin.service_lines.requests import RequestWork
from orders.documents.service_lines import agreement_letter, monthly_payments
from orders.models import WorkAgreement
from orders.queries.service_lines import agreements_of, with_money
from orders.rules.orders import Status
from orders.rules.service_lines import Stage

_TONES: dict[str, Tone] = {
    Stage.REQUESTED: "warning",
    Stage.SIGNED: "active",
    Stage.COMPLETED: "good",
}


def work_grid(account: Account) -> Section:
    return Grid(
        "Work agreements",
        ("Agreement", "Applicant", "Stage", "Deposit held>", "Invoiced, unpaid>", "To come>"),
        [
            (link(e), e.name, _stage(e), _sum(e.held), _sum(e.unpaid), _sum(e.to_come))
            for e in with_money(agreements_of(account)).order_by("-pk")
        ],
    )


@admin.register(WorkAgreement)
class WorkAgreementAdmin(RecordAdmin):
    list_display = ("work", "name", "address", "state", "held", "unpaid", "to_come", "to_refund")
    list_filter = ("stage", "kind", "utility")
    search_fields = (
        "name",
        "address",
        "gas_account__number__exact",
        "invoice_account__number__exact",
    )
    search_help_text = "A name, an address or an account's number"
    list_jobs = (RequestWork,)
    jobs = steps.JOBS

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return with_money(super().get_queryset(request))

    def get_urls(self) -> list[URLPattern]:
        return [self.route("<int:object_id>/pdf/", self.pdf_view, "pdf"), *super().get_urls()]

    @admin.display(ordering="pk")
    def work(self, agreement: WorkAgreement) -> str:
        return str(agreement)

    @admin.display(description="Stage", ordering="stage")
    def state(self, agreement: WorkAgreement) -> str:
        return _stage(agreement)

    @admin.display(description="Deposit held", ordering="held")
    def held(self, agreement: Any) -> str:
        return _sum(agreement.held)

    @admin.display(ordering="unpaid")
    def unpaid(self, agreement: Any) -> str:
        return _sum(agreement.unpaid)

    @admin.display(ordering="to_come")
    def to_come(self, agreement: Any) -> str:
        return _sum(agreement.to_come)

    @admin.display(ordering="to_refund")
    def to_refund(self, agreement: Any) -> str:
        return _sum(agreement.to_refund)

    def links(self, request: HttpRequest, record: WorkAgreement) -> Links:
        url = reverse("admin:orders_workagreement_pdf", args=[record.pk])
        return {"Print the agreement": url} if _is_printable(record) else {}

    def pdf_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        if not _is_printable(agreement := self.visible_record(request, object_id)):
            raise Http404
        pdf = letters_pdf([agreement_letter(agreement)])
        return pdf_response(f"agreement-{agreement.pk}.pdf", pdf)

    def sections(self, request: HttpRequest, record: Any) -> Iterator[Section]:
        if advice := _next_step(record):
            yield Notice(advice, "active")
        yield Details(
            "Work",
            {
                "Stage": _stage(record),
                "Place": record.address,
                "What is wanted": record.description,
                "Applicant": record.name,
                "Phone": record.phone,
                "Application": record.application,
                "Order": record.order,
                "Why the company need not": " ".join(record.findings),
                "Decision": record.decision,
                "Signed": record.signed_date and f"{record.signed_date}, by {record.signed_by}",
                "Completed": record.completed_date,
                "Premises sold": record.sold_date,
            },
        )
        yield _money(record)
        yield Grid(
            "Ledger",
            ("Date", "Account", "Entry", "Amount>"),
            [
                (e.date, link(e.account, e.account.number), e.description, money(e.amount))
                for e in record.postings.select_related("account").order_by("pk")
            ],
        )
        history = [(each.date, each.summary, each.actor) for each in record.events.all()]
        yield Grid("History", ("Date", "What", "Who"), history)


def _money(agreement: Any) -> Details:
    total, months = agreement.price or agreement.estimate, agreement.months
    price = "Balance brought forward" if agreement.is_brought_forward else "Price, before any tax"
    return Details(
        "Money",
        {
            "Estimate": money(agreement.estimate),
            "Cost by common practice": _sum(agreement.standard_cost),
            "Franchise terms": agreement.franchise,
            "Due before the work": _sum(agreement.deposit),
            "Monthly payments": monthly_payments(total, months) if months else None,
            price: money(agreement.price),
            "Deposit held": _sum(agreement.held),
            "Invoiced, unpaid": _sum(agreement.unpaid),
            "Goes on the gas bill": agreement.gas_bill_date if agreement.unpaid else None,
            "To come": _sum(agreement.to_come),
            "To refund": _sum(agreement.to_refund),
            "Gas account": agreement.gas_account,
            "Account for invoices": agreement.invoice_account,
        },
    )


def _next_step(agreement: Any) -> str:
    order = agreement.order
    is_ordered = order and order.status != Status.CANCELLED
    match agreement.stage:
        case Stage.REQUESTED if is_ordered:
            return "Estimate this line. It is not charged for until an agreement is signed."
        case Stage.REQUESTED:
            return "Waiting for an estimate."
        case Stage.ESTIMATED:
            return "Waiting for the signed agreement."
        case Stage.SIGNED if agreement.unpaid:
            return f"{format_money(agreement.unpaid)} must be paid before the work."
        case Stage.SIGNED:
            return "Waiting for the crew." if is_ordered else "The work can be ordered."
        case Stage.COMPLETED if not agreement.charged_date:
            return "The monthly payments begin when the gas is turned on."
    return f"{format_money(agreement.to_refund)} is to be refunded." * bool(agreement.to_refund)


def _is_printable(agreement: WorkAgreement) -> bool:
    return agreement.estimate is not None and agreement.stage != Stage.CANCELLED


def _stage(agreement: WorkAgreement) -> str:
    return badge(agreement.get_stage_display(), _TONES.get(agreement.stage, "plain"))


def _sum(amount: Decimal) -> str:
    return money(amount or None)
