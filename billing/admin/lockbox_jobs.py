"""Loading a lockbox file from the browser: upload, see what it would do, then confirm."""

import base64
import uuid
from collections.abc import Iterator
from typing import NamedTuple

from django import forms
from django.core.cache import cache
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction

from billing.documents.lockbox import LockboxReport, summary_of
from billing.models import PaymentBatch
from billing.operations.lockbox import load_lockbox
from billing.rules.lockbox_files import MOST_BYTES, read_lockbox_file
from common.encryption import decrypt, encrypt
from common.refusals import Refusal
from common.staff.jobs import Done, Job, unchanged
from common.staff.sections import Grid, Notice, Section, money
from tariffs.models import Utility
from tariffs.queries import latest_today

_KEPT_SECONDS = 60 * 60
_MOST_SHOWN = 50


class _Upload(NamedTuple):
    name: str
    sealed: str
    """Encrypted, since it holds the payers' bank numbers."""
    utility_id: int | None


def _key(actor: str, token: str) -> str:
    return f"lockbox:{uuid.uuid5(uuid.NAMESPACE_OID, f'{actor} {token}')}"


class UploadLockbox(Job[None]):
    title = "Preview a lockbox file"
    permission = "billing.load_lockbox"
    explanation = "Nothing changes until you have seen the preview and confirmed it."

    file = forms.FileField(label="The bank's BAI file")
    utility = forms.ModelChoiceField(
        Utility.objects.all(),
        required=False,
        empty_label="As last time, or as the checks show",
        help_text="Whose lockbox it is.",
    )

    def perform(self, file: UploadedFile, utility: Utility | None) -> Done:
        content, token = file.read(MOST_BYTES + 1), uuid.uuid4().hex
        read_lockbox_file(content)
        sealed = encrypt(base64.b64encode(content).decode())
        upload = _Upload(file.name or "", sealed, utility.pk if utility else None)
        cache.set(_key(self.actor, token), tuple(upload), _KEPT_SECONDS)
        url = f"{ConfirmLockbox.url_on(PaymentBatch)}?upload={token}"
        return unchanged(f"The totals of {file.name} agree with its checks.", url)


class ConfirmLockbox(Job[None]):
    title = "Load the file"
    permission = "billing.load_lockbox"

    def prepare(self) -> None:
        self._key = _key(self.actor, self.request.GET.get("upload", ""))

    def sections(self) -> Iterator[Section]:
        if self.is_bound:
            return
        try:
            report = self._load(dry_run=True)
        except Refusal as refusal:
            yield Notice("The file cannot be loaded.", "bad", refusal.reasons)
            return
        yield Notice(
            "Nothing has changed yet. Loading it will do this:", "active", summary_of(report)
        )
        yield from (Notice(note, "warning") for note in report.notes[:_MOST_SHOWN])
        which = "" if len(report.waiting) <= _MOST_SHOWN else f": the first {_MOST_SHOWN}"
        yield Grid(
            f"To suspense{which}",
            ("Check", "Payer", "Amount>", "Why"),
            [
                (e.reference, e.payer, money(e.waiting), e.query)
                for e in report.waiting[:_MOST_SHOWN]
            ],
        )

    def perform(self) -> str:
        report = self._load(dry_run=False)
        transaction.on_commit(lambda: cache.delete(self._key))
        return " ".join(summary_of(report))

    def _load(self, *, dry_run: bool) -> LockboxReport:
        if (kept := cache.get(self._key)) is None:
            raise Refusal("That upload has been loaded already, or has expired.")
        upload = _Upload(*kept)
        return load_lockbox(
            base64.b64decode(decrypt(upload.sealed)),
            name=upload.name,
            utility=Utility.objects.filter(pk=upload.utility_id or 0).first(),
            dry_run=dry_run,
            actor=self.actor,
            today=latest_today(),
        )
