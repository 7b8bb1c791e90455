"""How much a deposit may be, what it earns, and when it goes back."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import ROUND_DOWN, Decimal
from enum import StrEnum
from itertools import count
from typing import NamedTuple

from common.money import CENT, NO_MONEY, format_money, round_money
from common.periods import Period, add_months
from tariffs.book import version_on
from tariffs.book.deposits import Deposits

_DAYS_IN_A_YEAR = 365


class Ground(StrEnum):
    NEW_ACCOUNT = "new-account"
    LATE_BILLS = "late-bills"
    DISCONNECTION = "disconnection"
    SUPPLIER_DEFAULT = "supplier-default"
    BROUGHT_FORWARD = "brought-forward"


class Paid(NamedTuple):
    date: date
    amount: Decimal


class Conduct(NamedTuple):
    """An account's record over the months that a review looks at."""

    disconnections: Sequence[date]
    late_bills: int
    past_due: Decimal


def deposit_cap(terms: Deposits, cost: Decimal, months: int) -> Decimal:
    """Rounded down, as it is a limit."""
    return (cost * terms.most_percent / (100 * months)).quantize(CENT, ROUND_DOWN)


def nearest_terms(versions: Sequence[Deposits], day: date) -> Deposits:
    """Money that is held stays under some terms, though the book may have a gap."""
    started = [each.effective for each in versions if each.effective <= day]
    terms = version_on(versions, max(started, default=min(each.effective for each in versions)))
    assert terms
    return terms


def interest_on(parts: Iterable[Paid], versions: Sequence[Deposits], until: date) -> Decimal:
    """Simple interest, from the first day, on each part that has been held long enough."""
    if not versions:
        return NO_MONEY
    least = nearest_terms(versions, until).interest_after_days
    earned = sum(
        (
            part.amount * nearest_terms(versions, span.start).interest_percent * span.days
            for part in parts
            if (until - part.date).days >= least
            for span in Period(part.date, until).split(each.effective for each in versions)
        ),
        NO_MONEY,
    )
    return round_money(earned / (100 * _DAYS_IN_A_YEAR))


def next_review(terms: Deposits, since: date, *, after: date) -> date:
    reviews = (add_months(since, turn * terms.review_months) for turn in count(1))
    return next(day for day in reviews if day > after)


def reasons_to_keep(terms: Deposits, conduct: Conduct) -> list[str]:
    reasons = [f"Service was disconnected on {day}." for day in conduct.disconnections]
    if conduct.late_bills > terms.most_late_payments:
        reasons.append(
            f"Bills paid late: {conduct.late_bills}, where {terms.source} allows "
            f"{terms.most_late_payments}."
        )
    if conduct.past_due:
        reasons.append(f"{format_money(conduct.past_due)} is past due.")
    return reasons
