"""Keeping each day's summary in step with its results."""

from collections.abc import Collection
from datetime import date, datetime, timedelta

from django.db.models import Count, Max, Min, Q

from supply.models import DailySummary, ReceiptPoint
from supply.rules.quality import Method, Verdict

_FAILED = Q(verdict=Verdict.FAIL)


def summarise(point: ReceiptPoint, days: Collection[date]) -> None:
    """For a locked point. Each day is counted afresh, so a late or voided result is no trouble."""
    calendar = point.utility.calendar
    span = calendar.at(min(days)), calendar.at(max(days) + timedelta(days=1))
    totals = (
        point.results.filter(taken_at__range=span, date__in=days, void=False)
        .values("date", "parameter", "method")
        .annotate(
            count=Count("pk"),
            failures=Count("pk", filter=_FAILED),
            inconclusive=Count("pk", filter=Q(verdict=Verdict.INCONCLUSIVE)),
            low=Min("value"),
            high=Max("value"),
            last_at=Max("taken_at"),
            failed_at=Max("taken_at", filter=_FAILED),
            passed_at=Max("taken_at", filter=Q(verdict=Verdict.PASS)),
        )
    )
    summaries = []
    for columns in map(dict, totals):
        failed_at, passed_at = columns.pop("failed_at"), columns.pop("passed_at")
        summary = DailySummary(point=point, **columns)
        summary.verdict = _verdict(summary, failed_at, passed_at)
        summaries.append(summary)
    point.summaries.filter(date__in=days).delete()
    DailySummary.objects.bulk_create(summaries)


def _verdict(day: DailySummary, failed_at: datetime | None, passed_at: datetime | None) -> Verdict:
    if failed_at and (day.method == Method.LAB or not passed_at or passed_at <= failed_at):
        return Verdict.FAIL
    if passed_at:
        return Verdict.PASS
    return Verdict.INCONCLUSIVE if day.inconclusive else Verdict.NOTED
