"""Expected figures are worked in US units with floats, apart from the product's SI fractions."""

from decimal import Decimal

import pytest

from common.refusals import Refusal
from supply.rules.quality import Limit, Specification, derive
from tests.supply.quality.kit import OHIO, TERMS, result, verdict

SCF_PER_LBMOL = 10.73158 * 519.67 / 14.73
SCF_PER_M3 = 35.31467 * (14.69595 / 14.73) * (519.67 / 518.67)
LITRES_PER_MOLE = 23.6448  # At 15 °C.
SATURATED = 1 - 0.2564 / 14.73


@pytest.mark.parametrize(
    ("name", "value", "unit", "expected"),
    [
        ("CO2", 15000, "ppmv", 1.5),
        ("CO2", 1.5, "mol %", 1.5),
        ("NH3", 0.001, "%", 10),
        ("PCBs", 0.002, "ppm", 2),
        ("H2S", 4, "ppmv", 4e-6 * 100 / SCF_PER_LBMOL * 34.081 * 7000),
        ("H2S", 5, "mg/m³", 5 / 64.79891 / SCF_PER_M3 * 100),
        ("H2S", 5, "mg/Nm3", 5 / 64.79891 / SCF_PER_M3 * 100 * 273.15 / 288.15),
        ("H2S", 0.2, "grs/Ccf", 0.2),
        ("Total sulfur", 300, "ppmv", 300e-6 * 100 / SCF_PER_LBMOL * 32.065 * 7000),
        ("Water", 150, "ppmv", 150 / SCF_PER_LBMOL * 18.0153),
        ("Water", 100, "mg/m3", 100 / 453592.37 / SCF_PER_M3 * 1e6),
        ("Mercaptans", 1, "mg S/m3", LITRES_PER_MOLE / 32.065),
        ("NH3", 7, "mg/m3", 7 * LITRES_PER_MOLE / 17.0306),
        ("Lead", 0.2, "mg/m3", 200),
        ("Hg", 50, "ng/m³", 0.05),
        ("HHV", 38, "MJ/m³", 38e6 / 1055.056 / SCF_PER_M3),
        ("Wobbe", 50, "MJ/Sm3", 50e6 / 1055.056 / SCF_PER_M3),
        ("CHDP", -10, "°C", 14),
        ("CHDP", -40, "deg C", -40),
        ("D4", 400, "µg Si/m³", 0.4),
        ("D4", 0.4, "mg/m3", 0.4),
        ("D4", 1, "mg/m3 as D4", 4 * 28.0855 / 296.616),
        ("D4", 0.1, "ppmv", 0.1 * 4 * 28.0855 / LITRES_PER_MOLE),
        ("Bacteria", 1000, "CFU/scf", 100_000),
    ],
)
def test_a_unit_converts_as_separate_arithmetic_says(name, value, unit, expected):
    assert float(result(name, value, unit).exact) == pytest.approx(expected, rel=1e-5)


def test_saturated_gas_is_judged_as_the_dry_gas_that_it_would_be():
    assert verdict("HHV", 951, "Btu/scf", "saturated") == "pass"
    assert verdict("HHV", 950, "Btu/scf", "saturated") == "fail"
    assert verdict("HHV", 1100, "Btu/scf", "saturated") == "fail"
    assert result("CO2", 2, "%", "saturated").value == 2
    dry = result("HHV", 1000, "Btu/scf", "saturated").value
    assert float(dry) == pytest.approx(1000 / SATURATED)


def test_a_converted_value_is_never_rounded_onto_or_across_a_limit():
    assert verdict("CO2", 20000, "ppmv") == "pass"
    assert verdict("Lead", "0.213", "mg/m3") == "fail"
    # 15 °F is −9.444… °C.
    over, under = result("CHDP", "-9.4444444444", "C"), result("CHDP", "-9.4444444445", "C")
    assert (over.verdict, under.verdict) == ("fail", "pass")
    assert under.value < 15 < over.value


@pytest.mark.parametrize(
    ("name", "value", "unit", "message"),
    [
        ("H2S", 1, "°F", "cannot be converted"),
        ("H2S", 1, "mg Si/m3", "cannot be converted"),
        ("H2S", 1, "", "no unit is given"),
        ("H2S", 1, "ppmw", "not a known unit"),
        ("Halocarbons", 1, "mg/m3", "cannot be converted"),
        ("Mercaptans", 1, "mg/m3", "cannot be converted"),
        ("Water", -20, "°F", "cannot be converted"),
        ("HHV", 55, "MJ/kg", "not a known unit"),
        ("O2", -0.1, "%", "cannot be -0.1 %"),
        ("O2", 101, "%", "cannot be 101 %"),
        ("CHDP", -999, "°F", "cannot be -999 °F"),
    ],
)
def test_what_cannot_be_converted_or_cannot_be_true_is_refused(name, value, unit, message):
    with pytest.raises(Refusal, match=message):
        result(name, value, unit)


