"""Why one bill's new charges differ from an earlier bill's, to the cent.

The earlier bill is turned into the later one a step at a time, and priced by the engine after
each. A cause's amount is what its step changed, so the amounts add up by construction.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from accounts.rules.estimation import (
    NARROWEST_USEFUL_RANGE,
    Usage,
    UsageModel,
    between_actual_reads,
    coldness,
    fit,
)
from accounts.rules.weather import Climate
from billing.rules.rerating import Billed, Determinant, Lines
from common.money import CENT, NO_MONEY
from common.numbers import QUANTITY_PLACES, ZERO, round_to
from common.units import Unit, approximate
from tariffs.rating import Line

# A line through two points would blame the weather for everything.
_FEWEST_PERIODS = 3
_MOST_PERIODS = 26


class Cause(StrEnum):
    """In the order of the steps."""

    DAYS = "days"
    WEATHER = "weather"
    USAGE = "usage"
    DEMAND = "demand"
    PRICE = "price"


class Unknown(StrEnum):
    """What is lacking, when the weather's part cannot be told from the rest of the usage."""

    WEATHER = "weather"
    HISTORY = "history"


class PriceChange(NamedTuple):
    line: Line
    before: list[Decimal]
    """Its rates. Empty for a new charge, and several if it changed within the period."""
    after: list[Decimal]


class Difference(NamedTuple):
    amounts: dict[Cause, Decimal]
    gas: dict[Cause, Decimal]
    """For days, weather and usage, in the earlier bill's unit."""
    unknown: Unknown | None
    determinants: dict[Determinant, tuple[Decimal, Decimal]]
    """Those that changed."""
    prices: list[PriceChange]
    """The weightiest first."""


def split_difference(
    earlier: Billed, later: Billed, history: Sequence[Usage], climate: Climate
) -> Difference:
    """`history` is the account's own. Only what came before the later bill is used."""
    days = later.period.days
    usage = round_to(approximate(later.usage, later.unit, earlier.unit), QUANTITY_PLACES)
    for_days = round_to(earlier.usage * days / earlier.period.days, QUANTITY_PLACES)
    heating = _change_in_heating(earlier, later, history, climate)
    unknown = heating if isinstance(heating, Unknown) else None
    # Weather cannot save more gas than was used before, nor add more than is used now.
    by_weather = ZERO if isinstance(heating, Unknown) else min(max(heating, -for_days), usage)
    before, after = earlier.determinants(), later.determinants()
    changed = {key: after[key] for key in before if after.get(key, before[key]) != before[key]}

    at_old_prices = earlier.lines_for(days, usage, changed)
    totals = [
        earlier.total,
        *(_total(earlier.lines_for(days, gas)) for gas in (for_days, for_days + by_weather, usage)),
        _total(at_old_prices),
        later.total,
    ]
    amounts = {cause: totals[step + 1] - totals[step] for step, cause in enumerate(Cause)}
    prices = list(_price_changes(at_old_prices, later, earlier))
    is_explained = changed or abs(amounts[Cause.PRICE]) <= CENT * len(at_old_prices)
    if is_explained and not prices and _differ_only_in_their_parts(earlier, later):
        # Each part fills its blocks and is rounded by itself, which is no change of price.
        largest = Cause.DEMAND if changed else max(Cause, key=lambda cause: abs(amounts[cause]))
        odd, amounts[Cause.PRICE] = amounts[Cause.PRICE], NO_MONEY
        amounts[largest] += odd
    gas = {
        Cause.DAYS: for_days - earlier.usage,
        Cause.WEATHER: by_weather,
        Cause.USAGE: usage - for_days - by_weather,
    }
    determinants = {key: (before[key], figure) for key, figure in changed.items()}
    return Difference(amounts, gas, unknown, determinants, prices)


def _change_in_heating(
    earlier: Billed, later: Billed, history: Sequence[Usage], climate: Climate
) -> Decimal | Unknown:
    if any(climate.recorded_degree_days(bill.period) is None for bill in (earlier, later)):
        return Unknown.WEATHER
    model = _own_model([each for each in history if each.end <= later.period.start], climate)
    if model is None:
        return Unknown.HISTORY
    then, now = (
        climate.recorded_degree_days(bill.period, model.balance_temperature) or ZERO
        for bill in (earlier, later)
    )
    ccf = model.heat_factor * (now - then * later.period.days / earlier.period.days)
    return round_to(approximate(ccf, Unit.CCF, earlier.unit), QUANTITY_PLACES)


def _own_model(history: Sequence[Usage], climate: Climate) -> UsageModel | None:
    """From actual reads and recorded weather alone."""
    periods = [
        each
        for each in between_actual_reads(history)[-_MOST_PERIODS:]
        if climate.recorded_degree_days(each.period) is not None
    ]
    cold = [coldness(each.period, climate) for each in periods]
    if len(periods) < _FEWEST_PERIODS or max(cold) - min(cold) < NARROWEST_USEFUL_RANGE:
        return None
    return fit(periods, climate, prior=None, residential=False)


def _price_changes(at_old_prices: Lines, later: Billed, earlier: Billed) -> Iterator[PriceChange]:
    """Under the schedules that both bills have."""
    shared = earlier.titles.keys() & later.titles.keys()
    old = _by_code(at_old_prices, shared)
    new = _by_code(later.lines_for(later.period.days, later.usage), shared)
    on_both = {_charge(key) for key in old} & {_charge(key) for key in new}

    def weight(key: tuple[str, str]) -> Decimal:
        then, now = (sum((line.amount for line in side.get(key, ())), ZERO) for side in (old, new))
        return abs(now - then)

    for key in sorted(old | new, key=weight, reverse=True):
        before, after = (
            list(dict.fromkeys(line.rate for line in side.get(key, ()))) for side in (old, new)
        )
        is_only_a_block = not (before and after) and _charge(key) in on_both
        if before != after and not is_only_a_block:
            yield PriceChange((old | new)[key][-1], before, after)


def _by_code(lines: Lines, schedules: set[str]) -> dict[tuple[str, str], list[Line]]:
    found = defaultdict(list)
    for schedule, line in lines:
        if schedule in schedules and line.unit:  # A top-up to a minimum has no rate of its own.
            found[schedule, line.code].append(line)
    return dict(found)


def _charge(key: tuple[str, str]) -> tuple[str, str]:
    schedule, code = key
    return schedule, code.partition(".")[0]


def _differ_only_in_their_parts(earlier: Billed, later: Billed) -> bool:
    is_in_parts = any(len(bill.parts) > len(bill.titles) for bill in (earlier, later))
    return is_in_parts and earlier.versions() == later.versions()


def _total(lines: Lines) -> Decimal:
    return sum((line.amount for _, line in lines), NO_MONEY)
