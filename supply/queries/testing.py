"""Where a point stands: what it has passed, what it owes, and what has gone quiet."""

from dataclasses import dataclass
from datetime import date, datetime

from django.db.models import Max, Q, QuerySet

from supply.models import GasResult, LabTest, ReceiptPoint
from supply.queries.specifications import Specifications
from supply.rules.deliverers import Status
from supply.rules.quality import Method, Verdict
from supply.rules.quality.schedule import (
    Frequency,
    Outcome,
    Owed,
    Remedy,
    State,
    is_silent,
    what_is_owed,
)


@dataclass(frozen=True)
class Standing:
    owed: list[Owed]

    @property
    def failing(self) -> list[Owed]:
        return [each for each in self.owed if each.state is State.FAIL]

    @property
    def unproven(self) -> list[Owed]:
        return [each for each in self.owed if each.state in (State.MISSING, State.INCONCLUSIVE)]

    @property
    def retesting(self) -> list[Owed]:
        return [each for each in self.owed if each.frequency is Frequency.MONTHLY]

    @property
    def remediable(self) -> list[Owed]:
        return [each for each in self.owed if each in self.failing or each in self.retesting]

    @property
    def overdue(self) -> list[Owed]:
        return [each for each in self.owed if each.overdue]

    def by_due_date(self) -> dict[date, list[Owed]]:
        days = sorted({each.due for each in self.owed if each.due})
        return {day: [each for each in self.owed if each.due == day] for day in days}


def standing_of(point: ReceiptPoint, today: date) -> Standing:
    summaries = point.summaries.filter(date__lte=today)
    proved = Q(verdict__in=(Verdict.PASS, Verdict.FAIL))
    latest = (
        summaries.filter(method=Method.FIELD)
        .values("parameter")
        .annotate(heard=Max("date"), proved=Max("date", filter=proved))
    )
    days = {day for pair in latest.values_list("heard", "proved") for day in pair if day}
    telling = summaries.filter(Q(method=Method.LAB) | Q(date__in=days))
    outcomes = telling.values_list("parameter", "date", "method", "verdict")
    return Standing(
        what_is_owed(
            Specifications(point).on(today),
            point.origin,
            start=point.start_date,
            outcomes=[Outcome(code, day, Method(m), Verdict(v)) for code, day, m, v in outcomes],
            remedies=[Remedy(*each) for each in point.remedies.values_list("parameter", "date")],
            today=today,
        )
    )


def silences(point: ReceiptPoint, standing: Standing, now: datetime) -> dict[str, datetime]:
    """By name, what should be monitored and is not being, with when it was last heard of."""
    calendar = point.utility.calendar
    on_trial = point.status == Status.APPLIED
    if not (point.is_flowing or (on_trial and _has_analyser(point))):
        return {}
    in_field = point.summaries.filter(method=Method.FIELD)
    heard = dict(in_field.values_list("parameter").annotate(Max("last_at")))
    started = calendar.at(point.start_date) if point.start_date else None
    testing = Specifications(point).on(calendar.day_of(now)).terms.testing
    return {
        each.parameter.name: last
        for each in standing.owed
        if Method.FIELD in each.parameter.methods
        and each.frequency is not Frequency.YEARLY
        and (last := heard.get(each.parameter.code, _if_continuous(each, started)))
        and is_silent(testing, last, now)
    }


def tests_ahead(point: ReceiptPoint, today: date) -> QuerySet[LabTest]:
    return point.lab_tests.filter(date__gte=today, cancelled=False).order_by("date", "pk")


def bookings(point: ReceiptPoint, today: date) -> dict[str, date]:
    """The next day booked for each parameter."""
    ahead = tests_ahead(point, today).reverse()
    return {code: test.date for test in ahead for code in test.parameters}


def names(owed: list[Owed]) -> str:
    return ", ".join(each.parameter.name for each in owed)


def _if_continuous(owed: Owed, started: datetime | None) -> datetime | None:
    return None if Method.LAB in owed.parameter.methods else started


def _has_analyser(point: ReceiptPoint) -> bool:
    return point.results.filter(source=GasResult.Source.ANALYSER).exists()
