"""The register of extensions, and each one's page."""

from collections.abc import Iterator
from typing import Any

from django.contrib import admin
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import URLPattern, reverse
from django.utils import timezone

from common.paper.responses import pdf_response
from common.periods import add_months
from common.staff.records import Links, RecordAdmin
from common.staff.sections import Section, money, show
from orders.admin.extensions import agreement_jobs, money_jobs, sections, tap_jobs
from orders.documents.extensions import agreement_pdf, study_pdf
from orders.models import MainExtension
from orders.queries.extension_register import with_figures
from orders.rules.extensions import IN_FORCE, Stage


class _NeedFilter(admin.SimpleListFilter):
    title = "need"
    parameter_name = "need"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [
            ("estimate", "Estimate is late"),
            ("deposit", "Deposit unpaid"),
            ("refund", "Refund due"),
            ("expiring", "Expires within a year"),
        ]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        today = timezone.localdate()
        narrowed = {
            "estimate": Q(stage=Stage.REQUESTED, estimate_due_date__lt=today),
            "deposit": Q(unpaid__gt=0),
            "refund": Q(refunds_due__gt=0),
            "expiring": Q(held__gt=0, refund_until__lte=add_months(today, 12)),
        }
        return queryset.filter(narrowed.get(self.value() or "", Q()))


def _figure(name: str, label: str) -> Any:
    @admin.display(description=label, ordering=name)
    def column(extension: MainExtension) -> str:
        return money(getattr(extension, name) or None)

    return column


@admin.register(MainExtension)
class MainExtensionAdmin(RecordAdmin):
    list_display = (
        "name",
        "state",
        _figure("deposited", "Deposits"),
        _figure("refunded", "Refunded"),
        _figure("refunds_due", "Of which due"),
        _figure("forfeited", "Forfeited"),
        _figure("held", "Held"),
        "expiry",
    )
    list_filter = (_NeedFilter, "stage", "utility")
    list_select_related = ("utility__edition",)
    search_fields = ("place", "reference__exact", "participants__name", "participants__address")
    search_help_text = "A street, an agreement's number, or a name or address on the main"
    jobs = (*money_jobs.JOBS, *agreement_jobs.JOBS, *tap_jobs.JOBS)
    list_jobs = (agreement_jobs.TakeRequest,)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return with_figures(super().get_queryset(request), "participant__extension")

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:object_id>/agreement/", self.agreement_view, "agreement"),
            self.route("<int:object_id>/study/", self.study_view, "study"),
            *super().get_urls(),
        ]

    @admin.display(description="Extension", ordering="place")
    def name(self, extension: MainExtension) -> str:
        return f"{extension.place} ({extension.reference or extension.pk})"

    @admin.display(description="Stage", ordering="stage")
    def state(self, extension: MainExtension) -> str:
        return sections.stage_badge(extension)

    @admin.display(description="Refunds until", ordering="refund_until")
    def expiry(self, extension: Any) -> str:
        return show(extension.refund_until) if extension.deposited else ""

    def links(self, request: HttpRequest, record: MainExtension) -> Links:
        papers = {"agreement": _has_agreement(record), "study": _has_study(record)}
        return {
            f"Print the {name}": reverse(f"admin:orders_mainextension_{name}", args=[record.pk])
            for name, exists in papers.items()
            if exists
        }

    def sections(self, request: HttpRequest, record: MainExtension) -> Iterator[Section]:
        yield from sections.obstacles(record)
        yield sections.summary(record)
        yield sections.applicants(record)
        yield sections.deposits(record)
        yield sections.monthly_payments(record)
        yield sections.taps(record)
        yield from sections.project(record)
        yield sections.movements(record)
        yield sections.history(record)

    def agreement_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        if not _has_agreement(extension := self.visible_record(request, object_id)):
            raise Http404
        return pdf_response(f"extension-{object_id}-agreement.pdf", agreement_pdf(extension))

    def study_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        if not _has_study(extension := self.visible_record(request, object_id)):
            raise Http404
        return pdf_response(f"extension-{object_id}-study.pdf", study_pdf(extension.studies.last()))


def _has_agreement(extension: MainExtension) -> bool:
    """One that was loaded was signed on an earlier system's paper."""
    return extension.stage in {Stage.DRAWN_UP, *IN_FORCE} and not extension.reference


def _has_study(extension: MainExtension) -> bool:
    return extension.feet is not None and extension.studies.exists()
