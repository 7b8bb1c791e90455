"""Drafts of a book. Billing registers their admin, having added replays to it."""

from collections.abc import Iterator, Sequence
from datetime import date
from difflib import unified_diff
from typing import ClassVar

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest

from common.staff import fields
from common.staff.jobs import Done, Job
from common.staff.sections import Details, Grid, Notice, Section, page_url, source
from tariffs.admin.books import BookAdmin
from tariffs.book.reading import MOST_BYTES, decode_source
from tariffs.models import Draft, Edition
from tariffs.operations.drafts import put_into_force, upload_draft, withdraw_draft
from tariffs.queries import needs_second_person, reasons_against_draft
from tariffs.rules.changes import Difference, dated_changes, undated_changes


class UploadDraft(Job[None]):
    title = "Upload a draft"
    permission = "tariffs.add_draft"
    explanation = (
        "A whole book, as TOML. To change a book, download the one in force from Tariff books and "
        "keep its name. Nothing is billed from a draft."
    )

    file = forms.FileField(label="File")
    reason = fields.reason("What it is for", help_text="Such as the case's number.")

    def perform(self, file: UploadedFile, reason: str) -> Done:
        text = decode_source(file.read(MOST_BYTES + 1), str(file.name))
        draft = upload_draft(text, reason=reason, actor=self.actor)
        return Done("The draft is kept. It is not in force.", page_url(draft))


class _Decision(Job[Draft]):
    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Draft) -> bool:
        return target.is_open


class _PutIntoForce(_Decision):
    title = "Put into force"
    permission = "tariffs.add_edition"
    explanation = "The draft becomes the book's next edition. Each version applies from its date."

    def sections(self) -> Iterator[Section]:
        if not self.is_bound:
            yield _standing(self.target)
        yield from changes_in(self.target)

    def perform(self, reason: str) -> str:
        return f"In force as {put_into_force(self.target, reason=reason, actor=self.actor)}."


class _WithdrawDraft(_Decision):
    title = "Withdraw"
    permission = "tariffs.change_draft"
    explanation = "The draft and its replays are kept, but it can no longer be put into force."

    def perform(self, reason: str) -> str:
        withdraw_draft(self.target, reason=reason, actor=self.actor)
        return "Withdrawn."


class DraftAdmin(BookAdmin):
    list_display = ("__str__", "reason", "status", "uploaded_at", "uploaded_by", "decided_by")
    list_filter = ("status", "code")
    ordering = ("-pk",)
    jobs: ClassVar[Sequence[type[Job]]] = (_PutIntoForce, _WithdrawDraft)
    list_jobs = (UploadDraft,)

    def sections(self, request: HttpRequest, record: Draft) -> Iterator[Section]:
        yield _standing(record)
        sees_books = request.user.has_perm("tariffs.view_edition")
        yield Details(
            record.tariff.book.title,
            {
                "For": record.reason,
                "Uploaded": record.uploaded_at,
                "By": record.uploaded_by,
                "Compared with": record.base if sees_books else str(record.base or ""),
                record.get_status_display(): record.decided_at,
            },
        )
        yield from changes_in(record)
        yield from self.effects(request, record)
        if record.base and (lines := _text_changes(record.base, record)):
            yield source("The lines that differ", lines)

    def effects(self, request: HttpRequest, record: Draft) -> Iterator[Section]:
        """What a higher app knows of the draft."""
        return iter(())


def changes_in(draft: Draft) -> Iterator[Section]:
    if draft.base is None:
        yield Notice("This book is for a new utility, so there is nothing to compare it with.")
        return
    books = (draft.base.tariff.book, draft.tariff.book)
    rows = [
        (each.name, *_cells(row), each.first, _unless_open(each.last), each.source)
        for each in dated_changes(*books)
        for row in each.differences
    ]
    rows += [("The book", *_cells(row), "At once", "", "") for row in undated_changes(*books)]
    yield Grid(
        "What the draft changes",
        ("Where", "What", "Old>", "New>", "Change>", "From", "Until", "Sheet"),
        rows,
        empty="No rate, fee or term differs.",
    )


def _cells(difference: Difference) -> tuple[str, ...]:
    what, old, new, percent = difference
    return what, old, new, f"{percent:+.1f}%" if percent else ""


def _unless_open(last: date) -> date | None:
    return None if last == date.max else last


def _standing(draft: Draft) -> Notice:
    if not draft.is_open:
        became = f" as {draft.edition}" if draft.edition else ""
        text = f"{draft.get_status_display()}{became} by {draft.decided_by}: {draft.decision}"
        return Notice(text, "good" if draft.edition else "plain")
    if reasons := reasons_against_draft(draft):
        return Notice("This draft cannot be put into force.", "warning", reasons)
    if needs_second_person(draft):
        return Notice(f"Someone other than {draft.uploaded_by} may put it into force.", "active")
    return Notice("The utility has no bills yet, so the uploader may put it into force.", "active")


def _text_changes(base: Edition, draft: Draft) -> str:
    old, new = base.source.splitlines(), draft.source.splitlines()
    return "\n".join(unified_diff(old, new, str(base), str(draft), lineterm="", n=2))
