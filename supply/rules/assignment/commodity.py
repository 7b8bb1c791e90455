"""A customer's annual usage, and the ways of buying gas that it opens."""

from collections.abc import Iterable
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from common.numbers import ZERO, grouped
from common.periods import Period, add_months
from tariffs.book import Book
from tariffs.book.supplier_assignment import Commodity, Customers, SupplierAssignment

_YEAR = timedelta(days=365)
# Twelve bills fall a little short of a year as often as they run over it.
_DAYS_OF_A_WHOLE_YEAR = 350


class Figure(NamedTuple):
    date: date
    mcf: Decimal


class AnnualUsage(NamedTuple):
    mcf: Decimal
    is_whole: bool
    """Otherwise it is only the least that the year can come to."""
    basis: str

    def __str__(self) -> str:
        return f"{'' if self.is_whole else 'at least '}{grouped(self.mcf)} Mcf ({self.basis})"

    def is_over(self, limit: Decimal) -> bool | None:
        """None while it cannot be told."""
        return self.mcf > limit if self.is_whole or self.mcf > limit else None


class Standing(NamedTuple):
    """All that decides an account's options."""

    customer_class: str
    usage: AnnualUsage
    current: Commodity | None


def annual_usage(
    terms: Customers, history: Iterable[tuple[Period, Decimal]], figure: Figure | None, today: date
) -> AnnualUsage:
    """Part of a year is never scaled up, since gas is used by the season."""
    periods = sorted(history)
    total, days = ZERO, 0
    for period, mcf in periods:
        if period.start + timedelta(days=period.days // 2) >= periods[-1][0].end - _YEAR:
            total, days = total + mcf, days + period.days
    is_whole = days >= _DAYS_OF_A_WHOLE_YEAR
    if figure and (not is_whole or today < add_months(figure.date, terms.figure_months)):
        return AnnualUsage(figure.mcf, True, f"as determined on {figure.date}")
    if is_whole:
        return AnnualUsage(total, True, f"in the year to {periods[-1][0].end}")
    return AnnualUsage(total, False, f"in {days} days on record")


def reasons_against_assigning(
    book: Book, terms: SupplierAssignment, standing: Standing, day: date
) -> list[str]:
    reasons = _closed_to_class(book, terms, Commodity.ASSIGNED, standing, day)
    return reasons or _too_small(terms, standing.usage)


def reasons_against_choosing(
    book: Book, terms: SupplierAssignment, commodity: Commodity, standing: Standing, day: date
) -> list[str]:
    option, limits = terms.option(commodity), terms.customers
    if commodity is Commodity.ASSIGNED:
        return [
            *reasons_against_assigning(book, terms, standing, day),
            f"{option.name} and its supplier are assigned, never chosen: it follows "
            f"{limits.standard_periods} billing periods on {terms.standard.name}.",
        ]
    reasons = _closed_to_class(book, terms, commodity, standing, day)
    if commodity is standing.current and not names_a_supplier(commodity):
        reasons.append(f"The account is on {option.name} already.")
    elif commodity is Commodity.ELECTIVE:
        reasons += _too_large(terms, standing.usage)
    elif commodity is Commodity.STANDARD and _stays_assigned(terms, standing):
        reasons.append(
            f"{option.name} comes before {terms.assigned.name}, and is not a way out of it."
        )
    return reasons


def names_a_supplier(commodity: Commodity) -> bool:
    return commodity in (Commodity.CONTRACT, Commodity.AGGREGATION)


def misplacement(terms: SupplierAssignment, standing: Standing) -> str:
    """Why an account's usage is known not to suit the service that it has. Empty if it may."""
    limits, usage = terms.customers, standing.usage
    if standing.current is Commodity.ASSIGNED and usage.is_over(limits.over_mcf) is False:
        return _too_small(terms, usage)[0]
    if standing.current is Commodity.ELECTIVE and usage.is_over(limits.elective_up_to_mcf):
        return _too_large(terms, usage)[0]
    return ""


def _stays_assigned(terms: SupplierAssignment, standing: Standing) -> bool:
    return standing.current is Commodity.ASSIGNED and not misplacement(terms, standing)


def _closed_to_class(
    book: Book, terms: SupplierAssignment, commodity: Commodity, standing: Standing, day: date
) -> list[str]:
    option = terms.option(commodity)
    if option.schedule not in book.schedules:
        return [f"{option.name} has no rates yet: the book needs a schedule {option.schedule!r}."]
    if standing.customer_class not in book.nearest_schedule(option.schedule, day).classes:
        return [f"{option.name} is not open to {standing.customer_class} customers."]
    return []


def _too_small(terms: SupplierAssignment, usage: AnnualUsage) -> list[str]:
    limit = terms.customers.over_mcf
    return [] if usage.is_over(limit) else [_needs(terms.assigned.name, "over", limit, usage)]


def _too_large(terms: SupplierAssignment, usage: AnnualUsage) -> list[str]:
    limit = terms.customers.elective_up_to_mcf
    fits = usage.is_over(limit) is False
    return [] if fits else [_needs(terms.elective.name, "of up to", limit, usage)]


def _needs(name: str, side: str, limit: Decimal, usage: AnnualUsage) -> str:
    unknown = " Staff must determine the year's figure." if usage.is_over(limit) is None else ""
    return (
        f"{name} is for an annual usage {side} {grouped(limit)} Mcf, "
        f"and this account's is {usage}.{unknown}"
    )
