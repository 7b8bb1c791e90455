"""When a customer's choice of supply may take effect."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from enum import StrEnum
from typing import NamedTuple

from common.periods import add_months
from tariffs.book.elections import SupplyElections

_DAY = timedelta(days=1)


class Option(StrEnum):
    COMPANY = "company"
    SUPPLIER = "supplier"
    OWN_OPERATOR = "own-operator"


class Cause(StrEnum):
    ELECTION = "customer-choice"
    DEFAULT = "payment-default"
    DELISTING = "supplier-left-the-list"


class Choice(NamedTuple):
    option: Option
    supplier: str = ""
    """Blank too for an account that was loaded with third-party supply and no supplier."""

    def __str__(self) -> str:
        if self.option is Option.COMPANY:
            return "Company supply"
        if self.option is Option.OWN_OPERATOR:
            return "Third-party supply, as its own operator"
        return f"Third-party supply from {self.supplier or 'a supplier not on record'}"

    @property
    def is_third_party(self) -> bool:
        return self.option is not Option.COMPANY


COMPANY = Choice(Option.COMPANY)
OWN_OPERATOR = Choice(Option.OWN_OPERATOR)


@dataclass(frozen=True, kw_only=True)
class Standing:
    choice: Choice
    since: date
    """When the account last went over to company or to third-party supply."""
    established: date
    is_transfer: bool = False
    billed_until: date | None = None
    """None before the first bill."""
    is_released: bool = False
    """Its supplier left the list, so it did not choose the supply that it has."""


class Timing(NamedTuple):
    start_date: date
    reasons: list[str]


class Paperwork(NamedTuple):
    received_on: date
    agreement_signed_on: date | None = None
    """The customer's third-party supply agreement."""
    operator_agreement_signed_on: date | None = None
    """The agreement that suppliers sign, which a customer signs to be its own operator."""
    holds_title: bool = False


def _first_of_month_from(day: date) -> date:
    return day if day.day == 1 else add_months(day.replace(day=1), 1)


def window_ends(standing: Standing, terms: SupplyElections) -> date | None:
    """The day after the last on which a new customer may choose freely."""
    if not terms.window_months or (standing.is_transfer and not terms.window_for_transfers):
        return None
    return add_months(standing.established, terms.window_months)


def stay_ends(standing: Standing, terms: SupplyElections) -> date:
    """The first day on which the other option may take effect, once any window has closed."""
    since = max(standing.since, window_ends(standing, terms) or date.min)
    return add_months(since, terms.stay_months)


def timing(
    standing: Standing, wanted: Choice, terms: SupplyElections, *, received_on: date, today: date
) -> Timing:
    """One that is entered late never starts in the past, since no operator delivered then."""
    if received_on <= standing.established == standing.since and standing.billed_until is None:
        return Timing(standing.established, [])  # The first selection is not a switch.
    earliest = max(
        received_on + max(terms.lead_days, 1) * _DAY,
        standing.billed_until or standing.established,
        today,
    )
    start = _first_of_month_from(earliest)
    if standing.is_released or wanted.is_third_party == standing.choice.is_third_party:
        return Timing(start, [])
    if received_on < (window_ends(standing, terms) or date.min):
        return Timing(start, list(_against_a_new_customer(start, terms)))
    if standing.choice.is_third_party:
        start = max(start, _first_of_month_from(add_months(received_on, terms.notice_months)))
    if start >= (free := stay_ends(standing, terms)):
        return Timing(start, [])
    kept = "Third-party" if standing.choice.is_third_party else "Company"
    reason = f"{kept} supply must be kept for {terms.stay_months} months, until {free}"
    return Timing(start, [f"{reason} ({terms.source})."])


def first_chance(
    standing: Standing, wanted: Choice, terms: SupplyElections, today: date
) -> tuple[date, date]:
    """The first day on which the election may be made, and the day when it would then start."""
    day = today
    while (found := timing(standing, wanted, terms, received_on=day, today=day)).reasons:
        day += _DAY
    return day, found.start_date


def faults_of(papers: Paperwork, wanted: Choice, today: date) -> Iterator[str]:
    if papers.received_on > today:
        yield f"{papers.received_on} is in the future."
    if not wanted.is_third_party:
        return
    needed = {"third-party supply agreement": papers.agreement_signed_on}
    if wanted.option is Option.OWN_OPERATOR:
        needed["operator's agreement"] = papers.operator_agreement_signed_on
    for name, signed_on in needed.items():
        if signed_on is None:
            yield f"The customer must sign the {name}."
        elif signed_on > papers.received_on:
            yield f"The {name} was signed on {signed_on}, after the election was received."
    if not papers.holds_title:
        yield "The operator must hold a clear and marketable title to the gas."


def _against_a_new_customer(start: date, terms: SupplyElections) -> Iterator[str]:
    if (shut := terms.window_shut) and start in shut:
        first, last = (date.fromisoformat(f"2000-{each}") for each in (shut.first, shut.last))
        yield (
            f"A new customer may not switch from {first:%B} {first.day} to {last:%B} {last.day}, "
            f"and this would start on {start} ({terms.source})."
        )
