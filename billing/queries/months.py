"""Which months are closed, what stands in the way of the next, and the proof that they held."""

from collections.abc import Collection, Iterator
from datetime import date
from decimal import Decimal
from itertools import groupby
from operator import attrgetter

from django.db.models import Max, Min, Q, QuerySet

from billing.models import BillRun, ClosingBalance, Month, MonthEvent
from billing.queries.books import movements, postings_booked, suspense_booked
from billing.rules.chart import GL
from common.money import NO_MONEY
from common.periods import Period, month_of
from tariffs.models import Utility


def closed_months() -> QuerySet[Month]:
    return Month.objects.filter(is_closed=True).order_by("start_date")


def first_open_days() -> dict[int, date]:
    """By the key of each utility that has closed a month."""
    return dict(closed_months().order_by().values_list("utility").annotate(Max("end_date")))


def first_open_day(utility: Utility) -> date:
    return first_open_days().get(utility.pk, date.min)


def next_to_close(utility: Utility) -> Period | None:
    """The first open month in which anything is booked. An empty one closes with the next."""
    still_open = Period(first_open_day(utility), date.max)
    ledgers = (postings_booked(utility, still_open), suspense_booked(utility, still_open))
    days = [day for rows in ledgers if (day := rows.aggregate(day=Min("booked_date"))["day"])]
    return month_of(min(days)) if days else None


def reasons_out_of_turn(utility: Utility, month: Period, today: date) -> list[str]:
    if month.start < (first_open := first_open_day(utility)):
        return [f"{month.start:%B %Y} is closed already. The first open day is {first_open}."]
    reasons = []
    if today < month.end:
        reasons.append(f"{month.start:%B %Y} has not ended. It can be closed from {month.end}.")
    if (due := next_to_close(utility)) and due.start < month.start:
        reasons.append(f"Months close in order. Close {due.start:%B %Y} first.")
    return reasons


def unfinished_runs(utility: Utility, month: Period) -> QuerySet[BillRun]:
    """Those whose remaining bills would be dated in a closed month."""
    of_all = Q(utility=None, cycle=None)
    return BillRun.objects.filter(
        of_all | Q(utility=utility) | Q(cycle__utility=utility),
        date__lt=month.end,
        chunks__isnull=False,
        chunks__finished_at=None,
    ).distinct()


def reasons_not_to_bill(bill_date: date, utility_ids: Collection[int]) -> list[str]:
    """One for each of the utilities that has closed the date's month."""
    closed = closed_months().filter(utility__in=utility_ids, end_date__gt=bill_date)
    first_days = closed.order_by("utility__name").values_list("utility__name")
    return [
        f"{name} has closed {bill_date:%B %Y}, so it cannot issue a bill dated {bill_date}. "
        f"The first allowed date is {first_open}."
        for name, first_open in first_days.annotate(Max("end_date"))
    ]


def closing_balances(month: Month) -> dict[GL, Decimal]:
    """As they were kept when it was last closed."""
    closes = month.events.filter(kind=MonthEvent.Kind.CLOSED).order_by("-pk")
    kept = ClosingBalance.objects.filter(close=closes.values("pk")[:1])
    return {GL(gl): amount for gl, amount in kept.values_list("gl", "amount")}


def closed_months_against_ledger() -> Iterator[str]:
    months = closed_months().select_related("utility").order_by("utility", "start_date")
    for _, of_a_utility in groupby(months, attrgetter("utility_id")):
        since, ledger = date.min, dict.fromkeys(GL, NO_MONEY)
        for month in of_a_utility:
            moved = movements(month.utility, Period(since, month.end_date))
            since, kept = month.end_date, closing_balances(month)
            for gl in GL:
                ledger[gl] += moved[gl]
                if ledger[gl] != (closed_at := kept.get(gl, NO_MONEY)):
                    yield f"{month}: {gl} closed at {closed_at}, but the ledger has {ledger[gl]}."


CHECKS = {"Closed months against the ledger": closed_months_against_ledger}
