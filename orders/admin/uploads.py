"""The queue of medical certificates that customers have sent online."""

from collections.abc import Iterator
from io import BytesIO
from typing import Any

from django.contrib import admin, messages
from django.db.models import F
from django.http import FileResponse, HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import URLPattern, reverse

from common.refusals import Refusal
from common.staff import fields
from common.staff.records import Links, RecordAdmin
from common.staff.sections import Details, Notice, Section, badge, page_url
from orders.admin.base import TimedJob, local
from orders.admin.certificates import certificates_grid
from orders.admin.standing import standing_card
from orders.models import CertificateUpload
from orders.operations.uploads import accept_upload, download_upload, reject_upload
from orders.queries.certificates import unpaid_returned_payment
from orders.queries.uploads import urgency_of


class _Decision(TimedJob[CertificateUpload]):
    permission = "orders.add_medicalcertificate"

    @classmethod
    def applies_to(cls, target: CertificateUpload) -> bool:
        return target.is_waiting

    def sections(self) -> Iterator[Section]:
        yield standing_card(self.request, self.target.account)


class Accept(_Decision):
    title = "Accept"
    is_confidential = True
    explanation = "It counts from when it was received, and restores gas lately shut off for debt."

    patient = fields.text("The resident who is ill")
    certifier = fields.text("Certified by")

    def prepare(self) -> None:
        self.initial = {"patient": self.target.patient, "certifier": self.target.certifier}
        if unpaid_returned_payment(self.target.account):
            label = "Accept it though a returned check is unpaid"
            self.fields["despite_returned_check"] = fields.tick(label)

    def perform(self, **details: Any) -> str:
        certificate = accept_upload(self.target, **details, **self.stamp)
        return f"The certificate is accepted, and runs through {certificate.last_day}."


class Reject(_Decision):
    title = "Reject"
    is_confidential = True
    explanation = "Sends a letter. The account stays protected through the next business day."

    reason = fields.reason(
        "Why, in words for the customer",
        help_text="They read it online. The letter leaves it out, since other staff can read that.",
    )

    def perform(self, reason: str) -> str:
        reject_upload(self.target, reason=reason, **self.stamp)
        return "The certificate is rejected, and the letter is on its way."


@admin.register(CertificateUpload)
class CertificateUploadAdmin(RecordAdmin):
    list_display = ("account", "state", "received", "gas")
    list_filter = ("account__utility",)
    list_select_related = ("account__customer", "account__premises", "account__utility__edition")
    ordering = (F("held_through").desc(nulls_first=True), "received_at")
    search_fields = ("account__number__exact", "account__customer__name")
    search_help_text = "An account's number, or the customer's name"
    jobs = (Accept, Reject)

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        needed = ("orders.view_certificateupload", "orders.see_medical")
        return request.user.has_perms(needed)

    def state(self, upload: CertificateUpload) -> str:
        if upload.is_waiting:
            return badge("Waiting", "bad")
        return badge("Rejected") if upload.rejection else badge("Accepted", "good")

    @admin.display(ordering="received_at")
    def received(self, upload: CertificateUpload) -> str:
        return local(upload.received_at, upload.account.utility)

    def gas(self, upload: CertificateUpload) -> str:
        return upload.account.premises.get_gas_display()

    def get_urls(self) -> list[URLPattern]:
        return [self.route("<int:object_id>/file/", self.file_view, "file"), *super().get_urls()]

    def links(self, request: HttpRequest, record: CertificateUpload) -> Links:
        return {
            "Download the file": reverse("admin:orders_certificateupload_file", args=[record.pk])
        }

    def file_view(self, request: HttpRequest, object_id: int) -> HttpResponseBase:
        """Never inline: it came from outside, and must not run on this site."""
        upload = self.visible_record(request, object_id)
        try:
            content = download_upload(upload, actor=request.user.get_username())
        except (FileNotFoundError, Refusal) as fault:
            messages.error(request, f"The file cannot be read. {fault}")
            return redirect(page_url(upload))
        return FileResponse(
            BytesIO(content),
            as_attachment=True,
            filename=f"certificate-{upload.pk}.{upload.content_type.partition('/')[2]}",
            content_type=upload.content_type,
            headers={"Content-Security-Policy": "sandbox", "X-Content-Type-Options": "nosniff"},
        )

    def sections(self, request: HttpRequest, record: CertificateUpload) -> Iterator[Section]:
        if record.is_waiting:
            yield Notice(urgency_of(record), "bad")
        yield Details(
            "As the customer sent it",
            {
                "Account": record.account,
                "State": self.state(record),
                "Received": self.received(record),
                "Sent by": record.sent_by,
                "Patient": record.patient,
                "Certified by": record.certifier,
                "Certifier's phone": record.certifier_phone,
                "Decided by": record.decided_by,
                "Accepted as": record.certificate,
                "Rejected because": record.rejection,
            },
        )
        yield certificates_grid(request, record.account)
