"""The jobs and tables of testing, for a point's page and for the calendar."""

from collections.abc import Iterable, Iterator
from datetime import date

from django import forms
from django.urls import reverse
from django.utils.http import urlencode

from common.periods import add_months
from common.refusals import Refusal
from common.staff import fields
from common.staff.jobs import Done, unchanged
from common.staff.sections import Grid, Section, Tone, badge, link, show, unbroken
from orders.admin.base import DatedJob
from supply.documents.quality import STATES, frequency_of, limit_of
from supply.models import LabTest, ReceiptPoint
from supply.operations.quality.testing import book_test, cancel_test, earliest_test, record_remedy
from supply.queries.quality.specifications import specification_on
from supply.queries.quality.testing import (
    Standing,
    bookings,
    parameter_names,
    standing_of,
    tests_ahead,
)
from supply.rules.deliverers.points import Status
from supply.rules.quality.schedule import State

_TONES: dict[State, Tone] = {State.PASS: "good", State.FAIL: "bad", State.REMEDIED: "active"}


class BookTest(DatedJob[ReceiptPoint]):
    title = "Book a lab test"
    permission = "supply.add_labtest"
    group = "Testing"
    explanation = "The deliverer is sent notice today. The tests that are due next are ticked."

    day = fields.day("Date of sampling")
    parameters = forms.MultipleChoiceField(widget=forms.CheckboxSelectMultiple)

    @classmethod
    def applies_to(cls, target: ReceiptPoint) -> bool:
        return target.status != Status.BARRED

    def prepare(self) -> None:
        point, today = self.target, self.today
        parameters = specification_on(point, today).parameters.values()
        self.offer("parameters", [(each.code, each.name) for each in parameters if each.origins])
        soonest = next(iter(standing_of(point, today).by_due_date().values()), [])
        self.initial["parameters"] = [each.parameter.code for each in soonest]
        self.initial["day"] = earliest_test(point, today)

    def perform(self, day: date, parameters: list[str]) -> str:
        book_test(self.target, day, parameters, **self.dated)
        return f"The test is booked for {day}, and notice is on its way."


class CancelTest(DatedJob[ReceiptPoint]):
    title = "Cancel a lab test"
    permission = BookTest.permission
    group = "Testing"
    explanation = "The deliverer is told today. To move a test, cancel it and book it again."

    test = forms.ModelChoiceField(LabTest.objects.none(), empty_label=None)
    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: ReceiptPoint) -> bool:
        return tests_ahead(target, target.utility.today()).exists()

    def prepare(self) -> None:
        self.offer("test", tests_ahead(self.target, self.today))

    def perform(self, test: LabTest, reason: str) -> str:
        cancel_test(test, reason=reason, **self.dated)
        return f"The test of {test.date} is cancelled."


class RecordRemedy(DatedJob[ReceiptPoint]):
    title = "Record a remedy"
    permission = "supply.add_remedy"
    group = "Testing"
    explanation = "The parameter goes back to its usual testing, without further retests."

    parameter = forms.ChoiceField()
    evidence = fields.reason("How the deliverer showed that it is put right")

    @classmethod
    def applies_to(cls, target: ReceiptPoint) -> bool:
        return bool(standing_of(target, target.utility.today()).remediable)

    def prepare(self) -> None:
        failed = standing_of(self.target, self.today).remediable
        self.offer("parameter", [(each.parameter.code, each.parameter.name) for each in failed])

    def perform(self, parameter: str, evidence: str) -> str:
        record_remedy(self.target, parameter, evidence=evidence, **self.dated)
        return "The remedy is recorded."


class ChoosePeriod(DatedJob[ReceiptPoint]):
    title = "Report on another period"
    permission = "supply.view_receiptpoint"
    group = "Testing"

    first = fields.day("First day")
    last = fields.day("Last day")

    def prepare(self) -> None:
        self.initial.update(first=add_months(self.today, -1), last=self.today)

    def perform(self, first: date, last: date) -> Done:
        if last < first:
            raise Refusal("The last day is before the first.")
        specification_on(self.target, last)  # Refused here if the book has no terms for it.
        query = urlencode({"first": first.isoformat(), "last": last.isoformat()})
        return unchanged(
            f"Reported on {first} through {last}.", f"{report_url(self.target)}?{query}"
        )


def report_url(point: ReceiptPoint) -> str:
    return reverse("admin:supply_receiptpoint_report", args=[point.pk])


def tests_owed(point: ReceiptPoint, standing: Standing, today: date) -> Section:
    booked = bookings(point, today)
    return Grid(
        "Tests owed",
        ["Parameter", "Limit", "Standing", "Testing", "Last tested", "Lab test due", "Booked"],
        [
            (
                each.parameter.name,
                limit_of(each.parameter),
                badge(STATES[each.state], _TONES.get(each.state, "warning")),
                frequency_of(each),
                each.last_tested,
                each.due and _due(each.due, today),
                booked.get(each.parameter.code),
            )
            for each in standing.owed
        ],
    )


def calendar_of(points: Iterable[ReceiptPoint]) -> Section:
    rows = sorted((row for point in points for row in _dates(point)), key=lambda row: row[0])
    return Grid(
        "Lab tests owed",
        ["Due", "Point", "Deliverer", "Parameters", "Booked"],
        [cells for _, cells in rows],
        empty="No lab test is owed.",
    )


def _dates(point: ReceiptPoint) -> Iterator[tuple[date, tuple[object, ...]]]:
    today = point.utility.today()
    booked = bookings(point, today)
    for due, owed in standing_of(point, today).by_due_date().items():
        days = {str(booked.get(each.parameter.code, "Not booked")) for each in owed}
        who = unbroken(link(point)), point.deliverer.name
        yield (
            due,
            (_due(due, today), *who, parameter_names(owed), unbroken(", ".join(sorted(days)))),
        )


def _due(due: date, today: date) -> str:
    return badge(f"Overdue: {due}", "bad") if due < today else show(due)
