"""Telling staff of gas that is off specification, once for each episode."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, timedelta

from django.db.models import QuerySet

from accounts.operations.alerts import raise_alert
from supply.models import GasResult, ReceiptPoint
from supply.rules.quality import Verdict

# Gas that hovers at a limit passes and fails by turns, and is still one episode.
_LULL = timedelta(hours=1)


def alert_to_failures(
    point: ReceiptPoint, failures: Iterable[tuple[str, datetime]], *, now: datetime
) -> None:
    """Takes the parameter and the time of each failure that has just been stored."""
    moments = defaultdict(list)
    for parameter, moment in sorted(failures):
        moments[parameter].append(moment)
    for parameter, times in moments.items():
        results = point.results.filter(parameter=parameter, void=False)
        for before, moment in zip([None, *times], times, strict=False):
            if not (before and moment - before <= _LULL) and _starts_episode(results, moment):
                first = results.filter(verdict=Verdict.FAIL, taken_at=moment).earliest("pk")
                _alert(point, first, now)


def _starts_episode(results: QuerySet[GasResult], moment: datetime) -> bool:
    earlier = results.filter(taken_at__lt=moment)
    if (last := earlier.filter(verdict=Verdict.FAIL).order_by("taken_at").last()) is None:
        return True
    passes = earlier.filter(verdict=Verdict.PASS, taken_at__gt=last.taken_at)
    return moment - last.taken_at > _LULL and passes.exists()


def _alert(point: ReceiptPoint, result: GasResult, now: datetime) -> None:
    raise_alert(
        point.utility,
        "Gas off specification",
        f"Gas from {point.deliverer} at {point} failed a {result.method} test of {result}: "
        f"{result.converted} (limit: {result.limit}).",
        key=f"off-specification:{result.pk}",
        now=now,
        about=point,
    )
