from decimal import Decimal
from fractions import Fraction
from itertools import product

import pytest

from common.refusals import Refusal
from common.units import Unit, approximate, convert, parse_heat_unit, parse_unit, ratio


@pytest.mark.parametrize(
    ("text", "unit"),
    [(" CCF ", Unit.CCF), ("HCF", Unit.CCF), ("Cubic Metres", Unit.M3), ("MMBtu", Unit.DTH)],
)
def test_a_unit_is_known_by_its_usual_spellings(text, unit):
    assert parse_unit(text) is unit


@pytest.mark.parametrize("unit", Unit)
def test_a_units_label_reads_back_as_that_unit(unit):
    assert parse_unit(unit.label) is unit


def test_an_unknown_unit_is_refused_with_the_known_ones():
    with pytest.raises(Refusal, match="Unknown unit 'gallons': use one of cf, ccf, mcf"):
        parse_unit("gallons")


@pytest.mark.parametrize(
    ("source", "target", "size"),
    [
        (Unit.CCF, Unit.CF, "100"),
        (Unit.CCF, Unit.MCF, "0.1"),
        (Unit.MCF, Unit.M3, "28.316846592"),
        (Unit.THERM, Unit.BTU, "100000"),
        (Unit.DTH, Unit.THERM, "10"),
        (Unit.DTH, Unit.GJ, "1.05505585262"),
        (Unit.GJ, Unit.MJ, "1000"),
    ],
)
def test_units_convert_exactly_by_their_definitions(source, target, size):
    assert convert(Decimal(1), source, target) == Decimal(size)
    assert convert(Decimal(size), target, source) == 1


def test_a_ratio_and_its_reverse_cancel():
    for source, target in product(Unit, Unit):
        if source.is_volume == target.is_volume:
            assert Fraction(*ratio(source, target)) * Fraction(*ratio(target, source)) == 1


def test_only_an_approximation_crosses_between_volume_and_energy():
    with pytest.raises(Refusal, match="Cannot convert Ccf to therms without a heat content"):
        convert(Decimal(100), Unit.CCF, Unit.THERM)
    assert approximate(Decimal(100), Unit.CCF, Unit.THERM) == 103
    assert approximate(Decimal("10.3"), Unit.DTH, Unit.CCF) == 100
    assert approximate(Decimal(100), Unit.CCF, Unit.MCF) == 10


def test_a_heat_content_is_energy_per_volume():
    assert parse_heat_unit("MJ/m³") == (Unit.MJ, Unit.M3)
    for text in ("ccf/therm", "therm", "therm/gj", ""):
        with pytest.raises(Refusal, match="energy per volume"):
            parse_heat_unit(text)
