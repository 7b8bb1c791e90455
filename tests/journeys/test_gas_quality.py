"""Results through `load`, `daily` and `export`, at a point with no agreement yet."""

from datetime import date

import pytest

from supply.queries.quality.testing import parameter_names, standing_of
from tests.supply.quality.results_kit import alerts, new_point


@pytest.fixture
def point(office):
    return new_point()


def load(office, day, *results):
    usual = {"point": "P1", "date": day, "method": "lab"}
    rows = [usual | dict(zip(("parameter", "value", "unit"), r, strict=True)) for r in results]
    office.load("gas-results", rows)


def test_fail_pass_pass_fail_pass_pass_pass_returns_to_yearly_only_at_the_end(office, point):
    load(office, "2025-01-15", ("Mercury", "ND", "µg/m³"))
    retesting = []
    for month, ppmv in enumerate(("10", "9", "9", "11", "9", "9", "9"), start=1):
        day = date(2025, month, 15)
        load(office, day, ("NH3", ppmv, "ppmv"))
        office.daily(day)
        retesting.append(parameter_names(standing_of(point, day).retesting))
    assert retesting == [*["Ammonia"] * 6, ""]
    assert len(alerts("Gas off specification")) == 2

    office.daily("2026-01-15")
    assert alerts("Gas test overdue") == []
    office.daily("2026-07-16")
    assert alerts("Gas test overdue") == [
        "A lab test at P1 was due on 2026-01-15: Mercury.",
        "A lab test at P1 was due on 2026-07-15: Ammonia.",
    ]


def test_the_export_has_each_result_as_reported_and_as_converted(office, point):
    load(office, "2026-03-02", ("CO2", "19000", "ppmv"), ("CHDP", "-10", "°C"))
    load(office, "2026-03-02", ("N2", "3", "%"), ("O2", "0.5", "%"), ("Hg", "<0.1", "ug/m3"))
    columns = ("parameter", "value", "converted_value", "verdict", "derived")
    assert [tuple(map(row.get, columns)) for row in office.export("gas-results")] == [
        ("CO2", "19000", "1.9", "pass", "no"),
        ("CHDP", "-10", "14", "pass", "no"),
        ("N2", "3", "3", "pass", "no"),
        ("O2", "0.5", "0.5", "pass", "no"),
        ("Hg", "<0.1", "<0.1", "inconclusive", "no"),
        ("Total Diluent Gases", "5.4", "5.4", "fail", "yes"),
    ]