def derived(*others, under=OHIO, **percents):
    sample = [result(name, value, "%", under=under) for name, value in percents.items()]
    return {each.parameter.code: each for each in derive(under, [*sample, *others])}


@pytest.mark.parametrize(
    ("parts", "shown", "expected"),
    [
        ({"CO2": 1.5, "N2": 3, "O2": 0.5}, "5 %", "pass"),
        ({"CO2": 1.5, "N2": 3, "O2": 0.501}, "5.001 %", "fail"),
        ({"CO2": 2, "N2": 3, "O2": "ND"}, "5 %", "pass"),
        ({"CO2": 1.5, "N2": 3, "O2": "<0.5"}, "<5 %", "pass"),
        ({"CO2": 1.5, "N2": 3, "O2": "<0.6"}, "<5.1 %", "inconclusive"),
        ({"CO2": 2, "N2": 3.5, "O2": "<0.1"}, ">=5.5 %", "fail"),
        ({"CO2": 2, "N2": 3.5}, ">=5.5 %", "fail"),
        ({"CO2": 1, "N2": ">3", "O2": 0}, ">4 %", "inconclusive"),
        ({"CO2": 2, "N2": ">3"}, ">5 %", "fail"),
    ],
)
def test_total_diluents_say_only_what_their_parts_prove(parts, shown, expected):
    total = derived(**parts)["total-diluents"]
    assert (str(total), total.verdict) == (shown, expected)


def test_a_missing_part_never_gives_a_passing_total():
    assert derived(CO2=0.1, N2=0.1) == {}
    lenient = Specification(TERMS, {"total-diluents": Limit(high=Decimal(6))})
    assert derived(CO2=2, N2=3.5, under=lenient) == {}


def test_a_reported_total_stands_unless_its_parts_fail_it():
    assert derived(CO2=1, N2=3, O2=0.5, diluents=4.4) == {}
    assert derived(CO2=2, N2=3, O2=0.5, diluents=4.4)["total-diluents"].verdict == "fail"


# ISO 6976:2016, which is not the product's source for the hydrocarbons: g/mol, and kJ/mol at 60 °F.
@pytest.mark.parametrize(
    ("name", "molar_mass", "kilojoules"),
    [
        ("methane", 16.04246, 891.46),
        ("ethane", 30.06904, 1562.06),
        ("propane", 44.09562, 2220.99),
        ("isobutane", 58.1222, 2870.45),
        ("butane", 58.1222, 2879.63),
        ("isopentane", 72.14878, 3531.52),
        ("pentane", 72.14878, 3538.45),
        ("hexane", 86.17536, 4198.06),
        ("heptane", 100.20194, 4856.98),
        ("octane", 114.22852, 5515.78),
        ("hydrogen", 2.0159, 286.15),
        ("helium", 4.0026, 0),
        ("argon", 39.948, 0),
        ("nitrogen", 28.0134, 0),
        ("oxygen", 31.9988, 0),
        ("CO2", 44.0095, 0),
    ],
)
def test_a_pure_component_gives_its_published_figures(name, molar_mass, kilojoules):
    figures = derived(**{"methane": 0, name: 100})
    heat, density = kilojoules / 1.055056 * 453.59237 / SCF_PER_LBMOL, molar_mass / 28.9625
    assert float(figures["heat-content"].value) == pytest.approx(heat, rel=1e-4)
    assert float(figures["relative-density"].value) == pytest.approx(density, rel=1e-4)
    if heat:
        assert float(figures["wobbe-number"].value) == pytest.approx(heat / density**0.5, rel=1e-4)


def test_a_mixture_is_scaled_to_a_whole_and_can_fail_on_its_wobbe_number_alone():
    figures = derived(CH4=95.5, CO2=1.9, N2=2.1, O2="<0.01")
    heat = 95.5 / 99.5 * 1010 * 14.73 / 14.696
    density = (95.5 * 16.0425 + 1.9 * 44.0095 + 2.1 * 28.0134) / 99.5 / 28.9625
    assert float(figures["heat-content"].value) == pytest.approx(heat)
    assert float(figures["wobbe-number"].value) == pytest.approx(heat / density**0.5)
    assert [code for code, each in figures.items() if each.verdict == "fail"] == ["wobbe-number"]


@pytest.mark.parametrize("parts", [{"CH4": 95, "N2": 3}, {"CH4": 99, "N2": 3}, {"CH4": ">99"}])
def test_a_composition_that_is_not_the_whole_gas_gives_nothing(parts):
    assert derived(**parts) == {}


def test_measured_figures_are_preferred_to_the_composition():
    figures = derived(result("HHV", 1040, "Btu/scf"), result("SG", "0.64"), CH4=100)
    assert {code: each.value for code, each in figures.items()} == {"wobbe-number": 1300}
