"""What a rider recovered, and the bad debt of the customers who pay it."""

from decimal import Decimal
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q, Sum

from accounts.models import ScheduleSpan
from billing.queries.books import postings_booked, suspense_booked
from billing.rules.chart import GL, LOSSES, Kind
from common.periods import Period
from tariffs.book import Book
from tariffs.models import Utility


class BadDebt(NamedTuple):
    written_off: Decimal
    recovered: Decimal
    """Paid or credited after it was written off."""
    of_others: Decimal
    """Net, of parties that pay no rider, and of checks that came back after a refund."""

    @property
    def net(self) -> Decimal:
        return self.written_off - self.recovered


def schedules_with(book: Book, rider: str) -> set[str]:
    return {
        code
        for code, versions in book.schedules.items()
        if any(rider in each.riders for each in versions)
    }


def bad_debt(utility: Utility, period: Period, schedules: set[str]) -> BadDebt:
    """Of the accounts that have taken any of the schedules."""
    pays = Exists(ScheduleSpan.objects.filter(account=OuterRef("account"), schedule__in=schedules))
    losses = postings_booked(utility, period).filter(kind__in=LOSSES)
    sums = losses.aggregate(
        lost=Sum("amount", filter=Q(pays, kind=Kind.WRITE_OFF), default=0),
        back=Sum("amount", filter=Q(pays, kind=Kind.RECOVERY), default=0),
        others=Sum("amount", filter=~pays, default=0),
    )
    checks = suspense_booked(utility, period).aggregate(
        lost=Sum("amount", filter=Q(debit=GL.BAD_DEBT), default=0),
        back=Sum("amount", filter=Q(credit=GL.BAD_DEBT), default=0),
    )
    return BadDebt(-sums["lost"], sums["back"], checks["lost"] - checks["back"] - sums["others"])
