"""Pricing a measured period under each schedule that the account took in it."""

from collections.abc import Callable, Hashable, Iterator, Sequence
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
from billing.rules.portions import (
    Portion,
    metered,
    refuse_strays,
    refuse_unpriced,
    share_out,
    terms_of,
    totals,
    within_maxima,
)
from billing.rules.readings import Heat, Reading
from common.numbers import EXACT, QUANTITY_PLACES, round_to
from common.periods import Period
from common.refusals import Refusal
from common.units import Unit, convert
from tariffs.book import Input, Schedule
from tariffs.rating import InputValue, Rating, Share, parse_inputs
from tariffs.rating.measures import converted_by_heat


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
        self,
        period: Period,
        usage: Decimal,
        unit: Unit,
        history: list[Usage],
        readings: Sequence[Reading] = (),
    ) -> list[Priced]:
        """The history ends with this period."""
        rest, portions = usage, list[Portion]()
        if self.facts.is_stipulated:
            rest, portions = share_out(usage, unit, list(self._portions(period, unit, readings)))
        shared = {portion.span.service for portion in portions}
        priced = []
        for span in self.facts.spans:
            days = period.overlap(span.start_date, span.end_date)
            if days and not self._is_for_overrun(span, days):
                own = rest if span.service in shared else None
                price = partial(self._price, span, period, usage, unit, history, own, None)
                priced += self._price_once(span, days, price, gas=(period, usage, unit))
        for portion in portions:
            span, share = terms_of(portion, self.facts.spans, self.rates.tariff.book, unit)
            priced.append(
                self._price(
                    span, period, usage, unit, history, portion.usage, share, portion.window
                )
            )
        return priced

    def _price_once(
        self, span: Span, days: Period, price: Callable[[Period], Priced], *, gas: Hashable
    ) -> list[Priced]:
        """Neighbours with no terms of their own often use as much gas in the same days."""
        facts = self.facts
        terms = (self.rates.edition, self.priced_on, span.schedule, span.supplier)
        key = (terms, facts.customer_class, days, gas)
        is_plain = not (self.original or facts.is_stipulated or span.inputs or span.negotiated)
        known: list[Priced] | None = facts.priced_alike.get(key) if is_plain else None
        if known:
            return known
        priced = _at_each_price(price, days, self._price_changes(span))
        if is_plain and not any(each.demand for each in priced):
            facts.priced_alike[key] = priced
        return priced

    def _is_for_overrun(self, span: Span, days: Period) -> bool:
        """Beside another schedule, it only holds terms: the same gas is never billed twice."""
        return span.schedule in self.rates.tariff.overrun_schedules and any(
            other.service != span.service and days.overlap(other.start_date, other.end_date)
            for other in self.facts.spans
        )

    def _portions(
        self, period: Period, unit: Unit, readings: Sequence[Reading]
    ) -> Iterator[Portion]:
        facts = self.facts
        refuse_strays(facts, period)
        for span in facts.spans:
            days, terms = period.overlap(span.start_date, span.end_date), span.stipulation
            if days is None or terms is None:
                continue
            for window in days.split(facts.prices.changes(span.supplier)):
                if terms.meter_key:
                    passed = metered(terms.meter_key, facts.meters, readings, window, unit)
                    yield Portion(span, window, terms.meter_schedule, passed, is_metered=True)
                for schedule, moved in totals(facts.quantities, window, of_usage=True).items():
                    moved = self._converted(moved, self._schedule(span, window).unit, unit, period)
                    yield Portion(span, window, schedule, moved)

    def _converted(self, gas: Decimal, source: Unit, target: Unit, period: Period) -> Decimal:
        if source.is_volume == target.is_volume:
            return round_to(convert(gas, source, target), QUANTITY_PLACES)
        ratio = converted_by_heat(gas, source, target, *self.heat_content(period))
        return round_to(EXACT.divide(*ratio), QUANTITY_PLACES)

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
        return self.rates.tariff.in_force(span.schedule, self._rate_day(window)).schedule

    def _rate_day(self, window: Period) -> date:
        by_bill_date = self.rates.tariff.book.rate_changes == "bill-date"
        return self.priced_on if by_bill_date else window.start

    def _price(
        self,
        span: Span,
        period: Period,
        usage: Decimal,
        unit: Unit,
        history: list[Usage],
        own_usage: Decimal | None,
        share: Share | None,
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
        negotiated = {code: Decimal(rate) for code, rate in span.negotiated.items()}
        dated = {}
        if terms := span.stipulation:
            dated = totals(facts.quantities, window, of_usage=False)
            inputs |= dated
            relief = {name: Decimal(value) for name, value in terms.relief.items()}
            share = Share(own=frozenset(dated), relief=relief)
            filed = tariff.filed_rates(span.schedule, self._rate_day(window), inputs)
            negotiated = within_maxima(negotiated, filed, terms.may_exceed)
        part = Part(
            schedule=span.schedule,
            title=schedule.title,
            window=window,
            regulated=schedule.regulated,
            supplier=span.supplier,
            inputs=inputs,
            published=(),
            negotiated=negotiated,
            demand_rule=demand.rule.value if demand else "",
            demand_explanation=demand.explanation if demand else "",
            usage=own_usage,
            share=share,
        )
        rating = part.rate(tariff, period, usage, unit, self.priced_on)
        declared = tariff.book.inputs
        if dated:
            refuse_unpriced(dated, rating.inputs, declared, window)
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
    cuts = [new.window.start for old, new in pairwise(parts) if _rates(new) != _rates(old)]
    return [price(window) for window in days.split(cuts)]


def _rates(part: Part) -> dict[str, InputValue]:
    """Its inputs, less those that differ only because they are counted by the day."""
    own = part.share.own if part.share else ()
    return {name: value for name, value in part.inputs.items() if value and name not in own}


def _restore_prices(inputs: dict[str, InputValue], part: Part, declared: dict[str, Input]) -> None:
    for name, spec in declared.items():
        if name in part.published:
            inputs[name] = part.inputs[name]
        elif set(spec.parts) & set(part.published):
            inputs.pop(name, None)
