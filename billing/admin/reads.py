"""Pages for reads and meters. They live here because correcting either rebills."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.utils import timezone

from accounts.models import Meter, Read
from accounts.operations.reads import NewRead, record_read
from accounts.queries import accounts_served
from accounts.rules.premises import Gas
from accounts.rules.reads import ReadType, Review
from billing.operations import corrections
from common.db.choices import choices_of
from common.staff import fields
from common.staff.jobs import Job
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Grid, Notice, Section, badge, link, list_url
from common.units import Unit

_THEFT = "Caused by theft or tampering"
_THEFT_HELP = "Lifts the limits on collecting an undercharge."


class _Correction(Job[Any]):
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


class CorrectRead(_Correction):
    title = "Correct the read"
    permission = "accounts.change_read"
    explanation = "The wrong read is kept, voided. Bills that used it are cancelled and rebilled."

    value = fields.quantity("The right read")
    type = forms.ChoiceField(choices=choices_of(ReadType))
    rollover = fields.tick("It is lower because the register passed zero")
    theft = fields.tick(_THEFT, help_text=_THEFT_HELP)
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


class DiscardRead(_Correction):
    title = "Discard the read"
    permission = "accounts.change_read"
    explanation = "For a read that never happened, such as one entered against the wrong day."

    reason = fields.reason()

    applies_to = CorrectRead.applies_to

    def perform(self, **_: Any) -> str:
        return f"The read is discarded. {corrections.discard_read(self.read, self.why())}"


class EnterMeterRead(Job[Meter]):
    title = "Enter a read"
    permission = "accounts.add_read"

    day = fields.day("Date")
    value = fields.quantity("Read")

    def prepare(self) -> None:
        self.initial = {"day": self.target.utility.today()}

    def perform(self, day: date, value: Decimal) -> str:
        read = NewRead(self.target, day, value)
        stored = record_read(read, actor=self.actor, now=timezone.now(), even_if_voided=True)
        return f"Read {stored.value}."


class CorrectFactors(_Correction):
    title = "Correct the multiplier"
    permission = "billing.change_bill"
    explanation = (
        "For a figure that has been wrong since the meter was set. Its bills are done again."
    )

    multiplier = fields.rate("Multiplier")
    correction_factor = fields.rate("Correction factor")
    theft = fields.tick(_THEFT, help_text=_THEFT_HELP)
    reason = fields.reason()

    def prepare(self) -> None:
        self.initial = {n: getattr(self.meter, n) for n in ("multiplier", "correction_factor")}

    def perform(self, multiplier: Decimal, correction_factor: Decimal, **_: Any) -> str:
        return str(
            corrections.correct_meter_factors(
                self.meter, self.why(), multiplier=multiplier, correction_factor=correction_factor
            )
        )


class CorrectRegistration(_Correction):
    title = "Back-bill a fast or slow meter"
    permission = "billing.change_bill"

    direction = forms.ChoiceField(label="It ran", choices=[("fast", "Fast"), ("slow", "Slow")])
    percent = fields.rate(
        "By, in percent", min_value=0, help_text="0 withdraws an earlier finding for the same days."
    )
    since = fields.day("From")
    until = fields.day("Until", help_text="The day that it was replaced or repaired.")
    theft = fields.tick(_THEFT, help_text=_THEFT_HELP)
    reason = fields.reason()

    def perform(self, direction: str, percent: Decimal, since: date, until: date, **_: Any) -> str:
        error = percent if direction == "fast" else -percent
        return str(
            corrections.correct_registration(
                self.meter, self.why(), percent=error, since=since, until=until
            )
        )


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
    jobs = (CorrectRead, DiscardRead)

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


def _whereabouts(meter: Meter) -> dict[str, object]:
    if (last := meter.installations.order_by("start_date", "pk").last()) is None:
        return {"Stands": badge("Never set")}
    account, premises = last.account, last.account.premises
    if last.end_date and (last.removed or last.end_date != account.end_date):
        return {"Stands": badge("Removed"), "Last at": premises.address}
    if premises.gas != Gas.ON:
        stands = badge("In place, with the gas off", "warning")
    elif last.end_date:
        stands = badge("Left in place, with no account", "warning")
    else:
        stands = badge("Serving", "good")
    return {"Stands": stands, "At": premises.address}


@admin.register(Meter)
class MeterAdmin(RecordAdmin):
    list_display = ("number", "utility", "dials", "unit", "multiplier", "correction_factor")
    list_filter = ("utility",)
    search_fields = ("number",)
    jobs = (EnterMeterRead, CorrectFactors, CorrectRegistration)

    def sections(self, request: HttpRequest, record: Meter) -> Iterator[Section]:
        yield Details(
            f"Meter {record}",
            {
                **_whereabouts(record),
                "Utility": record.utility.name,
                "Dials": record.dials,
                "Unit": Unit(record.unit).label,
                "Multiplier": record.multiplier,
                "Correction factor": record.correction_factor,
            },
        )
        served = record.installations.select_related("account__customer").order_by("-start_date")
        yield Grid(
            "Accounts served",
            ("Account", "From", "Until"),
            [(each.account, each.start_date, each.end_date) for each in served],
        )
        yield Grid(
            "Known errors",
            ("Error", "From", "Until"),
            [(str(each), each.start_date, each.end_date) for each in record.errors.all()],
        )
        yield reads_grid(
            record.reads.order_by("-date", "-pk")[:30], list_url(Read, q=record.number)
        )
