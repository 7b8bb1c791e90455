"""Handing an account's facts to the demand rule that its schedule names."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise

from accounts.rules.demand import Demand, DemandTerms, InitialDemand, Origin, determine_demand
from accounts.rules.estimation import Usage
from accounts.rules.reads import advance
from billing.rules.facts import Facts, Fitted, Span
from common.numbers import ZERO
from tariffs.book import Schedule
from tariffs.book.schema import DemandRule

_DAY = timedelta(days=1)
# A ratchet's oldest month, and the seasons before it that gave its figures.
_HISTORY_THAT_MATTERS = timedelta(days=800)


def demand_terms(schedule: Schedule, rule: DemandRule) -> DemandTerms:
    return DemandTerms(
        winter_months=rule.winter_months,
        base_months=rule.base_months,
        degree_day_base=rule.degree_day_base,
        expires_months=rule.expires_months,
        floor=schedule.floors.get(rule.input, ZERO),
    )


def billed_demand(
    facts: Facts,
    span: Span,
    terms: DemandTerms,
    rule: DemandRule,
    history: list[Usage],
    prices: Mapping[str, Decimal],
) -> Demand:
    """For the last period of the history."""
    initial = _initial(facts, span, rule)
    if initial and initial.design_degree_days is None:
        initial = replace(initial, design_degree_days=prices.get(rule.design_day_input))
    period = history[-1].period
    return determine_demand(
        period,
        history=[usage for usage in history if period.end - usage.end < _HISTORY_THAT_MATTERS],
        daily_use=daily_use(facts.meters),
        climate=facts.climate,
        initial=initial,
        terms=terms,
    )


def daily_use(meters: list[Fitted]) -> dict[date, Decimal]:
    """Ccf on each day that has a true read at both ends."""
    use: dict[date, Decimal] = {}
    for meter in meters:
        dials = meter.register.dials
        reads = [read for read in meter.reads.values() if not read.is_estimate]
        steps = [(a, b, advance(a.value, b.value, dials)) for a, b in pairwise(reads)]
        # Where the register seems to go backward, one of the two reads is wrong. A false peak
        # would be billed for a year, so the days on both sides of both reads are left out.
        suspect = {read.date for a, b, turned in steps if 2 * turned > 10**dials for read in (a, b)}
        for first, second, turned in steps:
            if second.date - first.date == _DAY and not suspect & {first.date, second.date}:
                day = first.date
                error = next((p for when, p in meter.errors if when.start <= day < when.end), ZERO)
                use[day] = use.get(day, ZERO) + meter.register.ccf(turned) * 100 / (100 + error)
    return use


def _initial(facts: Facts, span: Span, rule: DemandRule) -> InitialDemand | None:
    names = (rule.input, rule.base_use_input, rule.heat_factor_input, rule.design_day_input)

    def figures(of: Span) -> list[Decimal | None]:
        return [Decimal(of.inputs[name]) if name in of.inputs else None for name in names]

    if all(figure is None for figure in figures(span)):
        return None
    # A change of other terms, such as the supplier, does not make an old figure young again.
    since = min(each.start_date for each in facts.spans if figures(each) == figures(span))
    origin: Origin = "new" if rule.input not in span.inputs else "stated"
    if origin == "stated" and facts.is_transfer and since == facts.start_date:
        origin = "transfer"
    return InitialDemand(origin, since, *figures(span))
