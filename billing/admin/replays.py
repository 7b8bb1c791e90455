"""Starting a replay from its draft, and reading or downloading what it found."""

from collections.abc import Iterator
from datetime import date

from django.contrib import admin
from django.http import FileResponse, Http404, HttpRequest
from django.urls import URLPattern, reverse

from billing.admin import chunked
from billing.admin.replay_sections import result_sections
from billing.documents.replays import basis, cover_sheet, sheets
from billing.models import Replay
from billing.operations.replays import start_replay
from billing.queries.replays import replay_progress
from common.staff import fields
from common.staff.downloads import csv_download, xlsx_download
from common.staff.jobs import Done, Job
from common.staff.records import Links, RecordAdmin
from common.staff.sections import Grid, Section, link, page_url
from tariffs.admin.drafts import DraftAdmin
from tariffs.models import Draft
from tariffs.rules.changes import dated_changes, day_to_price_on

_WORKBOOK = "workbook"


class _StartReplay(Job[Draft]):
    title = "Replay"
    permission = "billing.add_replay"
    explanation = (
        "Prices twelve months of real bills under the present book and under the draft. No bill "
        "is changed."
    )
    is_one_transaction = False

    last_date = fields.day("Twelve months to")
    rates_date = fields.day(
        "Rates as of",
        required=False,
        help_text="For a rate case, the day the draft takes effect. For a correction, leave it "
        "empty, and each bill takes the rates of its own dates.",
    )

    @classmethod
    def applies_to(cls, target: Draft) -> bool:
        return target.is_open and target.base_id is not None

    def prepare(self) -> None:
        today = self.target.today()
        changes = dated_changes(*Replay(draft=self.target).books)
        self.initial = {"last_date": today, "rates_date": day_to_price_on(changes, today)}

    def perform(self, last_date: date, rates_date: date | None) -> Done:
        replay = start_replay(
            self.target, last_date=last_date, rates_date=rates_date, actor=self.actor
        )
        return chunked.send(replay, "The replay has started.")


class _ResumeReplay(Job[Replay]):
    title = "Resume"
    permission = "billing.add_replay"
    explanation = "Sends the unfinished part again. No bill is counted twice."
    is_one_transaction = False

    @classmethod
    def applies_to(cls, target: Replay) -> bool:
        return not target.is_finished

    def perform(self) -> Done:
        return chunked.send(self.target, "The replay has resumed.")


@admin.register(Draft)
class ReplayableDraftAdmin(DraftAdmin):
    jobs = (_StartReplay, *DraftAdmin.jobs)

    def effects(self, request: HttpRequest, record: Draft) -> Iterator[Section]:
        if request.user.has_perm("billing.view_replay"):
            rows = [
                (link(each, f"Replay {each.pk}"), basis(each), each.started_at, each.started_by)
                for each in record.replays.order_by("-pk")
            ]
            yield Grid("Replays", ("Replay", "Of", "Started", "By"), rows)


@admin.register(Replay)
class ReplayAdmin(RecordAdmin):
    list_display = ("__str__", "first_date", "last_date", "rates_date", "started_at", "started_by")
    list_select_related = ("draft",)
    jobs = (_ResumeReplay,)

    def get_urls(self) -> list[URLPattern]:
        download = self.route("<int:object_id>/download/<slug:name>/", self.download_view, "file")
        return [download, *super().get_urls()]

    def links(self, request: HttpRequest, record: Replay) -> Links:
        links = {}
        if request.user.has_perm("tariffs.view_draft"):
            links["The draft"] = page_url(record.draft)
        if record.is_finished:
            files = {name: f"{sheet.title} (CSV)" for name, sheet in sheets(record).items()}
            for name, title in {_WORKBOOK: "Workbook (xlsx)", **files}.items():
                links[title] = reverse("admin:billing_replay_file", args=[record.pk, name])
        return links

    def sections(self, request: HttpRequest, record: Replay) -> Iterator[Section]:
        if record.is_finished:
            links_accounts = request.user.has_perm("accounts.view_account")
            yield from result_sections(record, links_accounts=links_accounts)
        else:
            command = f"resume replay {record.pk}"
            yield from chunked.unfinished(**replay_progress(record), of="bills", command=command)

    def download_view(self, request: HttpRequest, object_id: int, name: str) -> FileResponse:
        replay = self.visible_record(request, object_id)
        tables = sheets(replay)
        if not replay.is_finished or name not in (*tables, _WORKBOOK):
            raise Http404
        if name != _WORKBOOK:
            return csv_download(f"{replay} {name}", tables[name])
        del tables["bills"]  # A row for every bill would take minutes to write.
        return xlsx_download(str(replay), [*tables.values(), cover_sheet(replay)])
