from http import HTTPStatus

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone

from common.api.batches import Batch, Entry, ResultsSerializer, pass_on
from common.api.fields import Body, Choice, Moment, Number, Text
from common.api.views import Write
from common.outcomes import Outcome
from common.refusals import Refusal
from supply.models import ReceiptPoint
from supply.operations.quality.results import NewResult, Source, record_results
from supply.queries.deliverers.points import points
from supply.rules.quality import Basis, Method


def scopes() -> dict[str, str]:
    """One for each point, so that an analyser's token is good for no other."""
    codes = ReceiptPoint.objects.order_by("code").values_list("code", flat=True)
    return {_scope(code): f"Post analyser readings for {code}" for code in codes}


def _scope(code: str) -> str:
    return f"readings:{code}:write"


class _Measure(Number):
    """Text is left for the rules to read, since an analyser may report `<0.01` or `ND`."""

    example = "0.12"
    pattern = r"^.{1,64}$"

    def to_internal_value(self, data: object) -> object:  # type: ignore[override]
        if isinstance(data, str) and not self.is_numeral(data):
            return Text(64).run_validation(data)
        return super().to_internal_value(data)


class AnalyserReadingSerializer(Body):
    at = Moment(source="taken_at")
    parameter = Text(source="name", help_text="The tariff's name or a usual one, such as H2S.")
    value = _Measure(help_text="A number, or a non-detect such as `<0.01` or `ND`.")
    unit = Text(64, default="")
    basis = Choice(Basis, default=Basis.DRY)


class AnalyserReadingsSerializer(Body):
    readings = Batch(AnalyserReadingSerializer())


class AnalyserReadings(Write):
    scope = "readings"
    write_permission = "supply.add_gasresult"
    takes = AnalyserReadingsSerializer
    answers = {HTTPStatus.OK: ResultsSerializer}

    def scope_needed(self, *, is_write: bool) -> str:
        return _scope(self.kwargs.get("code", "{code}"))

    def perform(self, readings: list[Entry | Refusal]) -> HttpResponse:
        """Add a receipt point's analyser readings, with a result for each.

        A reading that is off specification is added like any other, and staff are alerted.
        """
        point = get_object_or_404(points(), code=self.kwargs["code"])

        def record(entries: list[Entry]) -> list[Outcome]:
            new = [NewResult(method=Method.FIELD, **each) for each in entries]
            now = timezone.now()
            return record_results(point, new, source=Source.ANALYSER, actor=self.actor, now=now)

        return self.answer({"results": pass_on(readings, record)})
