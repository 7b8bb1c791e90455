from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern
from django.utils import timezone
from django.utils.html import format_html

from common.paper import letters_pdf
from common.paper.responses import pdf_response
from common.periods import Period, add_months, to_date
from common.refusals import Refusal
from common.staff.records import Links, RecordAdmin
from common.staff.sections import Grid, Notice, Section, Tone, badge, list_url, page_url
from supply.admin.deliverers import point_jobs, point_sections
from supply.admin.deliverers.base import status_badge
from supply.admin.deliverers.register import TakeApplication
from supply.admin.quality.charts import charts
from supply.admin.quality.results import EnterResult, verdict_badge
from supply.admin.quality.testing import (
    BookTest,
    CancelTest,
    ChoosePeriod,
    RecordRemedy,
    calendar_of,
    report_url,
    tests_owed,
)
from supply.documents.quality import compliance_report, headline
from supply.models import GasResult, ReceiptPoint
from supply.queries.deliverers.points import points
from supply.queries.quality.testing import Standing, silences, standing_of, standings_of
from supply.rules.deliverers.points import Status

_YEAR, _MONTH = 366, 31
_RECENT = 12


def _tone(standing: Standing) -> Tone:
    if standing.failing or standing.overdue:
        return "bad"
    return "warning" if standing.retesting or standing.unproven else "good"


@admin.register(ReceiptPoint)
class ReceiptPointAdmin(RecordAdmin):
    list_display = ("code", "deliverer", "gas", "deliveries", "quality", "analyser", "next_test")
    list_filter = ("status", "origin")
    list_prefetch_related = ("own_limits", "remedies")
    ordering = ("code",)
    search_fields = ("code", "deliverer__name")
    jobs = (EnterResult, BookTest, CancelTest, RecordRemedy, ChoosePeriod, *point_jobs.JOBS)
    list_jobs = (TakeApplication,)

    def get_queryset(self, request: HttpRequest) -> QuerySet[ReceiptPoint]:
        return points()

    def prepare_rows(self, records: list[Any]) -> None:
        super().prepare_rows(records)
        standings = standings_of({point: point.utility.today() for point in records})
        for point in records:
            point.standing = standings[point]

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("calendar/", self.calendar_view, "calendar"),
            self.route("<int:object_id>/report/", self.report_view, "report"),
            *super().get_urls(),
        ]

    @admin.display(description="Origin", ordering="origin")
    def gas(self, point: ReceiptPoint) -> str:
        return point.origin.capitalize()

    @admin.display(ordering="status")
    def deliveries(self, point: ReceiptPoint) -> str:
        return status_badge(point)

    def quality(self, point: Any) -> str:
        return badge(headline(point.standing)[0], _tone(point.standing))

    def analyser(self, point: Any) -> str:
        if silences(point, point.standing, timezone.now()):
            return badge("Silent", "bad")
        last = max(point.standing.heard.values(), default=None)
        return point.utility.calendar.show(last) if last else "No readings"

    @admin.display(description="Next lab test")
    def next_test(self, point: Any) -> str:
        return str(next(iter(point.standing.by_due_date()), ""))

    def links(self, request: HttpRequest, record: ReceiptPoint) -> Links:
        url = page_url(record)
        zoom = {"Chart a month": f"{url}?month"}
        return {
            "Compliance report": report_url(record),
            **({"Chart a year": url} if "month" in request.GET else zoom),
        }

    def sections(self, request: HttpRequest, record: ReceiptPoint) -> Iterator[Section]:
        standing = standing_of(record, record.utility.today())
        title, parameters = headline(standing)
        text = format_html("<strong>{}.</strong> {}", title, parameters and f"{parameters}.")
        yield Notice(text, _tone(standing))
        if silent := silences(record, standing, timezone.now()):
            since = record.utility.calendar.show(max(silent.values()))
            yield Notice(f"No reading since {since} for {', '.join(silent)}.", "bad")
        yield tests_owed(record, standing, record.utility.today())
        yield from charts(record, _MONTH if "month" in request.GET else _YEAR)
        yield _latest_results(record)
        yield from point_sections.sections(record)

    def calendar_view(self, request: HttpRequest) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        sections = [calendar_of(points().exclude(status=Status.BARRED).order_by("code"))]
        return self.render(request, "common/record.html", None, sections=sections)

    def report_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        point = self.visible_record(request, object_id)
        today = point.utility.today()
        try:
            last = min(to_date(request.GET.get("last", today), "The last day"), today)
            first = to_date(request.GET.get("first", add_months(last, -12)), "The first day")
            report = compliance_report(point, Period(min(first, last), last + timedelta(1)), today)
        except Refusal as refusal:
            messages.error(request, str(refusal))
            return redirect(page_url(point))
        return pdf_response(f"gas-quality-{point.pk}-{last}.pdf", letters_pdf([report]))


def _latest_results(point: ReceiptPoint) -> Section:
    latest = point.results.filter(void=False).order_by("-taken_at")[:_RECENT]
    return Grid(
        "Latest results",
        ["Result", "Method", "As reported", "As converted", "Verdict"],
        [
            (
                each,
                each.get_method_display(),
                "Derived" if each.derived else each.reported,
                each.converted,
                verdict_badge(each),
            )
            for each in latest
        ],
        empty="None yet.",
        more=list_url(GasResult, point__id__exact=point.pk),
    )
