"""Where a point stands: what it has passed, what it owes, and what has gone quiet."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from functools import reduce
from operator import or_

from django.db.models import Exists, Max, OuterRef, Q, QuerySet

from supply.models import DailySummary, GasResult, LabTest, ReceiptPoint
from supply.queries.quality.specifications import specification_on
from supply.rules.deliverers.points import Status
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
    heard: dict[str, datetime]
    """When each parameter was last measured in the field."""
    has_analyser: bool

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
    return standings_of({point: today})[point]


def standings_of(days: Mapping[ReceiptPoint, date]) -> dict[ReceiptPoint, Standing]:
    """Each point on its own day. Prefetch `own_limits` and `remedies` if there are many."""
    so_far = _any(Q(point=point, date__lte=day) for point, day in days.items())
    proved = so_far & Q(verdict__in=(Verdict.PASS, Verdict.FAIL))
    in_field = DailySummary.objects.filter(point__in=days, method=Method.FIELD)
    latest = in_field.values_list("point", "parameter").annotate(
        Max("last_at"), heard=Max("date", filter=so_far), proved=Max("date", filter=proved)
    )
    heard: dict[int, dict[str, datetime]] = defaultdict(dict)
    telling_days: dict[int, set[date]] = defaultdict(set)
    for key, code, last_at, *last_days in latest:
        heard[key][code] = last_at
        telling_days[key].update(filter(None, last_days))

    telling = _any(Q(point=key, date__in=dates) for key, dates in telling_days.items())
    outcomes = defaultdict(list)
    summaries = DailySummary.objects.filter(so_far, telling | Q(method=Method.LAB))
    for key, code, day, method, verdict in summaries.values_list(
        "point", "parameter", "date", "method", "verdict"
    ):
        outcomes[key].append(Outcome(code, day, Method(method), Verdict(verdict)))

    readings = GasResult.objects.filter(point=OuterRef("pk"), source=GasResult.Source.ANALYSER)
    analysed = ReceiptPoint.objects.filter(Exists(readings)).in_bulk([each.pk for each in days])
    return {
        point: Standing(
            _owed(point, outcomes[point.pk], day), heard[point.pk], point.pk in analysed
        )
        for point, day in days.items()
    }


def _owed(point: ReceiptPoint, outcomes: list[Outcome], today: date) -> list[Owed]:
    return what_is_owed(
        specification_on(point, today),
        point.origin,
        start=point.start_date,
        outcomes=outcomes,
        remedies=[Remedy(each.parameter, each.date) for each in point.remedies.all()],
        today=today,
    )


def _any(conditions: Iterable[Q]) -> Q:
    return reduce(or_, conditions, Q(pk__in=[]))


def silences(point: ReceiptPoint, standing: Standing, now: datetime) -> dict[str, datetime]:
    """By name, what should be monitored and is not being, with when it was last heard of."""
    calendar = point.utility.calendar
    on_trial = point.status == Status.APPLIED
    if not (point.is_flowing or (on_trial and standing.has_analyser)):
        return {}
    started = calendar.at(point.start_date) if point.start_date else None
    testing = specification_on(point, calendar.day_of(now)).terms.testing
    return {
        each.parameter.name: last
        for each in standing.owed
        if Method.FIELD in each.parameter.methods
        and each.frequency is not Frequency.YEARLY
        and (last := standing.heard.get(each.parameter.code, _if_continuous(each, started)))
        and is_silent(testing, last, now)
    }


def tests_ahead(point: ReceiptPoint, today: date) -> QuerySet[LabTest]:
    return point.lab_tests.filter(date__gte=today, cancelled=False).order_by("date", "pk")


def bookings(point: ReceiptPoint, today: date) -> dict[str, date]:
    """The next day booked for each parameter."""
    ahead = tests_ahead(point, today).reverse()
    return {code: test.date for test in ahead for code in test.parameters}


def parameter_names(owed: list[Owed]) -> str:
    return ", ".join(each.parameter.name for each in owed)


def _if_continuous(owed: Owed, started: datetime | None) -> datetime | None:
    return None if Method.LAB in owed.parameter.methods else started
