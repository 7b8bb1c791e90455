"""An account's use as a base load plus a heat factor, fitted to its past periods.

The method is the Princeton Scorekeeping Method's: regress daily use on daily degree days, and
let the data choose the temperature below which the building needs heat.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from operator import mul, truediv
from typing import NamedTuple

from accounts.rules.weather import STANDARD_BASE, Climate
from common.numbers import EXACT, QUANTITY_PLACES, ZERO, round_to
from common.periods import Period


class Usage(NamedTuple):
    """A past period. It is `estimated` if its closing read was an estimate."""

    start: date
    end: date
    ccf: Decimal
    estimated: bool = False

    @property
    def period(self) -> Period:
        return Period(self.start, self.end)

    @property
    def days(self) -> int:
        return (self.end - self.start).days

    @property
    def daily_ccf(self) -> Decimal:
        return self.ccf / self.days


@dataclass(frozen=True, slots=True)
class UsageModel:
    """Ccf a day, plus Ccf for each degree day below the balance temperature in °F."""

    base_load: Decimal
    heat_factor: Decimal
    balance_temperature: Decimal = STANDARD_BASE
    basis: str = "figures entered for the account"

    def expected(self, period: Period, climate: Climate) -> Decimal:
        heating = self.heat_factor * climate.degree_days(period, self.balance_temperature)
        return round_to(self.base_load * period.days + heating, QUANTITY_PLACES)


# Heat and hot water: about 1,000 Ccf a year in the northern United States.
TYPICAL_HOME = UsageModel(Decimal("0.6"), Decimal("0.16"), Decimal(60), "a typical home")

# Nearest the usual figure first, so that a tie goes to the likelier temperature.
_BALANCE_TEMPERATURES = tuple(
    sorted(
        map(Decimal, range(50, 71)), key=lambda each: abs(each - TYPICAL_HOME.balance_temperature)
    )
)
# Any smaller difference comes from rounding, and must not break a tie or make a slope.
_NOISE = Decimal("1e-15")
# Two periods for each of the model's three figures.
_FEWEST_PERIODS_TO_FIND_BALANCE = 6
# In degree days a day. Across a narrower range of weather, a fitted slope is mostly noise.
NARROWEST_USEFUL_RANGE = 10


def fit(
    history: Sequence[Usage], climate: Climate, *, prior: UsageModel | None, residential: bool
) -> UsageModel | None:
    """The account's model, or None if there is nothing to go on and a person must estimate.

    `prior` is what was believed before this history. It supplies what the history cannot show.
    """
    periods = between_actual_reads(history)
    fallback = prior or (TYPICAL_HOME if residential else None)
    if not periods:
        return fallback
    weather = [coldness(usage.period, climate) for usage in periods]
    if max(weather) - min(weather) >= NARROWEST_USEFUL_RANGE:
        return _regress(periods, climate)
    if max(weather) < NARROWEST_USEFUL_RANGE:
        return _fit_base_load(periods, climate, fallback)
    return _fit_scale(periods, climate, fallback)


def between_actual_reads(history: Iterable[Usage]) -> list[Usage]:
    """The history as it was measured, oldest first.

    An estimate and the period that trues it up are each wrong, but their sum is right, so they
    are joined. Estimates that no actual read has closed are left out.
    """
    measured = []
    unclosed: Usage | None = None
    for usage in sorted(history):
        if unclosed and unclosed.end == usage.start:
            usage = usage._replace(start=unclosed.start, ccf=unclosed.ccf + usage.ccf)
        unclosed = usage if usage.estimated else None
        if not usage.estimated and usage.start < usage.end and usage.ccf >= 0:
            measured.append(usage)
    return measured


def average_daily_ccf(periods: Sequence[Usage]) -> Decimal:
    return sum((usage.ccf for usage in periods), ZERO) / sum(usage.days for usage in periods)


def coldness(period: Period, climate: Climate) -> Decimal:
    """Degree days a day."""
    return climate.degree_days(period) / period.days


class _Line(NamedTuple):
    base_load: Decimal
    heat_factor: Decimal
    balance_temperature: Decimal
    gain: Decimal
    """How much less its mean squared error is than a flat line's."""


