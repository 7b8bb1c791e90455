"""Names, units and figures here are copied from Sheet 6, not from the book."""

from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from common.refusals import Refusal
from supply.rules.quality import Limit, Specification, extra_constituent
from supply.rules.quality.substances import USUAL_NAMES
from supply.rules.quality.values import parse_value
from tariffs.book import parse_book, shipped_paths
from tariffs.book.quality import quality_terms_on
from tests.supply.quality.kit import OHIO, TERMS, result, verdict

EDGES = [
    ("Heat Content (Btu/scf) ²", "Btu/scf", "low", "967"),
    ("Heat Content", "Btu/scf", "high", "1110"),
    ("Wobbe Number", "", "low", "1287"),
    ("Wobbe Number", "Btu/scf", "high", "1400"),
    ("Water Vapor Content (lbs./MM scf)", "lbs./MM scf", "<", "7"),
    ("Product Gas Mercaptans (ppmv, does not include gas odorants)", "ppmv", "<", "1"),
    ("Hydrocarbon Dew Point, (°F) CHDP", "°F", "high", "15"),
    ("Hydrogen Sulfide (grain/100 scf)", "grain/100 scf", "high", "0.25"),
    ("Total Sulfur (grain/100 scf)", "grain/100 scf", "high", "20"),
    ("Total Diluent Gases", "%", "high", "5"),
    ("Carbon Dioxide (CO ₂)", "%", "high", "2"),
    ("Nitrogen (N)", "%", "high", "4"),
    ("Oxygen (O ₂)", "%", "high", "1"),
    ("Hydrogen", "%", "high", "0.3"),
    ("Total Bacteria ³", "per 100 scf", "high", "6.4e7"),
    ("Mercury", "μ/m ³", "<", "0.06"),
    ("Other Volatile Metals (Lead)", "μ /m ³", "<", "213"),
    ("Siloxanes as Octamethylcyclotetrasiloxane ⁴", "mg Si/m ³", "<", "0.5"),
    ("Ammonia", "ppmv", "<", "10"),
    ("Non-Halogenated Semi-Volatile and Volatile Compounds", "ppmv", "<", "500"),
    ("Halocarbons (total measured halocarbons) ⁵", "ppmv", "<", "3"),
    ("PCBs/Pesticides", "ppbv", "<", "1"),
]

# Geological, landfill, agricultural, wastewater.
TESTS = [
    ("Heat Content", "field", "XXXX"),
    ("Wobbe Number", "field", "XXXX"),
    ("Water Vapor Content", "field", "XXXX"),
    ("Product Gas Mercaptans", "field", "XXXX"),
    ("Hydrocarbon Dew Point", "field", "XXXX"),
    ("Hydrogen Sulfide", "field lab", "XXXX"),
    ("Total Sulfur", "field lab", "XXXX"),
    ("Total Diluent Gases", "field", "XXXX"),
    ("Carbon Dioxide", "field", "XXXX"),
    ("Nitrogen", "field", "XXXX"),
    ("Oxygen", "field", "XXXX"),
    ("Hydrogen", "lab", "XXXX"),
    ("Total Bacteria", "lab", "XXXX"),
    ("Mercury", "lab", "-X-X"),
    ("Other Volatile Metals (Lead)", "lab", "-X--"),
    ("Siloxanes", "lab", "-X-X"),
    ("Ammonia", "lab", "-X-X"),
    ("Non-Halogenated Semi-volatile and Volatile", "lab", "-X-X"),
    ("Halocarbons (total measured halocarbons)", "lab", "-X-X"),
    ("Aldehyde/Ketones", "lab", "-X--"),
    ("PCBs/Pesticides", "lab", "-X--"),
]


@pytest.mark.parametrize(("name", "unit", "kind", "edge"), EDGES)
@pytest.mark.parametrize("step", ["0.001", "1e-12"])
def test_each_limit_holds_just_inside_on_and_just_outside_its_edge(name, unit, kind, edge, step):
    outward = Decimal(step) * (-1 if kind == "low" else 1)
    values = [Decimal(edge) + outward * side for side in (-1, 0, 1)]
    expected = ["pass", "fail" if kind == "<" else "pass", "fail"]
    stored = [result(name, value, unit).value for value in values]
    assert [verdict(name, value, unit) for value in values] == expected
    assert [verdict(name, value, unit) for value in stored] == expected


