"""What a replay covers, and what it found."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from heapq import nlargest
from itertools import groupby
from typing import Any, NamedTuple

from django.db.models import Count, F, Max, Q, QuerySet, Sum

from billing.models import Bill, Replay, ReplayedBill
from billing.rules.distributions import percentile
from billing.rules.parts import Part
from billing.rules.replaying import RateCase, without_defaults
from billing.rules.typical_bills import Rung, days_in_each_season, ladder
from common.db.bulk import batches
from common.db.expressions import money
from common.money import NO_MONEY
from common.numbers import ZERO, percent_change, round_to
from common.refusals import Refusal
from common.units import Unit
from tariffs.rules.changes import dated_changes, latest_day_changed

_BATCH = 5000
_MOST_AFFECTED = 5
_CHANGE = money(F("proposed") - F("present"))


class Figures(NamedTuple):
    billed: Decimal
    present: Decimal
    proposed: Decimal

    @property
    def change(self) -> Decimal:
        return self.proposed - self.present

    @property
    def percent(self) -> Decimal | None:
        percent = percent_change(self.present, self.proposed)
        return None if percent is None else round_to(percent, 2)


class AccountResult(NamedTuple):
    key: int
    number: str
    name: str
    customer_class: str
    bills: int
    figures: Figures


class Ladder(NamedTuple):
    customer_class: str
    unit: Unit
    part: Part
    """The part of a real bill whose inputs are used."""
    bill: Bill
    rungs: list[Rung]
    problem: str = ""


def bills_to_replay(replay: Replay) -> QuerySet[Bill]:
    """A rebill belongs to the month of the bill that it replaced."""
    return Bill.objects.filter(
        edition__utility__code=replay.draft.code,
        status=Bill.Status.ISSUED,
        priced_on__range=(replay.first_date, replay.last_date),
    ).order_by("pk")


def replay_progress(replay: Replay) -> dict[str, int]:
    done = Sum("bills", filter=~Q(finished_at=None), default=0)
    return replay.chunks.aggregate(done=done, total=Sum("bills", default=0))


def priced_bills(replay: Replay) -> QuerySet[ReplayedBill]:
    return replay.bills.filter(problem="")


def unpriced_bills(replay: Replay) -> QuerySet[ReplayedBill]:
    return replay.bills.exclude(problem="")


def revenue_by(replay: Replay, *names: str, **only: Any) -> dict[tuple[str, ...], Figures]:
    groups = replay.revenue.filter(**only).values_list(*names).order_by(*names)
    rows = groups.annotate(*map(Sum, Figures._fields))
    return {row[: len(names)]: Figures(*row[len(names) :]) for row in rows}


def added_up(figures: list[Figures]) -> Figures:
    return Figures(*(sum((each[n] for each in figures), NO_MONEY) for n in range(3)))


def bills_by_change(replay: Replay) -> dict[Decimal, int]:
    changes = priced_bills(replay).annotate(change=_CHANGE).values_list("change")
    return dict(changes.annotate(Count("pk")))


def bills_by_percent(replay: Replay) -> dict[Decimal, int]:
    return dict(replay.bills.exclude(percent=None).values_list("percent").annotate(Count("pk")))


def account_results(replay: Replay) -> Iterator[AccountResult]:
    names = ("id", "number", "customer__name", "customer_class")
    accounts = priced_bills(replay).values_list(*(f"bill__account__{name}" for name in names))
    rows = accounts.annotate(Count("pk"), Sum("bill__total"), Sum("present"), Sum("proposed"))
    for key, number, name, kind, bills, *sums in rows.order_by("bill__account__number").iterator():
        yield AccountResult(key, number, name, kind, bills, Figures(*sums))


def most_affected(replay: Replay) -> dict[tuple[int, str], list[AccountResult]]:
    """By direction (1 is up) and by measure, in one pass over the accounts."""
    leaders: dict[tuple[int, str], list[AccountResult]] = {
        (sign, measure): [] for sign in (1, -1) for measure in ("change", "percent")
    }
    for batch in batches(account_results(replay), _BATCH):
        for (sign, measure), found in leaders.items():
            found += (each for each in batch if each.figures.change * sign > 0)
            sizes = {each: abs(getattr(each.figures, measure) or ZERO) for each in found}
            found[:] = nlargest(_MOST_AFFECTED, sizes, key=sizes.__getitem__)
    return leaders


def typical_rates_date(replay: Replay) -> date:
    return replay.rates_date or latest_day_changed(dated_changes(*replay.books), replay.last_date)


def typical_bills(replay: Replay) -> Iterator[Ladder]:
    """One for each schedule and class, with the inputs of its newest bill of middling size."""
    day = typical_rates_date(replay)
    case, seasons = RateCase(*replay.books, day), days_in_each_season(*replay.books, day)
    group = ("schedule", "customer_class", "unit")
    tallies = replay.usage.values_list(*group, "level").annotate(Sum("bills"), Max("newest_bill"))
    for (schedule, kind, unit), rows in groupby(tallies.order_by(*group), lambda row: row[:3]):
        counts, newest = {}, {}
        for *_, level, bills, key in rows:
            counts[level], newest[level] = bills, key
        low, high = percentile(counts, 25), percentile(counts, 75)
        middling = max(key for level, key in newest.items() if low <= level <= high)
        bill = Bill.objects.select_related("edition").get(pk=middling)
        part = next(each for each in reversed(bill.parts) if each.schedule == schedule)
        given = without_defaults(part, bill.edition.tariff.book)
        try:
            rungs = ladder(case, given, kind, Unit(unit), counts, seasons)
        except Refusal as refusal:
            yield Ladder(kind, Unit(unit), part, bill, [], str(refusal))
        else:
            yield Ladder(kind, Unit(unit), part, bill, rungs)
