"""A chart for each parameter against its limits, drawn from the daily summaries."""

from collections.abc import Iterator
from datetime import timedelta
from itertools import groupby

from django.db.models import Max

from common.charts import Range, RangeChart
from common.periods import Period
from common.staff.sections import Included, Section
from supply.documents.quality import limit_of
from supply.models import ReceiptPoint
from supply.queries.quality.results import Tally, daily_tallies
from supply.queries.quality.specifications import Specifications

_MOST_DAYS = 92


def charts(point: ReceiptPoint, days: int) -> Iterator[Section]:
    """Of the days up to the point's latest result."""
    if (end := point.summaries.aggregate(last=Max("date"))["last"]) is None:
        return
    specifications = Specifications(point)
    found = daily_tallies(point, Period(end - timedelta(days - 1), end + timedelta(1)))
    drawn = []
    for code, parameter in specifications.on(end).parameters.items():
        measured = [each for each in found.get(code, ()) if each.low is not None]
        if not (measured and parameter.limit):
            continue
        step = 7 if len(measured) > _MOST_DAYS else 1
        groups = groupby(measured, key=lambda each: (end - each.first).days // step)
        ranges = [_range(list(group), code, specifications) for _, group in groups]
        legend = (
            f"Each {'week' if step > 1 else 'day'}'s range, in red if a result failed. "
            f"Dashed limit: {limit_of(parameter)}."
        )
        start = min(measured[0].first, end - timedelta(7))
        drawn.append(RangeChart(parameter.name, parameter.unit, ranges, start, end, legend))
    yield Included("supply/sections/charts.html", {"charts": drawn})


def _range(days: list[Tally], code: str, specifications: Specifications) -> Range:
    parameter = specifications.on(days[-1].last).parameters.get(code)
    failures = sum(each.failures for each in days)
    count = f"{sum(each.results for each in days):,}"
    return Range(
        first=days[0].first,
        last=days[-1].last,
        low=min(each.low for each in days if each.low is not None),
        high=max(each.high for each in days if each.high is not None),
        floor=parameter.limit.low if parameter else None,
        ceiling=parameter.limit.high if parameter else None,
        is_alarming=bool(failures),
        note=f"{failures:,} of {count} failed" if failures else count,
    )
