"""Units of gas, and exact ratios between them."""

from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from functools import cache

from common.numbers import EXACT
from common.refusals import Refusal


class Unit(StrEnum):
    CF = "cf"
    CCF = "ccf"
    MCF = "mcf"
    M3 = "m3"
    BTU = "btu"
    THERM = "therm"
    DTH = "dth"
    MJ = "mj"
    GJ = "gj"

    @property
    def label(self) -> str:
        return _LABELS[self]

    @property
    def is_volume(self) -> bool:
        return self in _CUBIC_FEET


# A foot is 0.3048 m, and the International Table Btu is 1,055.05585262 J, both by definition.
_CUBIC_FEET = {
    Unit.CF: Fraction(1),
    Unit.CCF: Fraction(100),
    Unit.MCF: Fraction(1000),
    Unit.M3: 1 / Fraction("0.3048") ** 3,
}
_BTU = {
    Unit.BTU: Fraction(1),
    Unit.THERM: Fraction(10**5),
    Unit.DTH: Fraction(10**6),
    Unit.MJ: 10**6 / Fraction("1055.05585262"),
    Unit.GJ: 10**9 / Fraction("1055.05585262"),
}
_LABELS = dict(
    zip(Unit, ["cf", "Ccf", "Mcf", "m³", "Btu", "therms", "Dth", "MJ", "GJ"], strict=True)
)
_SPELLINGS = {unit.value: unit for unit in Unit} | {
    "cubicfeet": Unit.CF,
    "ft3": Unit.CF,
    "scf": Unit.CF,
    "hcf": Unit.CCF,
    "m³": Unit.M3,
    "m^3": Unit.M3,
    "cubicmeters": Unit.M3,
    "cubicmetres": Unit.M3,
    "therms": Unit.THERM,
    "dekatherm": Unit.DTH,
    "dekatherms": Unit.DTH,
    "mmbtu": Unit.DTH,
}
# Pipeline gas as it usually is. Good for comparing and estimating usage, never for pricing it.
_TYPICAL_BTU_PER_CF = 1030


def parse_unit(text: object) -> Unit:
    try:
        return _SPELLINGS["".join(str(text).lower().split())]
    except KeyError:
        raise Refusal(f"Unknown unit {text!r}: use one of {', '.join(Unit)}.") from None


@cache
def parse_heat_unit(text: str) -> tuple[Unit, Unit]:
    """The energy and volume units of a heat content such as `MJ/m³` or `therm/Ccf`."""
    energy, _, volume = text.partition("/")
    if volume and not parse_unit(energy).is_volume and parse_unit(volume).is_volume:
        return parse_unit(energy), parse_unit(volume)
    raise Refusal(f"A heat content is energy per volume, such as therm/ccf, not {text!r}.")


@cache
def ratio(source: Unit, target: Unit) -> tuple[int, int]:
    """Numerator and denominator, kept apart so that a caller can multiply before dividing."""
    if source.is_volume != target.is_volume:
        raise Refusal(f"Cannot convert {source.label} to {target.label} without a heat content.")
    sizes = _CUBIC_FEET if source.is_volume else _BTU
    return (sizes[source] / sizes[target]).as_integer_ratio()


def convert(quantity: Decimal, source: Unit, target: Unit) -> Decimal:
    if source is target:
        return quantity
    numerator, denominator = ratio(source, target)
    return EXACT.divide(EXACT.multiply(quantity, numerator), denominator)


def approximate(quantity: Decimal, source: Unit, target: Unit) -> Decimal:
    """Like `convert`, but crosses between volume and energy at a typical heat content."""
    if source is target:
        return quantity
    if source.is_volume == target.is_volume:
        return convert(quantity, source, target)
    if source.is_volume:
        return convert(convert(quantity, source, Unit.CF) * _TYPICAL_BTU_PER_CF, Unit.BTU, target)
    return convert(convert(quantity, source, Unit.BTU) / _TYPICAL_BTU_PER_CF, Unit.CF, target)
