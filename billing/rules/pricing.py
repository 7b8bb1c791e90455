"""Pricing a measured period under each schedule that the account took in it."""

from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from accounts.rules.demand import Demand
from accounts.rules.estimation import Usage
from billing.rules.demand import billed_demand, demand_terms
from billing.rules.facts import Facts, Rates, Span
from billing.rules.parts import Part
from billing.rules.readings import Heat
from common.periods import Period
from common.refusals import Refusal
from common.units import Unit
from tariffs.book import Input, Schedule
from tariffs.rating import InputValue, Rating, parse_inputs


class Priced(NamedTuple):
    part: Part
    rating: Rating
    demand: Demand | None


class Pricer(NamedTuple):
    facts: Facts
    rates: Rates
    priced_on: date
    original: Sequence[Part] = ()
    """For a rebill: the parts whose published prices still apply."""

    def first_schedule(self, period: Period) -> Schedule:
        return self._schedule(*self._first_span(period))

    def heat_content(self, period: Period) -> Heat:
        span, window = self._first_span(period)
        name = self._schedule(span, window).heat_content or "heat content"
        given = {**self._prices(span, window, period), **span.inputs}
        if name not in given:
            raise Refusal(
                f"No price for {name} on {self.priced_on}; it is needed to add up meters of "
                "volume and of energy."
            )
        return Heat(Decimal(given[name]), self.rates.tariff.book.inputs[name].unit)

    def price(
        self, period: Period, usage: Decimal, unit: Unit, history: list[Usage]
    ) -> list[Priced]:
        """The history ends with this period."""
        priced = []
        for span in self.facts.spans:
            if days := period.overlap(span.start_date, span.end_date):
                price = partial(self._price, span, period, usage, unit, history)
                priced += _at_each_price(price, days, self._price_changes(span))
        return priced

    def _first_span(self, period: Period) -> tuple[Span, Period]:
        for span in self.facts.spans:
            if window := period.overlap(span.start_date, span.end_date):
                return span, window
        raise Refusal(f"The account has no schedule for {period}.")

    def _price_changes(self, span: Span) -> list[date]:
        if self.original and (originals := self._originals(span)):
            return [part.window.start for part in originals]
        return self.facts.prices.changes(span.supplier)

    def _prices(self, span: Span, window: Period, period: Period) -> dict[str, Decimal]:
        return self.facts.prices.values(
            supplier=span.supplier, billed_on=self.priced_on, period=period, window=window
        )

    def _originals(self, span: Span) -> list[Part]:
        alike = (span.schedule, span.supplier)
        return [part for part in self.original if (part.schedule, part.supplier) == alike]

    def _schedule(self, span: Span, window: Period) -> Schedule:
        tariff = self.rates.tariff
        day = self.priced_on if tariff.book.rate_changes == "bill-date" else window.start
        return tariff.in_force(span.schedule, day).schedule

    def _price(
        self,
        span: Span,
        period: Period,
        usage: Decimal,
        unit: Unit,
        history: list[Usage],
        window: Period,
    ) -> Priced:
        facts, tariff = self.facts, self.rates.tariff
        schedule = self._schedule(span, window)
        prices = self._prices(span, window, period)
        inputs: dict[str, InputValue] = {**prices, "class": facts.customer_class}
        for part in self._originals(span):
            if part.window.overlap(*window):
                _restore_prices(inputs, part, tariff.book.inputs)
        own = {name: value for name, value in span.inputs.items() if name in tariff.book.inputs}
        inputs |= parse_inputs(tariff.book, own) if own else {}
        demand = None
        if rule := schedule.demand:
            demand = billed_demand(facts, span, demand_terms(schedule, rule), rule, history, prices)
            inputs[rule.input] = demand.quantity
        part = Part(
            schedule=span.schedule,
            title=schedule.title,
            window=window,
            regulated=schedule.regulated,
            supplier=span.supplier,
            inputs=inputs,
            published=(),
            negotiated={code: Decimal(rate) for code, rate in span.negotiated.items()},
            demand_rule=demand.rule.value if demand else "",
            demand_explanation=demand.explanation if demand else "",
        )
        rating = part.rate(tariff, period, usage, unit, self.priced_on)
        declared = tariff.book.inputs
        published = tuple(
            name
            for name in rating.inputs
            if name not in own and name in declared and declared[name].type.can_be_published
        )
        return Priced(part._replace(inputs=rating.inputs, published=published), rating, demand)


def _at_each_price(
    price: Callable[[Period], Priced], days: Period, changes: list[date]
) -> list[Priced]:
    """The days are split only where a price that the schedule uses has changed."""
    if not changes:
        return [price(days)]
    parts = [price(window).part for window in days.split(changes)]
    cuts = [new.window.start for old, new in pairwise(parts) if new.inputs != old.inputs]
    return [price(window) for window in days.split(cuts)]


def _restore_prices(inputs: dict[str, InputValue], part: Part, declared: dict[str, Input]) -> None:
    for name, spec in declared.items():
        if name in part.published:
            inputs[name] = part.inputs[name]
        elif set(spec.parts) & set(part.published):
            inputs.pop(name, None)
