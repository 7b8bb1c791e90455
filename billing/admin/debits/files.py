"""ACH files to the bank, and returns and changes from it."""

from collections.abc import Iterator

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import UploadedFile
from django.db.models import QuerySet, Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, reverse
from django.utils import timezone
from django.utils.http import content_disposition_header

from billing.models import BankResponse, Debit, DebitFile
from billing.operations.debits import filing
from billing.operations.debits.responses import LARGEST_FILE, Result, summary_of, take_responses
from billing.rules.debits.banks import next_bank_day
from billing.rules.debits.codes import return_code
from common.refusals import Refusal
from common.staff.jobs import Done, Job
from common.staff.lists import money_column
from common.staff.records import Links, RecordAdmin
from common.staff.sections import (
    Details,
    Grid,
    Notice,
    Section,
    anchor,
    badge,
    list_url,
    money,
    page_url,
    show,
)
from tariffs.models import Utility


class _MakeFile(Job[None]):
    title = "Make an ACH file"
    permission = "billing.add_debitfile"
    explanation = "Its debits can no longer be cancelled. Send it before the bank's cut-off today."

    utility = forms.ModelChoiceField(Utility.objects.none(), empty_label=None)

    @classmethod
    def applies_to(cls, target: None) -> bool:
        return _originating().exists()

    def prepare(self) -> None:
        self.offer("utility", _originating())
        waiting = (e for e in _originating() if filing.ready_to_file(e, e.today()).exists())
        self.initial["utility"] = next(waiting, None)

    def sections(self) -> Iterator[Section]:
        headers = ("Utility", "Effective date", "Debits>", "At most>")
        yield Grid("Ready to file", headers, [_ready(each) for each in _originating()])

    def perform(self, utility: Utility) -> Done:
        if file := filing.make_debit_file(utility, actor=self.actor, now=timezone.now()):
            return Done("The file is ready. Download it, and send it to the bank.", page_url(file))
        return Done("No debit is ready, so no file was made.", level=messages.WARNING)


class _ReadReturns(Job[None]):
    title = "Read a file from the bank"
    permission = "billing.add_bankresponse"
    explanation = "A NACHA file of returns and changes. Reading one again does no harm."
    is_one_transaction = False

    file = forms.FileField()

    def perform(self, file: UploadedFile) -> Done:
        results = take_responses(
            file.read(LARGEST_FILE + 1), name=file.name or "", actor=self.actor, now=timezone.now()
        )
        needs_a_look = results[Result.KEPT] or results[Result.ORDINARY]
        return Done(
            summary_of(results), level=messages.WARNING if needs_a_look else messages.SUCCESS
        )


@admin.register(DebitFile)
class DebitFileAdmin(RecordAdmin):
    list_display = ("date", "modifier", "utility", "effective_date", "count", "sum", "state")
    list_filter = ("utility",)
    list_select_related = ("utility",)
    list_jobs = (_MakeFile,)
    sum = money_column("total", "Total")

    def get_queryset(self, request: HttpRequest) -> QuerySet[DebitFile]:
        files: QuerySet[DebitFile] = super().get_queryset(request)
        return files.defer("encrypted_content")

    def get_urls(self) -> list[URLPattern]:
        download = self.route("<int:object_id>/download/", self.download, "download")
        return [download, *super().get_urls()]

    def state(self, file: DebitFile) -> str:
        return badge("Downloaded", "good") if file.fetched_at else badge("To send", "warning")

    def links(self, request: HttpRequest, record: DebitFile) -> Links:
        if not request.user.has_perm(_MakeFile.permission):
            return {}
        title = "Download again" if record.fetched_at else "Download"
        return {title: reverse("admin:billing_debitfile_download", args=[record.pk])}

    def download(self, request: HttpRequest, object_id: int) -> HttpResponse:
        """It holds whole account numbers, so leave to view files is not enough."""
        if not request.user.has_perm(_MakeFile.permission):
            raise PermissionDenied
        file = self.visible_record(request, object_id)
        try:
            content = filing.content_of(file)
        except Refusal as refusal:
            messages.error(request, str(refusal))
            return redirect(page_url(file))
        filing.note_fetched(file, actor=request.user.get_username(), now=timezone.now())
        disposition = content_disposition_header(True, str(file))
        return HttpResponse(content, "text/plain", headers={"Content-Disposition": disposition})

    def sections(self, request: HttpRequest, record: DebitFile) -> Iterator[Section]:
        fetched = record.fetched_at and f"{show(record.fetched_at)} by {record.fetched_by}"
        if fetched:
            yield Notice("It has been downloaded. Send it again only if the bank never took it.")
        yield Details(
            "Control totals",
            {
                "Utility": record.utility.name,
                "Debits": anchor(list_url(Debit, entry__file=record.pk), record.count),
                "Total": money(record.total),
                "Effective date": record.effective_date,
                "File ID modifier": record.modifier,
                "Made": f"{show(record.made_at)} by {record.made_by}",
                "First downloaded": fetched,
            },
        )


@admin.register(BankResponse)
class BankResponseAdmin(RecordAdmin):
    list_display = ("date", "code", "name", "sum", "is_applied", "outcome")
    list_filter = ("is_applied", "code")
    search_fields = ("name", "original_trace__exact", "debit__account__number__exact")
    search_help_text = "Name, trace number or account"
    list_jobs = (_ReadReturns,)

    @admin.display(description="Amount", ordering="amount")
    def sum(self, response: BankResponse) -> str:
        return money(response.amount or None)

    def sections(self, request: HttpRequest, record: BankResponse) -> Iterator[Section]:
        yield Notice(record.outcome, "good" if record.is_applied else "warning")
        is_return = record.code.startswith("R")
        yield Details(
            "What the bank sent",
            {
                "Code": record.code,
                "Meaning": return_code(record.code).meaning if is_return else "A change",
                "Account": record.debit and record.debit.account,
                "Debit": record.debit,
                "Amount": money(record.amount or None),
                "Name": record.name,
                "Reference": record.reference,
                "Bank account ending in": record.last_four,
                "Original trace number": record.original_trace,
                "File": record.file_name,
                "Read": f"{record.date} by {record.actor}",
            },
        )


def _originating() -> QuerySet[Utility]:
    return Utility.objects.exclude(originator=None)


def _ready(utility: Utility) -> tuple[object, ...]:
    ready = filing.ready_to_file(utility, today := utility.today())
    total = ready.aggregate(sum=Sum("amount", default=0))["sum"]
    return utility.name, next_bank_day(today), ready.count(), money(total)