@pytest.mark.parametrize(
    ("column", "origin"), list(enumerate(["geological", "landfill", "agricultural", "wastewater"]))
)
def test_each_origin_owes_the_tests_in_its_column_and_no_other(column, origin):
    assert [(each.code, " ".join(each.methods)) for each in OHIO.required(origin)] == [
        (OHIO.find(name).code, methods) for name, methods, marks in TESTS if marks[column] == "X"
    ]


def test_the_programme_has_the_filings_numbers():
    testing, meters, parameters = TERMS.testing, TERMS.meters, TERMS.parameters
    assert (testing.lab_months, testing.retest_months, testing.passes_in_a_row) == (12, 1, 3)
    assert (testing.notice_business_days, TERMS.heating_floor) == (3, 900)
    assert (meters.tolerance_percent, meters.adjustment_days, meters.chart_years) == (2, 30, 3)
    assert len(TERMS.deviation_factors) == 7
    assert {
        code: (each.agreement, each.agreement_years)
        for code, each in parameters.items()
        if each.agreement
    } == {"siloxanes": ("lower", 0), "halocarbons": ("any", 5)}


def test_an_unknown_origin_and_a_day_before_the_terms_are_refused():
    with pytest.raises(Refusal, match="one of geological, landfill"):
        OHIO.required("swamp")
    with pytest.raises(Refusal, match="no terms for gas quality on 2021-12-07"):
        quality_terms_on([TERMS], date(2021, 12, 7))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("low = 967", "low = 1967", "is above high"),
        ("high = 0.3\n", "", "give a low or a high limit"),
        ('origins = ["landfill"]', 'origins = ["tip"]', "unknown origin 'tip'"),
        ('"nitrogen", "oxygen"]', '"nitrogen", "neon"]', "the part 'neon'"),
        ('"nitrogen", "oxygen"]', '"nitrogen", "ammonia"]', "the same unit"),
        ("agreement_years = 5\n", "", "go together"),
        ("psia = 14.73", "psia = 0", "less than psia"),
    ],
)
def test_a_mistake_in_the_book_is_named(old, new, message):
    source = Path(shipped_paths()["ohio-gas"]).read_text(encoding="utf-8")
    with pytest.raises(Refusal, match=message):
        parse_book(source.replace(old, new))


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("h₂s", "hydrogen-sulfide"),
        (" CO₂ ", "carbon-dioxide"),
        ("btu", "heat-content"),
        ("WOBBE INDEX", "wobbe-number"),
        ("Moisture", "water-vapor"),
        ("Sulfur, total", "total-sulfur"),
        ("Aldehydes and ketones", "aldehydes-ketones"),
        ("C6+", "hexanes-plus"),
        ("iso-Butane", "isobutane"),
        ("carbon_dioxide", "carbon-dioxide"),
    ],
)
def test_a_parameter_is_found_by_a_usual_name(name, code):
    assert OHIO.find(name).code == code


def test_no_usual_name_belongs_to_two_parameters():
    for code, names in USUAL_NAMES.items():
        assert {OHIO.find(name).code for name in names} == {code}


@pytest.mark.parametrize(
    "name", ["", "Total", "CO", "LHV", "Heating value (net)", "BTU (saturated)", "Hydrogen (H2S)"]
)
def test_a_name_that_might_mean_something_else_is_refused(name):
    with pytest.raises(Refusal, match="is not a parameter"):
        OHIO.find(name)


@pytest.mark.parametrize(
    ("text", "form", "number"),
    [
        (" −40 ", "=", "-40"),
        ("1,020.5", "=", "1020.5"),
        ("0,250", "=", "0.25"),
        ("6.4x10⁷", "=", "64000000"),
        ("6.4 × 10^7", "=", "64000000"),
        ("2x10⁻³", "=", "0.002"),
        ("< .01", "<", "0.01"),
        ("ND (<0.01)", "<", "0.01"),
        ("≤1", "<=", "1"),
        (">5", ">", "5"),
        ("n.d.", "ND", None),
        ("Not Detected", "ND", None),
    ],
)
def test_values_are_read_as_labs_write_them(text, form, number):
    assert parse_value(text) == (form, number and Decimal(number))


