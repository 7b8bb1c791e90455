"""Recording past usage and weather."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction

from accounts.models import PastUsage, Temperature
from common.db.bulk import insert_rows
from common.numbers import plain
from common.outcomes import Outcome, Stored, attempt_each
from common.refusals import Refusal

LONGEST_PAST_PERIOD = 400
"""In days."""
_COLDEST, _HOTTEST = -90, 125


class WeatherDay(NamedTuple):
    date: date
    means: dict[str, Decimal]
    """°F, by station."""


@transaction.atomic
def record_past_usage(periods: list[PastUsage]) -> list[Outcome]:
    known = defaultdict(list)
    for stored in PastUsage.objects.filter(account__in={each.account_id for each in periods}):
        known[stored.account_id].append(stored)
    new = []

    def add(usage: PastUsage) -> Stored:
        if usage.end_date <= usage.start_date:
            raise Refusal(f"The period's end must be after its start: {usage}.")
        if (usage.end_date - usage.start_date).days > LONGEST_PAST_PERIOD:
            raise Refusal(f"The period is longer than {LONGEST_PAST_PERIOD} days: {usage}.")
        if usage.quantity < 0:
            raise Refusal(f"Usage cannot be negative: {plain(usage.quantity)}.")
        for other in known[usage.account_id]:
            if _is_same_usage(other, usage):
                return Stored.ALREADY_THERE
            if other.start_date < usage.end_date and usage.start_date < other.end_date:
                used = f"{plain(other.quantity)} {other.unit}"
                raise Refusal(f"{usage} overlaps {other}, which already has {used}.")
        known[usage.account_id].append(usage)
        new.append(usage)
        return Stored.ADDED

    outcomes = attempt_each(add, periods)
    PastUsage.objects.bulk_create(new)
    return outcomes


def _is_same_usage(one: PastUsage, other: PastUsage) -> bool:
    """Ends may be a day apart, since a short file cannot show whether its end dates count."""
    return (
        one.start_date == other.start_date
        and abs((one.end_date - other.end_date).days) <= 1
        and (one.quantity, one.unit) == (other.quantity, other.unit)
    )


@transaction.atomic
def record_weather(days: list[WeatherDay]) -> list[Outcome]:
    stored = Temperature.objects.filter(
        station__in={station for day in days for station in day.means},
        date__in={day.date for day in days},
    )
    known = {(s, d): mean for s, d, mean in stored.values_list("station", "date", "mean")}
    new = {}

    def add(day: WeatherDay) -> Stored:
        for station, mean in day.means.items():
            if not _COLDEST <= mean <= _HOTTEST:
                raise Refusal(f"{plain(mean)} °F at {station} is not a day's mean temperature.")
            if (before := known.get((station, day.date), mean)) != mean:
                raise Refusal(
                    f"{station} already has {plain(before)} °F on {day.date}, not {plain(mean)}. "
                    "Keep one of them: a stored day can be deleted under Weather."
                )
        fresh = {(s, day.date): mean for s, mean in day.means.items() if (s, day.date) not in known}
        known.update(fresh)
        new.update(fresh)
        return Stored.ADDED if fresh else Stored.ALREADY_THERE

    outcomes = attempt_each(add, days)
    insert_rows(Temperature, ("station", "date", "mean"), [(*k, mean) for k, mean in new.items()])
    return outcomes
