"""Results as staff read them: by the day, and in an export."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, time
from decimal import Decimal, InvalidOperation
from typing import Any, NamedTuple

from django.db.models import Max, Min, Q, QuerySet, Sum

from common.exports import Export, streamed
from common.numbers import plain
from common.periods import Period
from supply.models import DailySummary, GasResult, ReceiptPoint
from supply.queries.deliverers.points import points
from supply.rules.quality import Form, Verdict


class Tally(NamedTuple):
    first: date
    last: date
    low: Decimal | None
    high: Decimal | None
    results: int
    failures: int
    inconclusive: int


def tallies(point: ReceiptPoint, period: Period) -> dict[str, Tally]:
    """By parameter, for the whole period."""
    totals = (Min("date"), Max("date"), Min("low"), Max("high"))
    counts = (Sum("count"), Sum("failures"), Sum("inconclusive"))
    rows = _summaries(point, period).values_list("parameter").annotate(*totals, *counts)
    return {code: Tally(*rest) for code, *rest in rows}


def daily_tallies(point: ReceiptPoint, period: Period) -> dict[str, list[Tally]]:
    """By parameter and in order of date, with one for each method on a day."""
    columns = ("parameter", "date", "low", "high", "count", "failures", "inconclusive")
    found = defaultdict(list)
    for code, day, *rest in _summaries(point, period).order_by("date").values_list(*columns):
        found[code].append(Tally(day, day, *rest))
    return found


def failures_by_parameter(point: ReceiptPoint) -> QuerySet[Any]:
    """Code, results, failures, and the days of the first failure, the last, and the last test."""
    failing = Q(failures__gt=0)
    totals = point.summaries.values_list("parameter").annotate(
        results=Sum("count"),
        failed=Sum("failures"),
        first_failure=Min("date", filter=failing),
        last_failure=Max("date", filter=failing),
        last=Max("date"),
    )
    return totals.order_by("-failed", "parameter")


def _summaries(point: ReceiptPoint, period: Period) -> QuerySet[DailySummary]:
    return point.summaries.filter(date__gte=period.start, date__lt=period.end)


def _export_rows() -> Iterator[tuple[object, ...]]:
    for point in points().order_by("code"):
        zone = point.utility.calendar.zone
        for result in streamed(point.results.filter(void=False).order_by("taken_at", "pk")):
            local = result.taken_at.astimezone(zone)
            is_timed = result.source == GasResult.Source.ANALYSER or local.time() != time.min
            sign = "" if result.form == Form.EXACT else result.form
            yield (
                *(point.code, result.date, result.reported_name, _cell(result.reported_value)),
                # What has no limit cannot break one, and scripts know only three verdicts.
                Verdict.PASS.value if result.verdict == Verdict.NOTED else result.verdict,
                *(result.reported_unit, result.basis, result.method, result.parameter),
                _cell(sign + ("" if result.value is None else plain(result.value))),
                *(result.unit, result.limit, "yes" if result.derived else "no", result.source),
                local.isoformat() if is_timed else "",
            )


def _cell(text: str) -> Decimal | str:
    """As text, a negative number would be taken for a formula and guarded."""
    with suppress(InvalidOperation):
        return Decimal(text)
    return text


EXPORTS = {
    "gas-results": Export(
        (
            *("point", "date", "parameter", "value", "verdict", "unit", "basis", "method", "code"),
            *("converted_value", "converted_unit", "limit", "derived", "source", "time"),
        ),
        _export_rows,
    )
}
