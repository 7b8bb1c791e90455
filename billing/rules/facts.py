"""All that the rules know of an account when they bill it."""

from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from accounts.rules.cycles import ReadingSchedule
from accounts.rules.estimation import Usage
from accounts.rules.stipulations import Dated, Stipulation
from accounts.rules.weather import Climate
from billing.rules.readings import Mark, Reading, Register
from common.periods import Period
from tariffs.book import CustomerClass
from tariffs.rating import Tariff
from tariffs.rules.prices import PriceList


class Rates(NamedTuple):
    edition: int
    tariff: Tariff


class Span(NamedTuple):
    schedule: str
    service: str
    start_date: date
    end_date: date | None
    supplier: str
    inputs: dict[str, Any]
    negotiated: dict[str, str]
    stipulation: Stipulation | None = None


class Fitted(NamedTuple):
    """A meter while it serves the account, with its reads of that time by date, in order."""

    register: Register
    start: date
    end: date | None
    reads: dict[date, Mark]
    errors: list[tuple[Period, Decimal]]

    def serves_until(self, day: date) -> bool:
        """Whether the meter was in place on the eve of the day."""
        return self.start < day and (self.end is None or day <= self.end)


class PastBill(NamedTuple):
    key: int
    period: Period
    issued_on: date
    priced_on: date
    rates: Rates
    usage: Decimal
    total: Decimal
    estimated: bool
    readings: list[Reading]
    parts: list[dict[str, Any]]


class Addressee(NamedTuple):
    number: str
    name: str
    service_address: str
    mailing_address: str
    email: str
    """Empty unless the account is paperless."""


@dataclass(slots=True, kw_only=True)
class Facts:
    key: int
    utility: int
    addressee: Addressee
    customer_class: str
    start_date: date
    end_date: date | None
    cycle: ReadingSchedule | None
    unmetered_usage: Decimal | None
    is_transfer: bool
    gas_off_since: date | None = None
    outages: list[Period] = field(default_factory=list)
    """Those that are over. Only an unmetered account needs them."""
    rates: Rates
    prices: PriceList
    climate: Climate
    priced_alike: dict[Hashable, Any] = field(default_factory=dict)
    """The pricer's memory, shared by accounts that have the same `prices`."""
    spans: list[Span] = field(default_factory=list)
    is_stipulated: bool = False
    quantities: Sequence[Dated] = ()
    days_with_volumes: Collection[date] = ()
    meters: list[Fitted] = field(default_factory=list)
    history: list[Usage] = field(default_factory=list)
    """Billed here or in an earlier system, oldest first."""
    earlier_occupant: list[Usage] = field(default_factory=list)
    bills: list[PastBill] = field(default_factory=list)
    """The latest in full, oldest first, reaching back over any that may need doing again."""

    @property
    def is_residential(self) -> bool:
        return self.customer_class == CustomerClass.RESIDENTIAL

    def while_gas_was_on(self, period: Period) -> Period | None:
        return period.overlap(period.start, self.gas_off_since)

    def days_with_gas(self, period: Period) -> int:
        if (supplied := self.while_gas_was_on(period)) is None:
            return 0
        lost = (supplied.overlap(*outage) for outage in self.outages)
        return supplied.days - sum(each.days for each in lost if each)

    @property
    def billed_until(self) -> date:
        return self.bills[-1].period.end if self.bills else self.start_date
