from collections.abc import Iterable, Iterator
from typing import Any

from django.contrib import admin
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import URLPattern, reverse

from billing.admin import batch_jobs
from billing.admin.lockbox_jobs import ConfirmLockbox, UploadLockbox
from billing.admin.receipts import receipts_grid
from billing.documents.deposit_slips import deposit_slip
from billing.models import BatchEntry, PaymentBatch
from common.paper import letters_pdf
from common.paper.responses import pdf_response
from common.staff.lists import money_column
from common.staff.records import Links, RecordAdmin
from common.staff.sections import Details, Grid, Notice, Section, Tone, badge, link, money

_Status = PaymentBatch.Status
_TONES: dict[str, Tone] = {_Status.OPEN: "active", _Status.POSTED: "good"}


def _has_slip(batch: PaymentBatch) -> bool:
    return batch.status == _Status.POSTED and not batch.lockbox


def _entries_grid(entries: Iterable[BatchEntry]) -> Grid:
    rows = [
        (
            link(each, f"{each.get_method_display()} {each.reference}"),
            each.account or badge("Unidentified", "warning"),
            each.payer,
            money(each.amount),
        )
        for each in entries
    ]
    return Grid("Entries", ("Entry", "Account", "Payer", "Amount>"), rows)


@admin.register(PaymentBatch)
class PaymentBatchAdmin(RecordAdmin):
    list_display = ("__str__", "date", "utility", "description", "items", "total", "state")
    list_filter = ("status", "utility")
    list_select_related = ("utility",)
    search_fields = ("description", "lockbox__exact", "opened_by")
    search_help_text = "A description, a file's name, a lockbox or a cashier"
    list_jobs = (batch_jobs.OpenBatch, UploadLockbox, ConfirmLockbox)
    jobs = (
        batch_jobs.KeyEntry,
        batch_jobs.PostBatch,
        batch_jobs.CorrectControl,
        batch_jobs.AbandonBatch,
    )
    total = money_column("control_total", "Total")

    @admin.display(description="Items", ordering="control_count")
    def items(self, batch: PaymentBatch) -> int:
        return batch.control_count

    @admin.display(description="Status", ordering="status")
    def state(self, batch: PaymentBatch) -> str:
        return badge(batch.get_status_display(), _TONES.get(batch.status, "plain"))

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        page = super().changelist_view(request, extra_context)
        # Only a preview leads to that job.
        getattr(page, "context_data", {}).get("buttons", {}).pop(ConfirmLockbox.title, None)
        return page

    def get_urls(self) -> list[URLPattern]:
        return [self.route("<int:object_id>/slip/", self.slip_view, "slip"), *super().get_urls()]

    def slip_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        if not _has_slip(batch := self.visible_record(request, object_id)):
            raise Http404
        return pdf_response(f"deposit-{batch.pk}.pdf", letters_pdf([deposit_slip(batch)]))

    def links(self, request: HttpRequest, record: PaymentBatch) -> Links:
        url = reverse("admin:billing_paymentbatch_slip", args=[record.pk])
        return {"Deposit slip": url} if _has_slip(record) else {}

    def sections(self, request: HttpRequest, record: PaymentBatch) -> Iterator[Section]:
        if record.status == _Status.OPEN:
            yield batch_jobs.balance_notice(record)
        elif record.status == _Status.ABANDONED:
            yield Notice(f"Abandoned, with nothing credited: {record.reason}", "warning")
        yield Details(
            "Deposit",
            {
                "Utility": record.utility.name,
                "Received": record.date,
                "Control total": money(record.control_total),
                "Items": record.control_count,
                "Loaded before": money(record.repeated or None),
            },
        )
        yield Details(
            "Record",
            {
                "Status": self.state(record),
                "File" if record.lockbox else "Description": record.description,
                "Opened by": record.opened_by,
                "Closed": record.closed_at,
                "Closed by": record.closed_by,
            },
        )
        if record.status == _Status.POSTED:
            yield receipts_grid(record.receipts.order_by("pk"))
        else:
            entries = record.entries.select_related("account__customer").order_by("pk")
            yield _entries_grid(entries)


@admin.register(BatchEntry)
class BatchEntryAdmin(RecordAdmin):
    list_display = ("__str__", "batch", "account", "payer")
    list_select_related = ("batch", "account__customer")
    jobs = (batch_jobs.CorrectEntry, batch_jobs.RemoveEntry)

    def sections(self, request: HttpRequest, record: BatchEntry) -> Iterator[Section]:
        yield Details(
            str(record),
            {
                "Batch": record.batch,
                "Account": record.account or "Unidentified",
                "Payer": record.payer,
                "Keyed by": record.keyed_by,
            },
        )
