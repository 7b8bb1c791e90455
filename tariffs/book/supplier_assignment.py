"""The part of a book that assigns customers to suppliers, at a price capped by their median."""

from collections.abc import Iterator
from enum import StrEnum
from typing import Literal

from pydantic import StrictBool

from tariffs.book import raw
from tariffs.book.mistakes import Mistake
from tariffs.book.references import References
from tariffs.book.versions import Code, Count, Month, NonNegative, Part, Positive, Text, Version


class Commodity(StrEnum):
    """The ways in which a customer may come by its gas."""

    STANDARD = "standard"
    ASSIGNED = "assigned"
    ELECTIVE = "elective"
    CONTRACT = "contract"
    AGGREGATION = "aggregation"


class Option(Part):
    schedule: Code
    """It may be missing from the book, until the operator enters its rates."""
    name: Text


class Median(Part):
    offer_input: Code
    median_input: Code
    even_count: Literal["mean", "lower", "higher"] = "mean"
    no_offer: Literal["median", "hold"] = "median"
    """What a supplier's customers pay when it has no offer that counts."""


class Suppliers(Part):
    least_customers: Count
    least_annual_mcf: NonNegative
    closing_month: Month
    """The billing cycle through which a supplier must serve."""
    further_months_barred: Count
    closing_month_is_next: StrictBool = False
    """Whether, for one disqualified in the closing month, that month is the next such cycle."""


class Customers(Part):
    over_mcf: NonNegative
    elective_up_to_mcf: NonNegative
    standard_periods: Positive
    figure_months: Positive
    """How long an annual usage entered by staff prevails over a whole year's history."""
    delivery_schedules: tuple[Code, ...] = ()


class Reassignment(Part):
    month: Month
    after_months: Positive
    leeway_days: Count = 0
    """Reads fall on different days each year, so twelve cycles may be short of twelve months."""


class SupplierAssignment(Version):
    standard: Option
    assigned: Option
    elective: Option
    contract: Option
    aggregation: Option
    contract_price_input: Code | None = None
    median: Median
    suppliers: Suppliers
    customers: Customers
    reassignment: Reassignment

    def option(self, commodity: str) -> Option:
        option: Option = getattr(self, commodity)
        return option

    def commodity_of(self, schedule: str) -> Commodity | None:
        return next((each for each in Commodity if self.option(each).schedule == schedule), None)


def check_supplier_assignment(book: raw.Table, references: References) -> Iterator[Mistake]:
    for place, terms in raw.tables(book, "supplier_assignment", ()):
        for key in ("offer_input", "median_input"):
            where, name = (*place, "median", key), raw.table(terms, "median").get(key)
            yield from references.input(where, name, ("price",))
            spec = raw.table(raw.table(book, "inputs"), str(name))
            if spec and spec.get("as_of") != "bill-date":
                yield Mistake(where, f'input {name!r} needs as_of = "bill-date"')
        codes = {each: raw.table(terms, each).get("schedule") for each in Commodity}
        assigned = codes[Commodity.ASSIGNED]
        yield from references.code((*place, "assigned", "schedule"), "schedules", assigned)
        services = references.services(assigned)
        for commodity, code in codes.items():
            where = (*place, commodity.value, "schedule")
            if code and list(codes.values()).count(code) > 1:
                yield Mistake(where, f"{code!r} serves two options")
            if services and references.services(code) - services:
                yield Mistake(where, f"schedule {code!r} needs the same service as {assigned!r}")
