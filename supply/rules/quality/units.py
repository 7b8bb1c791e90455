"""Units of gas quality, and exact conversions between them.

A standard cubic foot is at the book's conditions. A cubic metre, or Sm³, is at 15 °C and
101.325 kPa, and a normal one, Nm³, is at 0 °C. Volumes are of ideal gas.
"""

import re
import unicodedata
from decimal import ROUND_05UP, Context, Decimal
from enum import Enum, auto
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from common.numbers import QUANTITY_PLACES
from common.refusals import Refusal
from supply.rules.quality.substances import MOLAR_MASSES
from tariffs.book.quality import Basis, ReferenceConditions

# This rounding never leaves an inexact number ending in 0 or 5, so it cannot put one on or
# across a limit that has fewer places.
_SAME_SIDE = Context(prec=60, rounding=ROUND_05UP)
_KEPT = Decimal(1).scaleb(-QUANTITY_PLACES)

_GAS_CONSTANT = Fraction("8.314462618")
_ATMOSPHERE = 101325
_PASCALS_PER_PSI = Fraction("6894.757293168")
_CUBIC_FOOT = Fraction("0.3048") ** 3
_POUND = Fraction("453.59237")
_BTU = Fraction("1055.05585262")
_FREEZING = Fraction("273.15")
_RANKINE = Fraction("459.67")
_DEGREE_F = Fraction(5, 9)


class Kind(Enum):
    """What a unit measures. All but the last two are for each mole of gas."""

    MOLES = auto()
    GRAMS = auto()
    JOULES = auto()
    COUNT = auto()
    KELVIN = auto()
    RATIO = auto()


class Unit(NamedTuple):
    kind: Kind
    size: Fraction = Fraction(1)
    zero: Fraction = Fraction(0)
    weighed_as: str = ""


class Conversion(NamedTuple):
    """Whole numbers, so that only the last division can be inexact."""

    times: Decimal
    plus: Decimal
    over: Decimal

    def __call__(self, value: Decimal) -> Decimal:
        return _SAME_SIDE.divide(_SAME_SIDE.fma(value, self.times, self.plus), self.over)


_SIMPLE = {
    r"(?:mole?|vol|volume)?(?:%|percent|pct)(?:mole?|vol|v/v|v|byvolume)?": Unit(
        Kind.MOLES, Fraction(1, 100)
    ),
    r"ppm(?:v|vd|vol|mol|v/v)?|umol/mol": Unit(Kind.MOLES, Fraction(1, 10**6)),
    r"ppb(?:v|vd|vol|mol|v/v)?|nmol/mol": Unit(Kind.MOLES, Fraction(1, 10**9)),
    r"mole?fraction|mol/mol": Unit(Kind.MOLES),
    r"(?:°|deg|degrees?)?(?:f|fahrenheit)": Unit(Kind.KELVIN, _DEGREE_F, _RANKINE * _DEGREE_F),
    r"(?:°|deg|degrees?)?(?:c|celsius)": Unit(Kind.KELVIN, zero=_FREEZING),
    r"k|kelvin": Unit(Kind.KELVIN),
    r"|-|1|ratio|none|air=1": Unit(Kind.RATIO),
}
_AMOUNTS = {
    r"g": Unit(Kind.GRAMS),
    r"mg": Unit(Kind.GRAMS, Fraction(1, 10**3)),
    r"ug|u|mcg": Unit(Kind.GRAMS, Fraction(1, 10**6)),
    r"ng": Unit(Kind.GRAMS, Fraction(1, 10**9)),
    r"gr|grains?": Unit(Kind.GRAMS, _POUND / 7000),
    r"lb[sm]?|pounds?": Unit(Kind.GRAMS, _POUND),
    r"btu": Unit(Kind.JOULES, _BTU),
    r"mj": Unit(Kind.JOULES, Fraction(10**6)),
    r"kj": Unit(Kind.JOULES, Fraction(10**3)),
    r"kwh": Unit(Kind.JOULES, Fraction(3_600_000)),
    r"|#|counts?|cells|cfu|bacteria|organisms": Unit(Kind.COUNT),
}
_PER_VOLUME = (
    r"(?:(?:as)?(?P<before>si|d4|h2s|s))?/"
    r"(?:(?P<multiple>100|c|m|mm)?(?:s?cf|s?ft3|cuft)|(?P<metre>[sn]?)m3)"
    r"(?:as(?P<after>si|d4|h2s|s))?"
)
_CUBIC_FEET = {None: 1, "100": 100, "c": 100, "m": 10**3, "mm": 10**6}


