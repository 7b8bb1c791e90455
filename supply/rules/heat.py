"""Heating values, in any unit."""

from decimal import Decimal

from common.numbers import EXACT, QUANTITY_PLACES, round_to
from common.units import Unit, convert, parse_heat_unit

# Wide enough for any fuel gas, and narrow enough to catch a figure in the wrong unit.
_LEAST_BTU_PER_CF, _MOST_BTU_PER_CF = 300, 3500


def is_fuel_gas(btu_per_cf: Decimal) -> bool:
    return _LEAST_BTU_PER_CF <= btu_per_cf <= _MOST_BTU_PER_CF


def heat_in(btu_per_cf: Decimal, unit: str) -> Decimal:
    energy, volume = parse_heat_unit(unit)
    value = EXACT.divide(
        convert(btu_per_cf, Unit.BTU, energy), convert(Decimal(1), Unit.CF, volume)
    )
    return round_to(value, QUANTITY_PLACES)


def as_btu_per_cf(value: Decimal, unit: str) -> Decimal:
    energy, volume = parse_heat_unit(unit)
    btu = EXACT.divide(convert(value, energy, Unit.BTU), convert(Decimal(1), volume, Unit.CF))
    return round_to(btu, QUANTITY_PLACES)
