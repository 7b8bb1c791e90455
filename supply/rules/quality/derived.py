"""What follows from one sample: totals, heating value, relative density and Wobbe number."""

from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction

from common.numbers import ZERO
from supply.rules.quality.results import Gauge, Result
from supply.rules.quality.specification import Parameter, Specification
from supply.rules.quality.substances import (
    AIR_MOLAR_MASS,
    COMPONENTS,
    HEAT_CONTENT,
    METHANE,
    RELATIVE_DENSITY,
    TABLE_FAHRENHEIT,
    TABLE_PSIA,
    WOBBE_NUMBER,
)
from supply.rules.quality.units import basis_factor, conversion, find_unit, gas_density, scaled
from supply.rules.quality.values import Form
from supply.rules.quality.verdicts import Verdict
from tariffs.book.quality import Basis, ReferenceConditions

_BTU_PER_SCF = "Btu/scf"
_WHOLE_WITHIN = Decimal("0.01")
_UPPER_BOUNDS = (Form.BELOW, Form.AT_MOST)
_LOWER_BOUNDS = (Form.ABOVE, Form.AT_LEAST)


def derive(specification: Specification, results: Iterable[Result]) -> list[Result]:
    """What one sample's results imply and do not themselves report.

    The one exception is a total whose parts fail it: that is returned even if the sample
    reports a total that does not fail.
    """
    sample = {result.parameter.code: result for result in results}
    derived = list(_energy(specification, sample))
    for parameter in specification.parameters.values():
        if parameter.parts and (total := _total(parameter, sample)):
            reported = sample.get(parameter.code)
            if not reported or (
                total.verdict is Verdict.FAIL and reported.verdict is not Verdict.FAIL
            ):
                derived.append(total)
    return derived


def _heating_value(shares: Mapping[str, Decimal], conditions: ReferenceConditions) -> Decimal:
    """Gross, in Btu per standard cubic foot of dry, ideal gas. Shares are scaled to a whole."""
    heat = sum((share * COMPONENTS[code].heating_value for code, share in shares.items()), ZERO)
    table = gas_density(TABLE_PSIA, TABLE_FAHRENHEIT)
    density = gas_density(conditions.psia, conditions.fahrenheit) / table
    return scaled(heat, density / Fraction(sum(shares.values())))


def _relative_density(shares: Mapping[str, Decimal]) -> Decimal:
    mass = sum((share * COMPONENTS[code].molar_mass for code, share in shares.items()), ZERO)
    return mass / (sum(shares.values()) * AIR_MOLAR_MASS)


def _total(parameter: Parameter, sample: Mapping[str, Result]) -> Result | None:
    """A non-detect lies between zero and its detection limit. A missing part may be anything."""
    parts = [sample[code] for code in parameter.parts if code in sample]
    forms = {part.form for part in parts}
    least = sum((part.exact or ZERO for part in parts if part.form not in _UPPER_BOUNDS), ZERO)
    most = sum((part.exact or ZERO for part in parts), ZERO)
    complete = len(parts) == len(parameter.parts)
    if complete and forms.isdisjoint(_UPPER_BOUNDS + _LOWER_BOUNDS):
        return Result(parameter, Form.EXACT, least)
    floor = Result(parameter, Form.ABOVE if Form.ABOVE in forms else Form.AT_LEAST, least)
    if floor.verdict is Verdict.FAIL:
        return floor
    if not complete:
        return None
    if not forms.isdisjoint(_LOWER_BOUNDS):
        return floor
    return Result(parameter, Form.BELOW if Form.BELOW in forms else Form.AT_MOST, most)


def _energy(specification: Specification, sample: Mapping[str, Result]) -> Iterator[Result]:
    """A figure that was measured is preferred to one from the composition."""
    if METHANE not in sample and RELATIVE_DENSITY not in sample:
        return
    heat = _dry_btu(sample.get(HEAT_CONTENT))
    density = _measured(sample.get(RELATIVE_DENSITY))
    figures = {}
    if shares := _composition(sample):
        conditions = specification.terms.conditions
        heat = figures[HEAT_CONTENT] = heat or _heating_value(shares, conditions)
        density = figures[RELATIVE_DENSITY] = density or _relative_density(shares)
    if heat and density:
        figures[WOBBE_NUMBER] = heat / density.sqrt()
    for code, figure in figures.items():
        if code not in sample and (parameter := specification.parameters.get(code)):
            unit = "" if code == RELATIVE_DENSITY else _BTU_PER_SCF
            yield Result(parameter, Form.EXACT, Gauge(parameter, unit).convert(figure))


def _composition(sample: Mapping[str, Result]) -> dict[str, Decimal]:
    """Mole fractions, if they account for the whole gas. Non-detects count as nothing."""
    if METHANE not in sample:
        return {}
    shares = {}
    for code in COMPONENTS.keys() & sample.keys():
        parameter = sample[code].parameter
        if sample[code].form in _LOWER_BOUNDS:
            return {}
        if share := _measured(sample[code]):
            shares[code] = scaled(share, _size_in(parameter, "mol/mol"))
    return shares if abs(sum(shares.values(), ZERO) - 1) <= _WHOLE_WITHIN else {}


def _dry_btu(result: Result | None) -> Decimal | None:
    if result is None or (heat := _measured(result)) is None:
        return None
    parameter = result.parameter
    to_dry = basis_factor(parameter.conditions, parameter.basis or Basis.DRY, Basis.DRY)
    return scaled(heat, to_dry * _size_in(parameter, _BTU_PER_SCF))


def _measured(result: Result | None) -> Decimal | None:
    return result.exact if result and result.form is Form.EXACT else None


def _size_in(parameter: Parameter, unit: str) -> Fraction:
    """How many of another unit make one of the parameter's own."""
    own, other = (find_unit(each, parameter.conditions) for each in (parameter.unit, unit))
    convert = conversion(parameter.code, own, other, Fraction(1))
    return Fraction(convert.times) / Fraction(convert.over) if convert else Fraction(0)
