"""Who may have an agreement, how long it runs, and how far its rates may move."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from enum import StrEnum
from itertools import count
from typing import NamedTuple

from common.numbers import QUANTITY_PLACES, ZERO, grouped, plain, round_to
from common.periods import Period, add_months
from common.units import Unit
from tariffs.book import Book, version_on
from tariffs.book.schema import Rider
from tariffs.book.transportation import Transportation

_YEAR = 12
TERM_LIMITS = {"term_months": (1, 600), "renewal_months": (1, 600), "notice_days": (0, 3650)}


class Service(StrEnum):
    FIRM = "firm"
    INTERRUPTIBLE = "interruptible"


class Side(StrEnum):
    CUSTOMER = "customer"
    COMPANY = "company"


class Assurances(NamedTuple):
    """What staff have seen for themselves."""

    signed: bool = False
    primary_firm: bool = False
    quality: bool = False
    metering: bool = False
    guidelines: bool = False
    capacity_available: bool = False


_LACKING = {
    "signed": "The customer has not signed a written agreement, with its warranty of title.",
    "primary_firm": "No supply has been arranged on a primary firm basis.",
    "quality": "The supply is not known to be of acceptable quality.",
    "metering": "The metering or monitoring that the company needs has not been arranged.",
    "guidelines": "The customer does not qualify under the commission's guidelines.",
    "capacity_available": "The company has not accepted the delivery point, or lacks the capacity.",
}


class YearlyUse(NamedTuple):
    quantity: Decimal
    is_a_whole_year: bool


def yearly_use(history: Sequence[tuple[Period, Decimal]]) -> YearlyUse:
    """Of one meter's last twelve months on record. A period across their start counts by days."""
    if not history:
        return YearlyUse(ZERO, False)
    end = max(period.end for period, _ in history)
    year = Period(add_months(end, -_YEAR), end)
    total, days = ZERO, 0
    for period, quantity in history:
        if shared := year.overlap(*period):
            total += quantity * shared.days / period.days
            days += shared.days
    return YearlyUse(round_to(total, QUANTITY_PLACES), days >= year.days)


def reasons_not_eligible(
    terms: Transportation,
    unit: Unit,
    meters: Sequence[YearlyUse],
    expected: Decimal | None,
    assurances: Assurances,
) -> Iterator[str]:
    yield from (_LACKING[name] for name, is_given in assurances._asdict().items() if not is_given)
    used = sum((each.quantity for each in meters), ZERO)
    if used > terms.yearly_use_over:
        return
    needed = f"{terms.source} needs more than {grouped(terms.yearly_use_over)} {unit.label} a year"
    if all(each.is_a_whole_year for each in meters):
        yield f"The location used {grouped(used)} {unit.label} in twelve months. {needed}."
    elif expected is None:
        yield (
            f"The location has used {grouped(used)} {unit.label}, with under a year on record. "
            f"{needed}: load its past usage, or give an estimate."
        )
    elif expected <= terms.yearly_use_over:
        yield f"The location is expected to use {grouped(expected)} {unit.label}. {needed}."


def term_end(start: date, term_months: int, renewal_months: int, *, not_before: date) -> date:
    """The first end of a term, primary or renewed, on or after a day."""
    ends = (add_months(start, months) for months in count(term_months, renewal_months))
    return next(end for end in ends if end >= not_before)


def last_day_for_notice(end: date, notice_days: int) -> date:
    return end - timedelta(days=notice_days)


class FiledRate(NamedTuple):
    description: str
    rate: Decimal
    is_base: bool
    is_negotiable: bool


def filed_rates(book: Book, schedule: str, day: date) -> dict[str, FiledRate]:
    """The fixed rates of a schedule and its riders, in dollars, by line."""
    base = version_on(book.versions_of(schedule), day)
    if base is None:
        return {}
    versions: list[Rider | None] = [base, *(version_on(book.riders[r], day) for r in base.riders)]
    rates = {}
    for version in filter(None, versions):
        for charge in version.charges:
            figures = [each.rate for each in charge.blocks or (charge,)]
            for number, (code, rate) in enumerate(zip(charge.line_codes, figures, strict=True), 1):
                if isinstance(rate, Decimal):
                    rates[code] = FiledRate(
                        charge.description + (f", block {number}" if charge.blocks else ""),
                        rate.scaleb(-2) if charge.in_cents else rate,
                        version is base,
                        charge.negotiable,
                    )
    return rates


class Flex(NamedTuple):
    """Costs are in the rate's own unit."""

    code: str
    rate: Decimal
    variable_cost: Decimal | None = None
    unavoidable_cost: Decimal | None = None


def reasons_against_flex(
    flex: Flex, filed: FiledRate, terms: Transportation, *, began: date
) -> Iterator[str]:
    usual = f"the filed rate of {plain(filed.rate)}"
    if min(flex.rate, flex.variable_cost or ZERO, flex.unavoidable_cost or ZERO) < 0:
        yield "A rate or a cost cannot be negative."
    elif flex.rate < filed.rate:
        if flex.variable_cost is None:
            yield f"To go below {usual}, give the variable cost of the service."
        elif flex.rate <= flex.variable_cost:
            yield (
                f"The rate must be above the variable cost of {plain(flex.variable_cost)}, "
                f"so that it adds something to fixed costs ({terms.source})."
            )
    elif flex.rate > filed.rate:
        if not filed.is_base:
            yield f"Only a base rate may be raised. This one is at most {usual}."
        elif began < terms.raises_from:
            yield f"Service that began before {terms.raises_from} pays at most {usual}."
        elif flex.rate > (most := filed.rate + (flex.unavoidable_cost or ZERO)):
            yield (
                f"A rate may pass {usual} only by the customer's share of unavoidable supply "
                f"costs ({terms.source}). With the share given, it is at most {plain(most)}."
            )
