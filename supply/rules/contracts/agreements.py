"""Service contracts: who may have one, at what prices, and what each day comes to."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from accounts.rules.stipulations import Dated, Stipulation
from common.numbers import ZERO, grouped, plain
from common.periods import Period, add_months
from supply.rules.contracts.storage import Authorization, Withdrawal, divide_withdrawal
from tariffs.book import Book
from tariffs.book.contracts import Contracts, Offer
from tariffs.rating.results import FiledRate

# A price this many times the filed rate was typed in cents.
_IMPLAUSIBLE_MULTIPLE = 10


class Rights(NamedTuple):
    """What a contract gives the customer, until it is amended."""

    firm_demand: Decimal
    interruptible_demand: Decimal = ZERO
    storage_entitlement: Decimal = ZERO
    has_upstream: bool = False
    """The company arranges upstream transportation, and passes its cost through."""
    riders: Sequence[str] = ()
    """The flags of those that apply."""


class YearPrice(NamedTuple):
    year: int
    code: str
    rate: Decimal
    is_multi_year: bool


class Phasing(NamedTuple):
    """A transition period."""

    start_date: date
    end_date: date
    meter_id: int
    demand: Decimal


@dataclass(frozen=True, kw_only=True)
class Agreement:
    """A contract, and all that has been recorded under it."""

    terms: Contracts
    period: Period
    """It ends on `date.max` while it is open."""
    amendments: Mapping[date, Rights]
    prices: Sequence[YearPrice] = ()
    transitions: Sequence[Phasing] = ()
    authorizations: Sequence[Authorization] = ()
    volumes: Mapping[date, Decimal]
    withdrawals: Mapping[date, Decimal]
    charges: Sequence[Dated] = ()

    def rights_on(self, day: date) -> Rights:
        """Before the contract starts, its first."""
        started = (start for start in self.amendments if start <= day)
        return self.amendments[max(started, default=self.period.start)]

    def overrun_on(self, day: date) -> Decimal:
        return max(ZERO, self.volumes[day] - self.rights_on(day).firm_demand)

    def withdrawal_on(self, day: date) -> Withdrawal:
        entitlement = self.rights_on(day).storage_entitlement
        return divide_withdrawal(day, self.withdrawals[day], entitlement, self.authorizations)

    def stipulations(self) -> list[Stipulation]:
        years = {price.year + step for price in self.prices for step in (0, 1)}
        edges = [
            *self.amendments,
            *(start_of_year(self.period.start, year) for year in years),
            *(day for each in self.transitions for day in (each.start_date, each.end_date)),
        ]
        merged: list[Stipulation] = []
        for each in map(self._stipulation, self.period.split(edges)):
            if merged and merged[-1].has_the_terms_of(each):
                each = each._replace(start_date=merged.pop().start_date)
            merged.append(each)
        return merged

    def quantities(self) -> list[Dated]:
        """Unauthorized withdrawals are not among them: no rate is filed for those."""
        schedule = self.terms.overrun_schedule
        overruns = [Dated(day, schedule, self.overrun_on(day), True) for day in self.volumes]
        found = []
        if storage := self.terms.storage:
            for day in self.withdrawals:
                within, authorized, _ = self.withdrawal_on(day)
                found.append(Dated(day, storage.withdrawn_input, within))
                found.append(Dated(day, storage.overrun_input, authorized))
        return overruns + [each for each in (*found, *self.charges) if each.quantity]

    def _stipulation(self, days: Period) -> Stipulation:
        terms, rights = self.terms, self.rights_on(days.start)
        inputs: dict[str, str | bool] = {r.flag: r.flag in rights.riders for r in terms.riders}
        inputs[terms.demand_input] = plain(rights.firm_demand)
        if storage := terms.storage:
            inputs[storage.entitlement_input] = plain(rights.storage_entitlement)
            # The days' own figures take the place of any that stand on the account.
            inputs |= dict.fromkeys((storage.withdrawn_input, storage.overrun_input), "0")
        year = year_of(self.period.start, days.start)
        prices = [price for price in self.prices if price.year == year]
        usual = Stipulation(
            schedule=terms.schedule,
            start_date=days.start,
            end_date=None if days.end == date.max else days.end,
            inputs=inputs,
            negotiated={price.code: plain(price.rate) for price in prices},
            may_exceed=sorted(price.code for price in prices if price.is_multi_year),
            relief={},
            meter_key=None,
            meter_schedule="",
            charged_once=[],
        )
        phasing = next(
            (t for t in self.transitions if days.overlap(t.start_date, t.end_date)), None
        )
        if phasing is None or terms.transition is None:
            return usual
        return usual._replace(
            relief={terms.demand_input: plain(phasing.demand)},
            meter_key=phasing.meter_id,
            meter_schedule=terms.transition.schedule,
            charged_once=list(terms.transition.charged_once),
        )

    def contradictions(self) -> Iterator[str]:
        """What an amendment, or its withdrawal, would leave without a basis."""
        for day in sorted({each.date for each in self.charges}):
            if not self.rights_on(day).has_upstream:
                yield f"Upstream costs were passed through for {day}. Withdraw them first."
        for start, end in pairwise([*sorted(self.amendments), date.max]):
            firm = self.amendments[start].firm_demand
            for each in self.transitions:
                if each.demand > firm and Period(start, end).overlap(
                    each.start_date, each.end_date
                ):
                    yield (
                        f"The transition period from {each.start_date} takes "
                        f"{grouped(each.demand)} off the contract demand, which is only "
                        f"{grouped(firm)} from {start}."
                    )


def start_of_year(contract_start: date, year: int) -> date:
    return add_months(contract_start, 12 * (year - 1))


def year_of(contract_start: date, day: date) -> int:
    return max(0, relativedelta(day, contract_start).years) + 1


def reasons_against_rights(
    rights: Rights, terms: Contracts, book: Book, choices: Mapping[str, object]
) -> Iterator[str]:
    """`choices` are the account's own inputs."""
    if rights.firm_demand <= 0:
        yield "The firm contract demand must be more than zero."
    if min(rights.interruptible_demand, rights.storage_entitlement) < 0:
        yield "A demand or an entitlement cannot be negative."
    if (total := rights.firm_demand + rights.interruptible_demand) < terms.least_daily:
        yield (
            f"{terms.source} is for {grouped(terms.least_daily)} "
            f"{book.inputs[terms.demand_input].unit} a day or more at one location, and this one "
            f"has {grouped(total)}. Other locations do not count."
        )
    riders = {rider.flag: rider for rider in terms.riders}
    wanted: dict[str, Offer | None] = {
        book.inputs[flag].label if flag in riders else flag: riders.get(flag)
        for flag in rights.riders
    }
    if rights.storage_entitlement:
        wanted["Storage"] = terms.storage
    if rights.has_upstream:
        upstream = terms.pass_through
        wanted[upstream.title if upstream else "Upstream transportation"] = upstream
    for name, offer in wanted.items():
        if offer is None:
            yield f"{name} is not offered under {terms.source}."
        elif unmet := " and ".join(_unmet(offer, book, choices)):
            yield f"{name} is only for an account whose {unmet}."


def reasons_against_prices(
    steps: Sequence[Decimal], filed: FiledRate, terms: Contracts
) -> Iterator[str]:
    """`steps` are one line's prices, for contract years in a row."""
    if min(steps) < 0:
        yield f"{filed.description}: a price cannot be negative."
    elif max(steps) > filed.rate and len(steps) < terms.multi_year:
        yield (
            f"{filed.description}: the filed ${plain(filed.rate)} is the most that may be "
            f"charged, unless prices are agreed for {terms.multi_year} years or more."
        )
    elif max(steps) > filed.rate * _IMPLAUSIBLE_MULTIPLE > 0:
        yield (
            f"{filed.description}: ${plain(max(steps))} is over {_IMPLAUSIBLE_MULTIPLE} times the "
            f"filed ${plain(filed.rate)}. Give prices in dollars, not cents."
        )


def _unmet(offer: Offer, book: Book, choices: Mapping[str, object]) -> Iterator[str]:
    for name, wanted in offer.when.items():
        options = wanted if isinstance(wanted, tuple) else (wanted,)
        spec = book.inputs.get(name)
        if choices.get(name, spec and spec.default) not in options:
            yield f"{spec.label if spec else name} is {' or '.join(map(str, options))}".lower()
