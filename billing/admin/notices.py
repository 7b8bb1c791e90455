from collections.abc import Iterator
from datetime import date

from django import forms
from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, reverse

from accounts.admin.base import AccountJob, AccountRecordAdmin
from accounts.models import Account
from billing.documents.notices import (
    as_text,
    blocks_of,
    copies_of_day,
    notice_document,
    notice_letter,
    print_file,
)
from billing.models import Notice, NoticeCopy
from billing.operations.notices import record_postmark
from common.paper import letters_pdf
from common.paper.responses import pdf_download, pdf_response
from common.staff import fields, sections
from common.staff.jobs import Enquiry
from common.staff.records import Links
from common.staff.sections import Details, Grid, Section, anchor, link, list_url, money, source
from tariffs.queries import latest_today

_ROWS = 13
_NOTHING_TO_PRINT = "No notice has that date."


class RecordPostmark(AccountJob[Notice]):
    title = "Record a postmark"
    permission = "billing.change_notice"
    explanation = "For a letter that went out late, or was sent again. Its period runs from then."

    postmark = fields.day("Postmarked on")

    def prepare(self) -> None:
        self.initial = {"postmark": self.today}

    def perform(self, postmark: date) -> str:
        record_postmark(self.target, postmark, actor=self.actor, today=self.today)
        return "The postmark is recorded."


class _PrintOptions(forms.Form):
    day = fields.day("Date of the notices")
    two_sided = fields.tick("For a two-sided printer")


class _PrintNotices(Enquiry[None], _PrintOptions):
    title = "Print a day's notices"
    permission = "billing.view_notice"
    explanation = "Makes one PDF of every copy of the notices with this date. Nothing is changed."

    def prepare(self) -> None:
        self.initial = {"day": latest_today()}

    def sections(self) -> Iterator[Section]:
        if not self.is_valid():
            return
        if not (count := copies_of_day(self.cleaned_data["day"]).count()):
            yield sections.Notice(_NOTHING_TO_PRINT, "warning")
            return
        query = {name: self.cleaned_data[name] for name in _PrintOptions.base_fields}
        url = reverse("admin:billing_notice_print", query=query)
        yield Details("Ready", {"Letters": count, "Print file": anchor(url, "Download the PDF")})


def notices_grid(account: Account) -> Grid:
    return Grid(
        "Notices",
        ("Date", "Notice", "Amount>", "Not to be acted on before", "Postmark"),
        [
            (
                each.date,
                link(each, each.title),
                money(each.amount),
                each.earliest_date,
                each.postmark,
            )
            for each in account.notices.order_by("-date", "-pk")[:_ROWS]
        ],
        more=list_url(Notice, account__id__exact=account.pk),
    )


@admin.register(Notice)
class NoticeAdmin(AccountRecordAdmin):
    list_display = ("title", "date", "account", "earliest_date", "postmark")
    list_filter = ("kind", "account__utility")
    jobs = (RecordPostmark,)
    list_jobs = (_PrintNotices,)

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:object_id>/pdf/", self.pdf_view, "pdf"),
            self.route("<int:object_id>/pdf/<int:copy_id>/", self.copy_view, "copy"),
            self.route("print/", self.print_view, "print"),
            *super().get_urls(),
        ]

    def links(self, request: HttpRequest, record: Notice) -> Links:
        return {"PDF of every copy": reverse("admin:billing_notice_pdf", args=[record.pk])}

    def sections(self, request: HttpRequest, record: Notice) -> Iterator[Section]:
        yield Details(
            record.title,
            {
                "Account": record.account,
                "Date": record.date,
                "Postmark": record.postmark,
                "Amount": money(record.amount),
                "Not to be acted on before": record.earliest_date,
            },
        )
        yield Grid(
            "Copies",
            ("To", "As", "Address", "Also by e-mail to", ""),
            [
                (copy.name, copy.role.capitalize(), copy.address, copy.email, self._pdf_link(copy))
                for copy in record.copies.all()
            ],
        )
        yield source("Text", as_text(blocks_of(record)))

    def pdf_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        copies = self.visible_record(request, object_id).copies.all()
        letters = [notice_letter(copy) for copy in copies]
        return pdf_response(f"notice-{object_id}.pdf", letters_pdf(letters))

    def copy_view(self, request: HttpRequest, object_id: int, copy_id: int) -> HttpResponse:
        copy = get_object_or_404(self.visible_record(request, object_id).copies, pk=copy_id)
        return pdf_response(*notice_document(copy.pk))

    def print_view(self, request: HttpRequest) -> HttpResponseBase:
        self.require_viewer(request)
        options = _PrintOptions(request.GET)
        if not options.is_valid() or not (copies := copies_of_day(options.cleaned_data["day"])):
            messages.warning(request, _NOTHING_TO_PRINT)
            return redirect(list_url(Notice))
        pieces = print_file(copies, two_sided=options.cleaned_data["two_sided"])
        return pdf_download(f"notices-{options.cleaned_data['day']}.pdf", pieces)

    def _pdf_link(self, copy: NoticeCopy) -> str:
        return anchor(reverse("admin:billing_notice_copy", args=[copy.notice_id, copy.pk]), "PDF")
