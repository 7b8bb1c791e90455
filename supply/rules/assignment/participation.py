"""When a supplier takes part in the assignment of customers, and when it may not."""

from collections.abc import Iterable
from datetime import date, timedelta
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from common.numbers import grouped
from common.periods import add_months
from common.refusals import Refusal
from supply.rules.assignment.cycle_months import first_from, first_of_month, last_day_of, month_name
from tariffs.book import Book, version_on
from tariffs.book.supplier_assignment import SupplierAssignment, Suppliers


class Ending(StrEnum):
    WITHDRAWN = "withdrawn"
    DISQUALIFIED = "disqualified"
    TOO_SMALL = "too-small"


class Tenure(NamedTuple):
    joined_date: date
    qualified: bool = True
    ending: str = ""
    last_month: date | None = None
    barred_until: date | None = None

    def has_left_by(self, month: date) -> bool:
        return not self.qualified or (self.last_month or date.max) < month

    def serves(self, month: date) -> bool:
        """In that billing cycle, for which it must have joined by the end of the month before."""
        return self.joined_date < month and not self.has_left_by(month)

    def takes_customers(self, month: date) -> bool:
        return self.serves(month) and self.ending in ("", Ending.WITHDRAWN)


def terms_on(book: Book, day: date) -> SupplierAssignment:
    """Those in force, or else the first: a supplier may have joined before the book begins."""
    if not book.supplier_assignment:
        raise Refusal(f"Book {book.name} has no terms for assigning customers to suppliers.")
    versions = book.supplier_assignment
    return version_on(versions, day) or min(versions, key=lambda each: abs(each.effective - day))


def shortfall(terms: Suppliers, customers: int, annual_mcf: Decimal) -> str:
    """Why a supplier is too small to take part. Empty if it meets either threshold."""
    if customers >= terms.least_customers or annual_mcf >= terms.least_annual_mcf:
        return ""
    return (
        f"it has {customers:,} customers and {grouped(annual_mcf)} Mcf a year, and needs "
        f"{terms.least_customers:,} customers or {grouped(terms.least_annual_mcf)} Mcf"
    )


def last_month_served(terms: Suppliers, ending: Ending, notice: date) -> date:
    month = first_of_month(notice)
    return first_from(month, terms.closing_month) if ending is Ending.WITHDRAWN else month


def last_day_barred(terms: Suppliers, notice: date) -> date:
    start = add_months(first_of_month(notice), 0 if terms.closing_month_is_next else 1)
    closing = first_from(start, terms.closing_month)
    return last_day_of(add_months(closing, terms.further_months_barred))


def reasons_against_joining(name: str, earlier: Iterable[Tenure], day: date) -> list[str]:
    reasons = []
    for each in earlier:
        if not each.qualified:
            if day < each.joined_date:
                reasons.append(f"{name} has a later application, of {each.joined_date}.")
        elif each.last_month is None:
            reasons.append(f"{name} has taken part since {each.joined_date}.")
        elif each.barred_until and day <= each.barred_until:
            reasons.append(
                f"{name} is disqualified through {each.barred_until}. "
                f"It may join again from {each.barred_until + timedelta(days=1)}."
            )
        elif day <= last_day_of(each.last_month):
            reasons.append(
                f"{name} serves through the {month_name(each.last_month)} cycle. "
                f"It may join again from {add_months(each.last_month, 1)}."
            )
    return reasons


def describe_standing(latest: Tenure | None, today: date) -> str:
    if latest is None:
        return "Has not applied"
    if not latest.qualified:
        return "Not eligible"
    if latest.barred_until and today <= latest.barred_until:
        return f"Disqualified through {latest.barred_until}"
    if latest.last_month:
        verb = "Left" if latest.has_left_by(first_of_month(today)) else "Leaves"
        return f"{verb} after {month_name(latest.last_month)}"
    return "Takes part" if latest.joined_date <= today else f"Joins on {latest.joined_date}"
