"""Results in their parameter's own unit, with their verdicts."""

import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from common.numbers import grouped
from common.refusals import Refusal
from supply.rules.quality.specification import Parameter
from supply.rules.quality.substances import WOBBE_NUMBER
from supply.rules.quality.units import Kind, basis_factor, conversion, find_unit, kept, scaled
from supply.rules.quality.values import Form, parse_value
from supply.rules.quality.verdicts import Verdict
from tariffs.book.quality import Basis

_TOO_LARGE = Decimal(10) ** 12
_FILTER_SIZE = re.compile(
    r"(?:filter\w*[ ,:(]*)?(?:(?:<=?|≤) *)?([0-9]*[.,][0-9]+|[0-9]+)[ -]*"
    r"(?:microns?|micromet(?:er|re)s?|[uµ]m?)\)?(?: +filter)?",
    re.IGNORECASE,
)
_FINDINGS = {Form.PASSED: Verdict.PASS, Form.FILTERED: Verdict.PASS, Form.FAILED: Verdict.FAIL}


@dataclass(frozen=True, slots=True)
class Result:
    """To judge a stored result again, build one from its parameter, form and value."""

    parameter: Parameter
    form: Form
    exact: Decimal | None = None
    """In the parameter's unit and on its basis. None for a bare non-detect or a finding."""

    def __str__(self) -> str:
        if self.value is None:
            return self.form
        sign = "" if self.form is Form.EXACT else self.form
        return f"{sign}{grouped(self.value)} {self.parameter.unit}".rstrip()

    @property
    def value(self) -> Decimal | None:
        """To six places, for storing. Rounding never takes it onto or across a limit."""
        return None if self.exact is None else kept(self.exact)

    @property
    def verdict(self) -> Verdict:
        limit = self.parameter.limit
        if self.form in _FINDINGS:
            return _FINDINGS[self.form]
        if not limit and not self.parameter.qualitative:
            return Verdict.NOTED
        if self.exact is None:
            return Verdict.PASS if limit.low is None else Verdict.INCONCLUSIVE
        if limit:
            return limit.judge(self.form, self.exact)
        # With no limit, only a finding can say whether an amount that is there does harm.
        absent = self.form is Form.BELOW or (self.form is Form.EXACT and not self.exact)
        return Verdict.PASS if absent else Verdict.INCONCLUSIVE


class Gauge:
    """Converts plain numbers of one parameter from one unit. Make it once for a stream of them.

    A unit that cannot be converted is refused at once, and an impossible number when it comes.
    """

    def __init__(self, parameter: Parameter, unit: str, basis: Basis = Basis.DRY) -> None:
        conditions = parameter.conditions
        given, wanted = find_unit(unit, conditions), find_unit(parameter.unit, conditions)
        if parameter.code == WOBBE_NUMBER and given.kind is Kind.RATIO:
            given = wanted  # It is commonly written with no unit.
        factor = basis_factor(conditions, basis, parameter.basis or basis)
        if (convert := conversion(parameter.code, given, wanted, factor)) is None:
            own = parameter.unit or "a plain ratio"
            problem = f"{unit} cannot be converted to it" if unit.strip() else "no unit is given"
            raise Refusal(f"{parameter.name} is measured in {own}, and {problem}.")
        self.parameter = parameter
        self._unit = unit
        self._convert = convert
        self._least = scaled(Decimal(-1), wanted.zero / wanted.size)
        whole = wanted.kind is Kind.MOLES
        self._most = scaled(Decimal(1), Fraction(1) / wanted.size) if whole else _TOO_LARGE - 1

    def convert(self, number: Decimal) -> Decimal:
        if number.is_finite() and number.copy_abs() < _TOO_LARGE:
            exact = self._convert(number)
            if self._least <= exact <= self._most:
                return exact
        raise Refusal(f"{self.parameter.name} cannot be {number} {self._unit}".rstrip() + ".")


def read_result(
    parameter: Parameter,
    value: str,
    unit: str,
    basis: Basis = Basis.DRY,
    *,
    decimal_comma: bool = False,
) -> Result:
    """A value and unit as they were written. What cannot be read or converted is refused."""
    if parameter.filter_microns is not None and (size := _filter_size(f"{value} {unit}")):
        return Result(parameter, Form.FILTERED if size <= parameter.filter_microns else Form.FAILED)
    form, number = parse_value(value, decimal_comma=decimal_comma)
    if number is None:
        _check_word(parameter, form)
        return Result(parameter, form)
    if parameter.qualitative and not parameter.limit and form is Form.BELOW:
        return Result(parameter, Form.NOT_DETECTED)  # No limit to compare with, in any unit.
    return Result(parameter, form, Gauge(parameter, unit, basis).convert(number))


def _filter_size(text: str) -> Decimal | None:
    match = _FILTER_SIZE.fullmatch(text.strip())
    return Decimal(match[1].replace(",", ".")) if match else None


def _check_word(parameter: Parameter, form: Form) -> None:
    if form is Form.FILTERED and parameter.filter_microns is None:
        raise Refusal(f"A filter does not stand in for a test of {parameter.name}.")
    if form in (Form.PASSED, Form.FAILED) and not parameter.qualitative:
        raise Refusal(f"{parameter.name} needs a measured value, not a finding of {form}.")
