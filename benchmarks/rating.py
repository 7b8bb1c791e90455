"""Rating alone, against NREL-PySAM's Utilityrate5 on the same block tariff.

Run as `python -m benchmarks.rating`, with the `benchmarks` extra installed.

Both price the same year for each of many customers, no two alike, a kWh standing in for a therm.
PySAM has its cheapest settings: one model reused, one year, no generation, no demand charges, and
twelve bills to an `execute`. Spreading usage over its 8,760 hours is not timed. The two take turns,
and are timed by the processor's clock.
"""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from random import Random
from time import process_time
from typing import Any

from common.money import CENT
from common.periods import month_of
from common.units import Unit
from tariffs.book import parse_book
from tariffs.rating import Rating, Service, Tariff

_CUSTOMERS = 500
# A common year, as PySAM's always is.
_MONTHS = [month_of(date(2026, month, 1)) for month in range(1, 13)]
_HOURS = 8760
_BOOK = """
name = "blocks"
title = "A block tariff"
filing = "None"
currency = "USD"
time_zone = "UTC"

[calendar]
source = "Sheet 1"
opens = 08:00:00
closes = 17:00:00
country = "US"

[[schedules.blocks]]
title = "Blocks"
source = "Sheet 2"
effective = 2020-01-01
unit = "therm"

[[schedules.blocks.charges]]
code = "customer"
description = "Customer charge"
per = "month"
rate = 12.50

[[schedules.blocks.charges]]
code = "delivery"
description = "Delivery"
per = "usage"
blocks = [
    { up_to = 50, rate = 0.61237 },
    { over = 50, up_to = 200, rate = 0.48519 },
    { over = 200, rate = 0.30943 },
]
"""
_SAME_FOR_PYSAM = {
    "ur_monthly_fixed_charge": 12.50,
    # Period, tier, upper edge, its unit, the rate to buy and the rate to sell.
    "ur_ec_tou_mat": [
        [1, 1, 50, 0, 0.61237, 0],
        [1, 2, 200, 0, 0.48519, 0],
        [1, 3, 1e38, 0, 0.30943, 0],
    ],
    "ur_ec_sched_weekday": [[1] * 24] * 12,
    "ur_ec_sched_weekend": [[1] * 24] * 12,
    "ur_metering_option": 0,
    "ur_dc_enable": 0,
}
_FLOAT_ERROR = Decimal("1e-8")


def compare() -> tuple[float, float]:
    """Bills a second: ours, then PySAM's. It raises if they differ on any bill."""
    tariff, model, chance = Tariff(parse_book(_BOOK)), _pysam_model(), Random(0)
    ours = theirs = 0.0
    for _ in range(_CUSTOMERS):
        usages = [Decimal(chance.randrange(400_000)).scaleb(-3) for _ in _MONTHS]
        bills, seconds = _timed(_rate, tariff, usages)
        ours += seconds
        totals, seconds = _timed(_execute, model, _hourly(usages))
        theirs += seconds
        for (rating, total), other in zip(bills, totals, strict=True):
            # We round each line to the cent, and PySAM rounds nothing.
            if abs(total - Decimal(other)) > len(rating.lines) * CENT / 2 + _FLOAT_ERROR:
                raise AssertionError(f"We charge {total} and PySAM {other}: {rating.lines}")
    count = _CUSTOMERS * len(_MONTHS)
    return count / ours, count / theirs


def main() -> None:
    ours, theirs = compare()
    print(f"Gasworks: {ours:,.0f} bills a second")
    print(f"PySAM: {theirs:,.0f} bills a second")
    print(f"Ratio: {ours / theirs:.1f}, with totals equal to within half a cent a line")


def _timed(work: Callable[..., Any], *arguments: object) -> tuple[Any, float]:
    start = process_time()
    return work(*arguments), process_time() - start


def _rate(tariff: Tariff, usages: list[Decimal]) -> list[tuple[Rating, Decimal]]:
    ratings = (
        tariff.rate(Service("blocks", month, usage, Unit.THERM, {}, month.end))
        for month, usage in zip(_MONTHS, usages, strict=True)
    )
    return [(rating, rating.total) for rating in ratings]


def _pysam_model() -> Any:
    from PySAM import Utilityrate5  # Only the `benchmarks` extra has it.

    model = Utilityrate5.new()
    model.Lifetime.assign(
        {"analysis_period": 1, "inflation_rate": 0, "system_use_lifetime_output": 0}
    )
    model.SystemOutput.assign({"gen": [0.0] * _HOURS, "degradation": [0]})
    model.ElectricityRates.assign(_SAME_FOR_PYSAM)
    return model


def _hourly(usages: list[Decimal]) -> list[float]:
    load = []
    for month, usage in zip(_MONTHS, usages, strict=True):
        hours = month.days * 24
        load += [float(usage) / hours] * hours
    return load


def _execute(model: Any, load: list[float]) -> Any:
    model.Load.load = load
    model.execute(0)
    return model.Outputs.year1_monthly_utility_bill_w_sys


if __name__ == "__main__":
    main()
