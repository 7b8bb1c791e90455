"""Pages for reads. They live here because correcting one rebills."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest

from accounts.models import Meter, Read
from accounts.queries import accounts_served
from accounts.rules.reads import ReadType, Review
from billing.admin.rebilling import theft_field
from billing.operations import corrections
from common.db.choices import choices_of
from common.staff import fields
from common.staff.jobs import Job
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Grid, Notice, Section, badge, link


class Correction(Job[Any]):
    @property
    def meter(self) -> Meter:
        return self.target if isinstance(self.target, Meter) else self.read.meter

    @property
    def read(self) -> Read:
        read: Read = getattr(self.target, "read", self.target)
        return read

    def why(self) -> corrections.Why:
        return corrections.Why(
            reason=self.cleaned_data["reason"],
            theft=self.cleaned_data.get("theft", False),
            actor=self.actor,
            today=self.meter.utility.today(),
        )


class CorrectRead(Correction):
    title = "Correct the read"
    permission = "accounts.change_read"
    explanation = "The wrong read is kept, voided. Bills that used it are cancelled and rebilled."

    value = fields.quantity("The right read")
    type = forms.ChoiceField(choices=choices_of(ReadType))
    rollover = fields.tick("It is lower because the register passed zero")
    theft = theft_field()
    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Any) -> bool:
        read = getattr(target, "read", target)
        return read is not None and not read.void

    def prepare(self) -> None:
        self.initial = {"type": self.read.type}

    def sections(self) -> Iterator[Section]:
        yield Notice(f"Meter {self.meter} is on record at {self.read}.")

    def perform(self, value: Decimal, type: str, rollover: bool, **_: Any) -> str:
        result = corrections.correct_read(
            self.read, value, self.why(), type=ReadType(type), rollover=rollover
        )
        return f"The read is corrected. {result}"


class _DiscardRead(Correction):
    title = "Discard the read"
    permission = "accounts.change_read"
    explanation = "For a read that never happened, such as one entered against the wrong day."

    reason = fields.reason()

    applies_to = CorrectRead.applies_to

    def perform(self, **_: Any) -> str:
        return f"The read is discarded. {corrections.discard_read(self.read, self.why())}"


def reads_grid(reads: Any, more: str = "") -> Grid:
    return Grid(
        "Reads",
        ("Date", "Meter", "Read>", "Type", "", "Entered by"),
        [
            (r.date, r.meter, link(r, r.shown), r.get_type_display(), _mark(r), r.entered_by)
            for r in reads
        ],
        more=more,
    )


def _mark(read: Read) -> str:
    if read.void:
        return badge("Void", "bad")
    return "" if read.review == Review.NONE else badge(read.get_review_display(), "good")


@admin.register(Read)
class ReadAdmin(RecordAdmin):
    list_display = ("date", "meter", "shown", "type", "void", "entered_by")
    list_filter = ("type", "void")
    list_select_related = ("meter",)
    search_fields = ("meter__number__exact",)
    search_help_text = "A meter's number"
    jobs = (CorrectRead, _DiscardRead)

    def sections(self, request: HttpRequest, record: Read) -> Iterator[Section]:
        accounts = accounts_served(record.meter, since=record.date, until=record.date)
        yield Details(
            "Read",
            {
                "Meter": record.meter,
                **dict(zip(("Account", "Next account"), accounts, strict=False)),
                "Date": record.date,
                "Read": record.shown,
                "Type": record.get_type_display(),
                "Status": _mark(record),
                "Entered": record.entered_at,
                "By": record.entered_by,
            },
        )
