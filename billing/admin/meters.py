"""Pages for meters. They live here because correcting one rebills."""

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
from accounts.rules.premises import Gas
from billing.admin.reads import Correction, reads_grid
from billing.admin.rebilling import theft_field
from billing.operations import corrections
from common.staff import fields
from common.staff.jobs import Job
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Grid, Section, badge, list_url
from common.units import Unit


class _EnterMeterRead(Job[Meter]):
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


class _CorrectFactors(Correction):
    title = "Correct the multiplier"
    permission = "billing.change_bill"
    explanation = (
        "For a figure that has been wrong since the meter was set. Its bills are done again."
    )

    multiplier = fields.rate("Multiplier")
    correction_factor = fields.rate("Correction factor")
    theft = theft_field()
    reason = fields.reason()

    def prepare(self) -> None:
        self.initial = {n: getattr(self.meter, n) for n in ("multiplier", "correction_factor")}

    def perform(self, multiplier: Decimal, correction_factor: Decimal, **_: Any) -> str:
        return str(
            corrections.correct_meter_factors(
                self.meter, self.why(), multiplier=multiplier, correction_factor=correction_factor
            )
        )


class _CorrectRegistration(Correction):
    title = "Back-bill a fast or slow meter"
    permission = "billing.change_bill"

    direction = forms.ChoiceField(label="It ran", choices=[("fast", "Fast"), ("slow", "Slow")])
    percent = fields.rate(
        "By, in percent", min_value=0, help_text="0 withdraws an earlier finding for the same days."
    )
    since = fields.day("From")
    until = fields.day("Until", help_text="The day that it was replaced or repaired.")
    theft = theft_field()
    reason = fields.reason()

    def perform(self, direction: str, percent: Decimal, since: date, until: date, **_: Any) -> str:
        error = percent if direction == "fast" else -percent
        return str(
            corrections.correct_registration(
                self.meter, self.why(), percent=error, since=since, until=until
            )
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
    jobs = (_EnterMeterRead, _CorrectFactors, _CorrectRegistration)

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
