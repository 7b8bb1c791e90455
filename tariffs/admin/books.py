"""Editions of a book, and browsing one as of any date."""

from collections.abc import Iterator
from datetime import date
from io import BytesIO
from typing import Any

from django import forms
from django.contrib import admin
from django.http import FileResponse, HttpRequest, HttpResponse
from django.urls import URLPattern, reverse

from common.staff import fields
from common.staff.records import Links, RecordAdmin
from common.staff.sections import Details, Grid, Included, Notice, Section, anchor, list_url, source
from tariffs.book import Book, find_assumptions
from tariffs.documents import fee_rates, published_rates, schedule_rates
from tariffs.models import Draft, Edition
from tariffs.queries import prices_under
from tariffs.rules.browsing import browse
from tariffs.rules.settings import series_of

_RATE_HEADERS = ("Charge", "Rate>", "Per", "Sheet", "Note")


class _DayForm(forms.Form):
    date = fields.day("As of")


class BookAdmin(RecordAdmin):
    """For records that hold a book's text."""

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:object_id>/browse/", self.browse_view, "browse"),
            self.route("<int:object_id>/file/", self.file_view, "file"),
            *super().get_urls(),
        ]

    def links(self, request: HttpRequest, record: Edition | Draft) -> Links:
        return {
            "Browse by date": self._url("browse", record),
            "Download": self._url("file", record),
        }

    @admin.display(description="Rates and terms")
    def browse_link(self, record: Edition | Draft) -> str:
        return anchor(self._url("browse", record), "Browse by date")

    def browse_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        record = self.visible_record(request, object_id)
        form = _DayForm({"date": request.GET.get("date") or record.today()}, label_suffix="")
        book = record.tariff.book
        sections: list[Section] = [Included("tariffs/day.html", {"book": book, "form": form})]
        if form.is_valid():
            sections += _as_of(book, form.cleaned_data["date"])
        return self.render(request, "common/record.html", record, sections=sections)

    def file_view(self, request: HttpRequest, object_id: int) -> FileResponse:
        record = self.visible_record(request, object_id)
        name = f"{record.tariff.book.name}.toml"
        return FileResponse(BytesIO(record.source.encode()), as_attachment=True, filename=name)

    def _url(self, view: str, record: Any) -> str:
        return reverse(f"admin:tariffs_{self.opts.model_name}_{view}", args=[record.pk])


def _as_of(book: Book, day: date) -> Iterator[Section]:
    listing = browse(book, prices_under(book), day)
    if not listing.schedules:
        yield Notice(f"No schedule is in force on {day}.", "warning")
    for listed, _audience, rates in schedule_rates(listing):
        title = f"{listed.schedule.title} ({listed.code}), from {listed.schedule.effective}"
        yield Grid(title, _RATE_HEADERS, rates)
    yield Grid("Published prices", ("Series", *_RATE_HEADERS[1:]), list(published_rates(listing)))
    yield Grid("Fees", _RATE_HEADERS, list(fee_rates(listing)))
    terms = [
        (series.name(version), version, series.settings(version).values())
        for series in series_of(book).values()
        if series.is_terms and (version := series.on(day))
    ]
    yield Included("tariffs/terms.html", {"terms": terms})


@admin.register(Edition)
class EditionAdmin(BookAdmin):
    list_display = (
        "__str__",
        "utility",
        "installed_at",
        "installed_by",
        "is_in_force",
        "browse_link",
    )
    list_filter = ("utility",)
    list_select_related = ("utility",)
    ordering = ("utility", "-number")

    def list_links(self, request: HttpRequest) -> Links:
        return {"Drafts": list_url(Draft)} if request.user.has_perm("tariffs.view_draft") else {}

    @admin.display(description="In force", boolean=True)
    def is_in_force(self, edition: Edition) -> bool:
        return edition.utility.edition_id == edition.pk

    def sections(self, request: HttpRequest, record: Edition) -> Iterator[Section]:
        book = record.tariff.book
        yield Details(
            book.title,
            {
                "Filing": book.filing,
                "In force": self.is_in_force(record),
                "Installed": record.installed_at,
                "By": record.installed_by,
            },
        )
        yield Grid("Readings to confirm", ("Place", "Assumed"), find_assumptions(book))
        yield source("The book", record.source)