@lru_cache(maxsize=256)
def find_unit(text: str, conditions: ReferenceConditions) -> Unit:
    """A unit in any usual spelling."""
    tidy = unicodedata.normalize("NFKC", text.replace("º", "°")).lower()
    tidy = re.sub(r"\bper\b", "/", tidy).replace("\N{GREEK SMALL LETTER MU}", "u")
    tidy = re.sub(r"[\s.^()_]", "", re.sub(r"\bgrs\b", "gr", tidy))  # A plural, not sulfur.
    tidy = "btu/scf" if tidy == "btu" else tidy
    for spelling, unit in _SIMPLE.items():
        if re.fullmatch(spelling, tidy):
            return unit
    for spelling, unit in _AMOUNTS.items():
        if match := re.fullmatch(f"(?:{spelling}){_PER_VOLUME}", tidy):
            size = unit.size / _moles_in(match, conditions)
            return Unit(unit.kind, size, weighed_as=match["before"] or match["after"] or "")
    raise Refusal(f"{text!r} is not a known unit of gas quality.")


def _moles_in(volume: re.Match[str], conditions: ReferenceConditions) -> Fraction:
    if volume["metre"] is not None:
        kelvin = _FREEZING + (0 if volume["metre"] == "n" else 15)
        return _ATMOSPHERE / (_GAS_CONSTANT * kelvin)
    moles = _PASCALS_PER_PSI * _CUBIC_FOOT / (_GAS_CONSTANT * _DEGREE_F)
    density = gas_density(conditions.psia, conditions.fahrenheit)
    return moles * density * _CUBIC_FEET[volume["multiple"]]


def gas_density(psia: Decimal, fahrenheit: Decimal) -> Fraction:
    """In proportion to the moles in a volume."""
    return Fraction(psia) / (Fraction(fahrenheit) + _RANKINE)


def conversion(code: str, given: Unit, wanted: Unit, factor: Fraction) -> Conversion | None:
    """From one unit to another for a parameter, and times a factor, if that can be done."""
    if (given.kind, given.weighed_as) != (wanted.kind, wanted.weighed_as):
        given, wanted = _in_moles(code, given), _in_moles(code, wanted)
        if not (given.kind is wanted.kind is Kind.MOLES):
            return None
    times = factor * given.size / wanted.size
    plus = (given.zero - wanted.zero) / wanted.size
    over = times.denominator * plus.denominator
    return Conversion(Decimal(int(times * over)), Decimal(int(plus * over)), Decimal(over))


def _in_moles(code: str, unit: Unit) -> Unit:
    molar_mass = MOLAR_MASSES.get(code, {}).get(unit.weighed_as)
    if unit.kind is Kind.GRAMS and molar_mass:
        return Unit(Kind.MOLES, unit.size / molar_mass)
    return unit


def basis_factor(conditions: ReferenceConditions, given: Basis, wanted: Basis) -> Fraction:
    """In saturated gas, water takes the place of some of what burns."""
    gas = 1 - Fraction(conditions.water_vapor_psia) / Fraction(conditions.psia)
    share = {Basis.DRY: Fraction(1), Basis.SATURATED: gas}
    return share[wanted] / share[given]


def scaled(value: Decimal, factor: Fraction) -> Decimal:
    return _SAME_SIDE.divide(_SAME_SIDE.multiply(value, factor.numerator), factor.denominator)


def kept(value: Decimal) -> Decimal:
    """To the six places that are stored, and on the same side of any limit of five or fewer."""
    return _SAME_SIDE.quantize(value, _KEPT)
