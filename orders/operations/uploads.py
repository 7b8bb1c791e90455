"""Medical certificates that customers send online, and what staff decide about them."""

import hashlib
import uuid
from base64 import b64encode
from datetime import date, datetime
from typing import NamedTuple

from django.core.files.base import ContentFile
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import Account, Alert
from accounts.operations.alerts import close_alerts, raise_alert
from accounts.operations.records import lock_account, record
from billing.operations.notices import send_notice
from common.encryption import encrypt
from common.refusals import Refusal, refuse_if_any, require_reason
from orders.documents import uploads as letters
from orders.models import CertificateUpload, MedicalCertificate
from orders.operations.cases import review_cases
from orders.operations.photos import MOST_PHOTO_BYTES, image_type
from orders.operations.protections import accept_certificate
from orders.queries.uploads import content_of, reasons_against_upload, urgency_of

MOST_BYTES = MOST_PHOTO_BYTES
MOST_MEGABYTES = MOST_BYTES // 2**20
_PDF_MARGIN = 2048
"""How far from the end of a PDF its closing marks may lie."""


class Certification(NamedTuple):
    patient: str
    certifier: str
    certifier_phone: str


@transaction.atomic
def receive_certificate(
    account: Account, content: bytes, details: Certification, *, actor: str, now: datetime
) -> CertificateUpload:
    """It stops any shut-off that needs notice. Only its acceptance restores gas that is off."""
    content_type, digest = _content_type(content), hashlib.sha256(content).hexdigest()
    account = lock_account(account)
    reasons = reasons_against_upload(account, account.utility.calendar.day_of(now))
    if not all(each.strip() for each in details):
        reasons.append(_("Name the resident and who signed it, and give their phone number."))
    if account.certificate_uploads.filter(digest=digest).exists():
        reasons.append(_("You have sent us that file before. Please send a new certificate."))
    refuse_if_any(reasons)
    upload = account.certificate_uploads.create(
        **details._asdict(),
        received_at=now,
        sent_by=actor,
        file=ContentFile(encrypt(b64encode(content).decode()).encode(), uuid.uuid4().hex),
        content_type=content_type,
        digest=digest,
    )
    record(account, f"{upload}: no shut-off until it has been read.", actor=actor)
    review_cases(account, actor=actor, now=now)
    raise_alert(
        account.utility,
        "A medical certificate is waiting",
        f"Account {account.number} sent a medical certificate. {urgency_of(upload)}",
        key=_alert_key(upload),
        now=now,
        account=account,
        about=upload,
    )
    return upload


@transaction.atomic
def accept_upload(
    upload: CertificateUpload,
    *,
    patient: str,
    certifier: str,
    actor: str,
    now: datetime,
    despite_returned_check: bool = False,
) -> MedicalCertificate:
    """It counts from when it was received, however long it has waited."""
    account = _lock_waiting(upload)
    upload.certificate = certificate = accept_certificate(
        account,
        patient=patient,
        certifier=certifier,
        received_at=upload.received_at,
        despite_returned_check=despite_returned_check,
        actor=actor,
        now=now,
    )
    _decide(upload, "accepted", actor, now)
    return certificate


@transaction.atomic
def reject_upload(upload: CertificateUpload, *, reason: str, actor: str, now: datetime) -> None:
    """The customer reads `reason` online. It stays out of the letter and the account's record."""
    require_reason(reason)
    account = _lock_waiting(upload)
    upload.rejection = reason.strip()
    words = letters.rejected(upload, _decide(upload, "rejected", actor, now))
    send_notice(account, "medical", *words, today=account.utility.calendar.day_of(now))


def download_upload(upload: CertificateUpload, *, actor: str) -> bytes:
    """For a caller with the medical permission. The account's record says who read it."""
    content = content_of(upload)
    record(upload.account, f"{upload}: downloaded.", actor=actor)
    return content


def _decide(upload: CertificateUpload, outcome: str, actor: str, now: datetime) -> date:
    """The hold lasts one business day more, so that the customer hears before any crew comes."""
    calendar = upload.account.utility.calendar
    upload.held_through = last_day = calendar.add_business_days(calendar.day_of(now), 1)
    upload.decided_by = actor
    upload.save(update_fields=upload.changeable)
    record(upload.account, f"{upload}: {outcome}.", actor=actor)
    alerts = Alert.objects.filter(key=_alert_key(upload))
    close_alerts(alerts, resolution=f"{actor}: {outcome}.", now=now)
    return last_day


def _lock_waiting(upload: CertificateUpload) -> Account:
    account = lock_account(upload.account)
    upload.refresh_from_db()
    if not upload.is_waiting:
        raise Refusal(f"{upload.decided_by} has decided on it already.")
    return account


def _content_type(content: bytes) -> str:
    """By what it holds, whatever it is named. A PDF is never parsed, or shown, on the server."""
    if len(content) > MOST_BYTES:
        raise Refusal(_("That file is too large. The most is %s MB.") % MOST_MEGABYTES)
    ending = content[-_PDF_MARGIN:]
    if content.lstrip().startswith(b"%PDF-") and b"startxref" in ending and b"%%EOF" in ending:
        return "application/pdf"
    try:
        return image_type(content)
    except Refusal:
        text = _("We cannot read that file. Please send a PDF, or a JPEG, PNG or WebP photo.")
        raise Refusal(text) from None


def _alert_key(upload: CertificateUpload) -> str:
    return f"certificate:{upload.pk}"