def test_a_file_with_decimal_commas_has_no_thousands_commas():
    assert parse_value("1,020", decimal_comma=True)[1] == Decimal("1.02")
    assert parse_value("1.020,5", decimal_comma=True)[1] == Decimal("1020.5")


@pytest.mark.parametrize("text", ["", "<", "NaN", "inf", "n/a", "1-2", "1,2,3", "yes", "1e99"])
def test_what_is_no_value_is_refused(text):
    with pytest.raises(Refusal, match="The value"):
        parse_value(text)


@pytest.mark.parametrize(
    ("name", "value", "unit", "expected"),
    [
        ("Hg", "ND", "", "pass"),
        ("Hg", "<0.06", "ug/m3", "pass"),
        ("Hg", "≤0.06", "ug/m3", "inconclusive"),
        ("Hg", "<0.061", "ug/m3", "inconclusive"),
        ("Hg", "<0.01", "mg/m3", "inconclusive"),
        ("Hg", "≥0.06", "ug/m3", "fail"),
        ("O2", "≤1", "%", "pass"),
        ("O2", ">1", "%", "fail"),
        ("O2", "≥1", "%", "inconclusive"),
        ("O2", ">0.5", "%", "inconclusive"),
        ("HHV", "<967", "Btu/scf", "fail"),
        ("HHV", "<1000", "Btu/scf", "inconclusive"),
        ("HHV", ">1000", "Btu/scf", "inconclusive"),
        ("HHV", "ND", "", "inconclusive"),
        ("CHDP", "<-40", "°F", "pass"),
        ("Aldehydes", "Pass", "", "pass"),
        ("Aldehydes", "FAIL", "", "fail"),
        ("Aldehydes", "<0.1", "mg/m3", "pass"),
        ("Aldehydes", "0.1", "ppmv", "inconclusive"),
        ("Bacteria", "filter", "", "pass"),
        ("Bacteria", "0.19", "μm", "pass"),
        ("Bacteria", "0.2", "microns", "pass"),
        ("Bacteria", "0.21", "microns", "fail"),
        ("Bacteria", "0.2-micron filter", "", "pass"),
        ("Bacteria", "filter", "5 µm", "fail"),
        ("Methane", "96", "%", "noted"),
    ],
)
def test_a_bound_or_a_finding_proves_only_what_it_says(name, value, unit, expected):
    assert verdict(name, value, unit) == expected


def test_a_word_cannot_stand_in_for_a_measurement():
    with pytest.raises(Refusal, match="needs a measured value"):
        result("H2S", "pass")
    with pytest.raises(Refusal, match="A filter does not stand in"):
        result("Aldehydes", "filter")


def test_a_points_own_limit_replaces_the_books_for_that_parameter_alone():
    limits = {"siloxanes": Limit(high=Decimal("0.1"), strict=True), "oxygen": Limit(high=2)}
    point = Specification(TERMS, limits)
    assert verdict("D4", "0.1", "mg Si/m3", under=point) == "fail"
    assert verdict("D4", "<0.5", "mg Si/m3", under=point) == "inconclusive"
    assert verdict("O2", "2", "%", under=point) == "pass"
    assert verdict("CO2", "2.1", "%", under=point) == "fail"


def test_an_extra_constituent_is_owed_and_judged():
    extras = [
        extra_constituent(TERMS, "Vinyl chloride", "ppmv", Limit(high=Decimal(1))),
        extra_constituent(TERMS, "Hg"),
        extra_constituent(TERMS, "Dust"),
    ]
    point = Specification(TERMS, extras=extras)
    added = {each.code for each in point.required("geological")}
    added -= {each.code for each in OHIO.required("geological")}
    assert added == {"vinyl-chloride", "mercury", "dust"}
    assert verdict("VINYL CHLORIDE", 1000, "ppbv", under=point) == "pass"
    assert verdict("vinyl-chloride", 1001, "ppbv", under=point) == "fail"
    assert verdict("Mercury", "0.06", "µg/m³", under=point) == "fail"
    assert verdict("dust", "fail", under=point) == "fail"