def _regress(periods: Sequence[Usage], climate: Climate) -> UsageModel:
    enough = len(periods) >= _FEWEST_PERIODS_TO_FIND_BALANCE
    balances = _BALANCE_TEMPERATURES if enough else (TYPICAL_HOME.balance_temperature,)
    mean_use = average_daily_ccf(periods)
    lengths = [Decimal(usage.days) for usage in periods]
    departures = [usage.daily_ccf - mean_use for usage in periods]
    days = sum(lengths, ZERO)

    def line_at(balance: Decimal, degree_days: Sequence[Decimal]) -> _Line:
        """Daily use against daily degree days, each period weighted by its days."""
        mean = sum(degree_days, ZERO) / days
        mean_square = sum(map(truediv, map(mul, degree_days, degree_days), lengths), ZERO) / days
        covariance = sum(map(mul, degree_days, departures), ZERO) / days
        return _least_squares(mean, mean_use, mean_square - mean * mean, covariance, balance)

    weather = (climate.degree_days_at_each(usage.period, balances) for usage in periods)
    best = max(map(line_at, balances, zip(*weather, strict=True)), key=lambda line: line.gain)
    return UsageModel(best.base_load, best.heat_factor, best.balance_temperature, _own(periods))


def _least_squares(
    mean_x: Decimal, mean_y: Decimal, variance: Decimal, covariance: Decimal, balance: Decimal
) -> _Line:
    # Neither figure may be negative. The best line within that limit is flat, or starts at zero.
    slope = covariance / variance if min(covariance, variance) > _NOISE else ZERO
    intercept = mean_y - slope * mean_x
    if intercept < 0:
        slope = (covariance + mean_x * mean_y) / (variance + mean_x**2)
        intercept = ZERO
    bias = mean_y - intercept - slope * mean_x
    gain = slope * (2 * covariance - slope * variance) - bias * bias
    return _Line(intercept, slope, balance, EXACT.quantize(gain, _NOISE))


def _fit_base_load(
    periods: Sequence[Usage], climate: Climate, fallback: UsageModel | None
) -> UsageModel:
    """Mild weather shows the base load, and nothing about heating."""
    if fallback is None:
        basis = f"{_own(periods)}, with no cold weather to show any heating"
        return UsageModel(average_daily_ccf(periods), ZERO, basis=basis)
    heating = _average_daily_forecast(replace(fallback, base_load=ZERO), periods, climate)
    return replace(
        fallback,
        base_load=max(average_daily_ccf(periods) - heating, ZERO),
        basis=f"{_own(periods)}, with the heat factor of {fallback.basis}",
    )


def _fit_scale(
    periods: Sequence[Usage], climate: Climate, fallback: UsageModel | None
) -> UsageModel:
    """One kind of cold weather shows how large the load is, but not how much of it is heating."""
    shape = fallback or replace(TYPICAL_HOME, basis="a heated building")
    forecast = _average_daily_forecast(shape, periods, climate)
    if not forecast:
        return UsageModel(average_daily_ccf(periods), ZERO, basis=_own(periods))
    scale = average_daily_ccf(periods) / forecast
    return replace(
        shape,
        base_load=shape.base_load * scale,
        heat_factor=shape.heat_factor * scale,
        basis=f"{_own(periods)}, with the seasonal shape of {shape.basis}",
    )


def _average_daily_forecast(
    model: UsageModel, periods: Sequence[Usage], climate: Climate
) -> Decimal:
    return average_daily_ccf(
        [usage._replace(ccf=model.expected(usage.period, climate)) for usage in periods]
    )


def _own(periods: Sequence[Usage]) -> str:
    return f"{len(periods)} {'period' if len(periods) == 1 else 'periods'} of metered use"
