"""The list of reports, and the one screen that shows any of them."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.db.models import Count
from django.http import Http404, HttpRequest
from django.urls import reverse
from django.utils.http import urlencode

from common.db.snapshots import snapshot
from common.refusals import Refusal
from common.staff import fields
from common.staff.downloads import csv_download, sheet_grid, xlsx_download
from common.staff.pages import Page
from common.staff.sections import Grid, Notice, Section, anchor, badge, money
from gasworks.reports.base import Report
from gasworks.reports.catalogue import BY_SLUG, REPORTS
from gasworks.reports.workbook import TIE_HEADERS, all_sheets
from tariffs.queries import utilities


def reports_open_to(request: HttpRequest) -> list[type[Report]]:
    return [each for each in REPORTS if request.user.has_perm(each.permission)]


class ReportList(Page):
    title = "Reports"

    def sections(self) -> Iterator[Section]:
        rows = [
            (anchor(reverse("report", args=[each.slug]), each.title), each.explanation)
            for each in reports_open_to(self.request)
        ]
        yield Grid("Reports", ("Report", "Shows"), rows, empty="Your role has no reports.")


class _Choice(forms.Form):
    hides_optional = True

    utility = forms.ModelChoiceField(
        utilities(), to_field_name="code", required=False, empty_label=None
    )
    first = fields.day("From", required=False)
    last = fields.day("To, inclusive", required=False)

    def __init__(self, kind: type[Report], data: Any) -> None:
        super().__init__(data, label_suffix="")
        self._kind = kind
        if kind.covers == "day":
            del self.fields["first"]
            self.fields["last"].label = "At the end of"

    def report(self) -> Report:
        chosen = self.cleaned_data
        largest_first = utilities().annotate(size=Count("accounts")).order_by("-size", "name")
        if (utility := chosen["utility"] or largest_first.first()) is None:
            raise Refusal("No tariff book is installed.")
        return self._kind.of_days(utility, chosen.get("first"), chosen["last"])


class ReportPage(Page):
    title = "Report"
    template_name = "gasworks/report.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if (kind := BY_SLUG.get(kwargs["slug"])) is None:
            raise Http404
        if not request.user.has_perm(kind.permission):
            raise PermissionDenied
        form = _Choice(kind, request.GET)
        page: dict[str, Any] = {"title": kind.title, "explanation": kind.explanation, "form": form}
        try:
            if form.is_valid():
                report = form.report()
                with snapshot():
                    if download := request.GET.get("download"):
                        return _download(report, download)
                    page |= _results(report)
        except Refusal as refusal:
            form.add_error(None, list(refusal.reasons))
        return self.render_to_response(self.get_context_data(**page))


def _download(report: Report, which: str) -> Any:
    name = f"{report.slug} {report.utility.code} {report.days}"
    if which == "xlsx":
        return xlsx_download(name, all_sheets(report))
    sheet = report.sheet(which)
    return csv_download(f"{name} {sheet.title}", sheet)


def _results(report: Report) -> dict[str, Any]:
    chosen = {"utility": report.utility.code, "last": str(report.last_day)}
    if report.covers != "day":
        chosen["first"] = str(report.period.start)
    here, sheets = f"?{urlencode(chosen)}&download=", list(report.sheets())
    return {
        "form": _Choice(type(report), chosen),
        "heading": f"{report.utility.name}, {report.days}. Amounts in {report.utility.currency}",
        "buttons": {"Download xlsx": f"{here}xlsx"},
        "menus": {"Download CSV": {sheet.title: f"{here}{sheet.slug}" for sheet in sheets}},
        "sections": [*_proof(report), *report.remarks(), *map(sheet_grid, sheets)],
    }


def _proof(report: Report) -> Iterator[Section]:
    rows, differs = [], False
    for tie in report.ties():
        amounts = map(money, (tie.reported, tie.ledger, tie.difference))
        rows.append((tie.label, *amounts, badge(tie.verdict, "bad" if tie.difference else "good")))
        differs |= bool(tie.difference)
    if differs:
        yield Notice(
            "This report does not tie to the ledger. Run gasworks audit to see why.", "bad"
        )
    yield Grid("Ties to the ledger", TIE_HEADERS, rows, is_alarming=differs)
