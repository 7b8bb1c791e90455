from collections.abc import Iterator
from functools import cached_property
from typing import Any

from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.urls import reverse

from common.refusals import Refusal
from common.staff.downloads import csv_download, xlsx_download
from common.staff.pages import Page
from common.staff.sections import Grid, Notice, Section, anchor, badge
from gasworks.audit import audit_books
from gasworks.catalogue import LOADERS
from gasworks.first_day.banner import SEE_GUIDE
from gasworks.first_day.blanks import STARTER_BOOK, blank_table, blank_workbook
from gasworks.first_day.guide import steps_for
from gasworks.first_day.progress import adopted_utilities, utility_being_set_up
from gasworks.first_day.step import template_url
from gasworks.first_day.trial import TryBill
from tariffs.models import Utility
from tariffs.queries import Utilities, utilities

_CHOSEN = "first_day_utility"
_MOST_DIFFERENCES = 100


class Guide(Page):
    template_name = "gasworks/first_day/guide.html"
    title = "First day"
    permission = SEE_GUIDE

    @cached_property
    def utility(self) -> Utility | None:
        """A choice is remembered, since a shipped book shows no other sign of being set up."""
        session = self.request.session
        if "utility" in self.request.GET:
            code = self.request.GET["utility"]
            session[_CHOSEN] = code and _named(code).code
        return _named(session[_CHOSEN]) if session.get(_CHOSEN) else utility_being_set_up()

    def sections(self) -> Iterator[Section]:
        rows = [
            (
                kind,
                *(anchor(template_url(kind, end, self.utility), end) for end in ("xlsx", "csv")),
                ", ".join(column.name for column in loader.columns if column.required),
            )
            for kind, loader in LOADERS.items()
        ]
        yield Grid("Templates", ("Table", "Workbook", "Text", "Needs"), rows)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        steps = list(steps_for(self.utility))
        needed = [step for step in steps if not step.is_optional]
        return super().get_context_data(
            utility=self.utility,
            utilities=utilities(),
            steps=[(step, self.request.user.has_perm(step.permission)) for step in steps],
            next_step=next((step for step in needed if not step.is_done), None),
            done=sum(step.is_done for step in needed),
            needed=len(needed),
        )


class Trial(Page):
    template_name = "common/job.html"
    title = TryBill.title
    permission = "tariffs.view_edition"

    @cached_property
    def job(self) -> TryBill:
        return TryBill(self.request, _named(self.kwargs["utility"]))

    def post(self, request: HttpRequest, **address: Any) -> HttpResponse:
        return self.get(request, **address)

    def sections(self) -> Iterator[Section]:
        return self.job.sections()

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(job=self.job, back=reverse("first_day"))


class Audit(Page):
    template_name = "gasworks/first_day/audit.html"
    title = "Audit"
    permission = "billing.view_billrun"

    def post(self, request: HttpRequest) -> HttpResponse:
        return self.render_to_response(self.get_context_data(sections=list(self._findings())))

    def _findings(self) -> Iterator[Section]:
        checks: dict[str, int] = {}
        shown: list[str] = []

        def note(difference: str) -> None:
            if len(shown) < _MOST_DIFFERENCES:
                shown.append(difference)

        actor = self.request.user.get_username()
        if found := audit_books(actor=actor, on_difference=note, on_check=checks.__setitem__):
            yield Notice(f"The books do not balance. Differences: {found:,}.", "bad", shown)
        else:
            yield Notice("The books balance.", "good")
        rows = [
            (name, badge(f"{wrong:,} wrong", "bad") if wrong else badge("OK", "good"))
            for name, wrong in checks.items()
        ]
        yield Grid("Checks", ("Check", "Result"), rows)


def starter_book(request: HttpRequest) -> FileResponse:
    return FileResponse(STARTER_BOOK.open("rb"), as_attachment=True, filename="book.toml")


def table_template(request: HttpRequest, kind: str, extension: str) -> FileResponse:
    if kind not in LOADERS or extension not in ("csv", "xlsx"):
        raise Http404
    code = request.GET.get("utility")
    wanted = [_named(code)] if code else list(adopted_utilities())
    if extension == "csv":
        return csv_download(kind, blank_table(kind, wanted))
    return xlsx_download(kind, blank_workbook(kind, wanted))


def _named(code: str) -> Utility:
    try:
        return Utilities().named(code)
    except Refusal:
        raise Http404 from None
