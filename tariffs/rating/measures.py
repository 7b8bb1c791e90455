"""How much gas and how much time a part of a bill covers.

Proration, unit conversion and splitting by days all divide. Every measure is therefore kept as a
numerator over one shared denominator, and a line divides once, last, so that an exact half cent
stays exact.
"""

from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from common.numbers import ONE, round_to
from common.units import Unit, parse_heat_unit, ratio
from tariffs.book.schema import Proration
from tariffs.rating.results import Service, Share


class Ratio(NamedTuple):
    numerator: Decimal
    denominator: Decimal


class Measures(NamedTuple):
    denominator: Decimal
    per: Mapping[str, Decimal]
    """Numerators for `usage`, `month`, `day` and `bill`."""
    proration_note: str


_ONE_MONTH = Ratio(ONE, ONE)


def _months_in(days: int, proration: Proration | None) -> Ratio:
    if proration is None or proration.shortest <= days <= proration.longest:
        return _ONE_MONTH
    if proration.method == "days":
        return Ratio(Decimal(days), Decimal(proration.month_days))
    return Ratio(max(ONE, round_to(Decimal(days) / proration.month_days, 0)), ONE)


def converted(usage: Decimal, source: Unit, target: Unit) -> Ratio:
    numerator, denominator = ratio(source, target)
    return Ratio(usage * numerator, Decimal(denominator))


def converted_by_heat(
    usage: Decimal, source: Unit, target: Unit, heat: Decimal, heat_unit: str
) -> Ratio:
    energy, volume = parse_heat_unit(heat_unit)
    near, far = (volume, energy) if source.is_volume else (energy, volume)
    (a, b), (c, d) = ratio(source, near), ratio(far, target)
    if source.is_volume:
        return Ratio(usage * a * c * heat, Decimal(b * d))
    return Ratio(usage * a * c, b * d * heat)


def measure(usage: Ratio, proration: Proration | None, days: int, period_days: int) -> Measures:
    """The share of a period of `period_days` that falls in `days` of them."""
    months = _months_in(period_days, proration)
    share, whole = (1, 1) if days == period_days else (days, period_days)
    denominator = usage.denominator * months.denominator * whole
    return Measures(
        denominator,
        {
            "usage": usage.numerator * months.denominator * share,
            "month": months.numerator * usage.denominator * share,
            "bill": usage.denominator * months.denominator * share,
            "day": denominator * days,
        },
        _proration_note(months, period_days),
    )


def measure_window(
    usage: Ratio, proration: Proration | None, days: int, service: Service, share: Share
) -> Measures:
    """As `measure`, with a numerator for `window`: the share of it that falls in the days."""
    period_days, window_days = service.period.days, (service.window or service.period).days
    stretch = period_days if "usage" in share.own else window_days
    usage = Ratio(usage.numerator * stretch, usage.denominator * window_days)
    measures = measure(usage, proration, days, period_days)
    window = measures.denominator * days / window_days
    return measures._replace(per={**measures.per, "window": window})


def _proration_note(months: Ratio, days: int) -> str:
    if months.numerator == months.denominator:
        return ""
    if months.denominator == 1:
        return f"{days} days count as {months.numerator} months"
    return f"Prorated {days}/{months.denominator}"
