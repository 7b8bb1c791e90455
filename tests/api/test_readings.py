import pytest

from tests.api.kit import Caller
from tests.supply.quality.results_kit import alerts, new_point

AT = "2026-03-10T09:30:00-04:00"


@pytest.fixture
def analyser(office, clock):
    new_point("P1"), new_point("P2")
    return Caller("Gas quality", scopes=["readings:P1:write"])


def reading(parameter, value, unit="%", at=AT):
    return {"at": at, "parameter": parameter, "value": value, "unit": unit}


def test_each_reading_has_a_result_and_sending_them_again_adds_nothing(analyser, office):
    readings = [
        reading("CO2", 2.1),
        reading("H2S", "<0.5", "ppmv"),
        reading("N2", "1", "°F"),
        reading("O2", "0.1", at="2026-03-10T09:30:00"),
        reading("O2", True),
    ]
    for stored in ("added", "already there"):
        results = analyser.do("receipt-points/P1/readings/", readings=readings)["results"]
        assert [each["result"] for each in results] == [stored, stored, *["refused"] * 3]
    assert "cannot be converted" in results[2]["reasons"][0]
    rows = [(r["value"], r["verdict"], r["time"]) for r in office.export("gas-results")]
    assert rows == [("2.1", "fail", AT), ("<0.5", "pass", AT)]
    assert len(alerts("Gas off specification")) == 1


def test_a_token_is_good_for_its_own_point_alone(analyser, office):
    for code in ("P2", "P9"):
        body = {"readings": [reading("CO2", "1")]}
        assert analyser.post(f"receipt-points/{code}/readings/", body).status_code == 403
    assert office.export("gas-results") == []
