from collections.abc import Iterator
from datetime import date, time

from django import forms
from django.contrib import admin, messages
from django.http import HttpRequest

from common.db.choices import choices_of
from common.outcomes import Stored, only
from common.staff import fields
from common.staff.jobs import Done, unchanged
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Notice, Section, Tone, badge
from orders.admin.base import DatedJob, TimedJob
from supply.models import GasResult, ReceiptPoint
from supply.operations.quality.results import NewResult, Source, record_results, void_result
from supply.queries.quality.specifications import specification_on
from supply.rules.quality import Basis, Method, Verdict

_TONES: dict[str, Tone] = {
    Verdict.PASS: "good",
    Verdict.FAIL: "bad",
    Verdict.INCONCLUSIVE: "warning",
}


def verdict_badge(result: GasResult) -> str:
    if result.void:
        return badge("Void")
    return badge(result.get_verdict_display(), _TONES.get(result.verdict, "plain"))


class EnterResult(DatedJob[ReceiptPoint]):
    title = "Enter a result"
    permission = "supply.add_gasresult"
    group = "Testing"

    day = fields.day("Date of the sample")
    clock = fields.clock("Time", required=False)
    method = forms.ChoiceField(choices=choices_of(Method), initial=Method.LAB.value)
    parameter = forms.ChoiceField()
    value = fields.text("Value", 64, help_text="A number, <0.01, ND, pass, fail or filter.")
    unit = fields.text("Unit", 64, required=False, help_text="As the report gives it.")
    basis = forms.ChoiceField(choices=choices_of(Basis))

    def prepare(self) -> None:
        self.start_today("day")
        parameters = specification_on(self.target, self.today).parameters.values()
        self.offer("parameter", [(each.name, each.name) for each in parameters])

    def perform(
        self,
        *,
        day: date,
        clock: time | None,
        method: str,
        parameter: str,
        value: str,
        unit: str,
        basis: str,
    ) -> Done:
        point = self.target
        moment = point.utility.calendar.at(day, clock or time.min)
        new = NewResult(moment, Method(method), parameter, value, unit, Basis(basis))
        stored = only(record_results(point, [new], source=Source.HAND, **self.stamp))
        if stored is Stored.ALREADY_THERE:
            return unchanged("That result was on record already.")
        result = point.results.filter(taken_at=moment, derived=False).latest("pk")
        level = messages.SUCCESS if result.verdict == Verdict.PASS else messages.WARNING
        return Done(f"{result} is {result.converted}: {result.verdict}.", level=level)


class Void(TimedJob[GasResult]):
    title = "Void"
    permission = "supply.change_gasresult"
    explanation = "It stays on record, but no longer counts. Enter the right one afterwards."

    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: GasResult) -> bool:
        return not (target.void or target.derived)

    def perform(self, reason: str) -> str:
        void_result(self.target, reason=reason, **self.stamp)
        return "The result is void."


@admin.register(GasResult)
class GasResultAdmin(RecordAdmin):
    list_display = ("reported_name", "point", "taken", "method", "as_reported", "judged", "outcome")
    list_filter = ("point", "verdict", "method", "source", "derived", "void")
    list_select_related = ("point__deliverer__utility__edition",)
    ordering = ("-pk",)
    search_fields = ("reported_name", "parameter")
    jobs = (Void,)

    @admin.display(ordering="taken_at")
    def taken(self, result: GasResult) -> str:
        shown = result.point.utility.calendar.show(result.taken_at)
        return shown if result.source == Source.ANALYSER else shown.removesuffix(" 00:00")

    def as_reported(self, result: GasResult) -> str:
        return "Derived" if result.derived else result.reported

    @admin.display(description="As converted")
    def judged(self, result: GasResult) -> str:
        return result.converted

    @admin.display(description="Verdict")
    def outcome(self, result: GasResult) -> str:
        return verdict_badge(result)

    def sections(self, request: HttpRequest, record: GasResult) -> Iterator[Section]:
        if record.void:
            yield Notice(f"Void. {record.void_reason}", "warning")
        yield Details(
            "Result",
            {
                "Point": record.point,
                "Taken": self.taken(record),
                "Method": record.get_method_display(),
                "As reported": self.as_reported(record),
                "As converted": record.converted,
                "Limit": record.limit,
                "Verdict": verdict_badge(record),
                "Source": record.get_source_display(),
                "Entered": record.entered_at,
                "Entered by": record.entered_by,
            },
        )
