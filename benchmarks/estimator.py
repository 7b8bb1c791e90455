"""The estimator's error on two real households, with each period left out in turn.

Run as `GASWORKS_SAMPLES=<folder> python -m benchmarks.estimator`.
"""

import os
import sys
from collections.abc import Callable, Collection, Sequence
from datetime import timedelta
from decimal import Decimal
from pathlib import Path
from statistics import linear_regression, mean
from typing import NamedTuple

from accounts.rules.estimation import Usage, coldness, fit
from accounts.rules.weather import Climate
from common.periods import Period
from common.tables import Column, DateOrder, open_table
from common.units import Unit, approximate

_STATIONS = ("KBED", "KBOS", "KBVY", "KFIT", "KORH", "KOWD")
# One household's address is in Boston. The other file has none, so it gets the same station.
_HEADLINE_STATION = "KBOS"
_WINTER = (11, 12, 1, 2, 3)
_ALL_MONTHS = range(1, 13)

Method = Callable[[Period, Sequence[Usage], Climate], Decimal | None]


class _Error(NamedTuple):
    """`mean` treats every bill alike; `weighted` is all Ccf missed over all Ccf used."""

    mean: Decimal
    weighted: Decimal
    periods: int

    def __str__(self) -> str:
        return f"{self.mean:.1%} / {self.weighted:.1%} ({self.periods})"


def _plain_least_squares(period: Period, history: Sequence[Usage], climate: Climate) -> Decimal:
    slope, intercept = linear_regression(
        [float(coldness(usage.period, climate)) for usage in history],
        [float(usage.daily_ccf) for usage in history],
    )
    return Decimal(intercept) * period.days + Decimal(slope) * climate.degree_days(period)


def estimator(period: Period, history: Sequence[Usage], climate: Climate) -> Decimal | None:
    model = fit(history, climate, prior=None, residential=True)
    return model.expected(period, climate) if model else None


def _estimator_without_weather(
    period: Period, history: Sequence[Usage], _: Climate
) -> Decimal | None:
    return estimator(period, history, Climate({}))


def _same_month_last_year(period: Period, history: Sequence[Usage], _: Climate) -> Decimal | None:
    midpoint = period.start + timedelta(days=period.days // 2 - 365)
    then = (usage for usage in history if usage.start <= midpoint < usage.end)
    return next((usage.daily_ccf * period.days for usage in then), None)


_METHODS: dict[str, Method] = {
    "Plain least squares at 65 °F": _plain_least_squares,
    "This estimator": estimator,
    "This estimator, no weather loaded": _estimator_without_weather,
    "Same month last year": _same_month_last_year,
}
_METHODS_THAT_USE_WEATHER = (_plain_least_squares, estimator)


def _measure(
    method: Method, history: Sequence[Usage], climate: Climate, months: Collection[int]
) -> _Error:
    misses, actuals = [], []
    for usage in history:
        if usage.end.month not in months:
            continue
        estimate = method(usage.period, [other for other in history if other != usage], climate)
        if estimate is not None:
            misses.append(abs(estimate - usage.ccf))
            actuals.append(usage.ccf)
    shares = (miss / actual for miss, actual in zip(misses, actuals, strict=True))
    return _Error(mean(shares), mean(misses) / mean(actuals), len(misses))


def read_climates(samples: Path) -> dict[str, Climate]:
    columns = [Column(name) for name in ("Date", *_STATIONS)]
    with open_table(samples / "weather/ma-daily-temperature.csv", columns) as table:
        rows = {row.date("Date", DateOrder.MDY): row for row in table}
        return {
            station: Climate({day: row.decimal(station) for day, row in rows.items()})
            for station in _STATIONS
        }


def read_eversource(samples: Path) -> list[Usage]:
    columns = [Column("End Date"), Column("Days In Bill"), Column("Usage (CCF)")]
    history = []
    with open_table(samples / "usage/eversource-utf16.csv", columns) as table:
        for row in table:
            end = row.date("End Date", DateOrder.MDY)
            start = end - timedelta(days=row.integer("Days In Bill"))
            history.append(Usage(start, end, row.decimal("Usage (CCF)")))
    return sorted(history)


def read_national_grid(samples: Path) -> list[Usage]:
    columns = [Column("Start Date"), Column("End Date"), Column("Usage")]
    with open_table(samples / "usage/national-grid.csv", columns) as table:
        return [
            Usage(
                row.date("Start Date", DateOrder.MDY),
                # This utility's end dates are inclusive.
                row.date("End Date", DateOrder.MDY) + timedelta(days=1),
                approximate(row.decimal("Usage"), Unit.THERM, Unit.CCF),
            )
            for row in table
        ]


def report(household: str, history: Sequence[Usage], climates: dict[str, Climate]) -> None:
    print(f"\n| {household} | Winter | All months | Winter mean, six stations |")
    print("|---|---|---|---|")
    for name, method in _METHODS.items():
        winter, year = (
            _measure(method, history, climates[_HEADLINE_STATION], months)
            for months in (_WINTER, _ALL_MONTHS)
        )
        spread = ""
        if method in _METHODS_THAT_USE_WEATHER:
            means = [_measure(method, history, each, _WINTER).mean for each in climates.values()]
            spread = f"{min(means):.1%} to {max(means):.1%}"
        print(f"| {name} | {winter} | {year} | {spread} |")


def main() -> None:
    folder = os.environ.get("GASWORKS_SAMPLES")
    if not folder:
        sys.exit("Set GASWORKS_SAMPLES to the folder that holds usage/ and weather/.")
    samples = Path(folder)
    climates = read_climates(samples)
    print("Mean absolute percentage error / Ccf missed over Ccf used (periods estimated).")
    print(f"Winter periods close in November to March. The station is {_HEADLINE_STATION}.")
    report("Eversource household", read_eversource(samples), climates)
    report("National Grid household", read_national_grid(samples), climates)


if __name__ == "__main__":
    main()
