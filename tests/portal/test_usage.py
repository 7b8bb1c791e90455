"""Usage on its page, in a spreadsheet, and as Green Button."""

import csv
import io
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest
from greenbutton_objects.parse import parse_feed
from lxml import etree

from billing.documents.green_button import green_button
from billing.operations.corrections import correct_read
from billing.queries.usage import Metered
from common.periods import Period
from common.units import Unit
from tests.arithmetic import ohio_bill
from tests.journeys.metering import STATION, load_weather
from tests.office import RATE_20, on, why
from tests.portal.bills_kit import words
from tests.portal.kit import Visitor, at

NAMES = {"atom": "http://www.w3.org/2005/Atom", "espi": "http://naesb.org/espi"}
ADDRESS = "1 <b>Ampère & Co</b> Street"


@pytest.fixture
def account(office, time_machine):
    """An old system's period with no weather, a read bill, and an estimate across the clocks."""
    time_machine.move_to(at("2026-03-12"))
    office.price()
    load_weather(office, "2026-01-05", "2026-03-10", lambda day: 30)
    account = office.open(station=STATION, address=ADDRESS)
    past = {"start": "2025-12-05", "end": "2026-01-05", "usage": "103", "unit": "therms"}
    office.load("usage", [{"account": account.number, **past}])
    office.read_and_bill(account, {"2026-02-04": 1120})
    office.read(account, {"2026-03-10": 1260}, "estimated")
    office.bill("2026-03-10")
    return account


def find(document, path):
    return etree.fromstring(document).xpath(path, namespaces=NAMES)


def readings(document):
    (point,) = parse_feed(io.BytesIO(document))
    found = (each for meter in point.meterReadings for each in meter.intervalReadings)
    return point, sorted(found)


def test_the_page_and_the_spreadsheet(office, account):
    visitor, (first, second) = Visitor(account), office.bills(account)

    page = words(visitor.open("usage", page="nonsense"))
    rows = list(csv.reader(io.StringIO(visitor.open("usage_csv").text)))

    assert f"Mar 10, 2026 34 days 140 Ccf estimated 30 ${ohio_bill(140)}" in page
    assert "Jan 5, 2026 31 days 103 therms" in page
    assert "converted at a typical heat content" in page
    assert [",".join(row) for row in rows[1:]] == [
        "2025-12-05,2026-01-05,31,103,therm,actual,,,,,",
        f"2026-01-05,2026-02-04,30,120,ccf,actual,30.0,1050.0,{ohio_bill(120)},USD,{first.pk}",
        f"2026-02-04,2026-03-10,34,140,ccf,estimated,30.0,1190.0,{ohio_bill(140)},USD,{second.pk}",
    ]
    newcomer = Visitor(office.open(address="2 Sample Street"), email="sam@example.com")
    assert "after your first bill" in words(newcomer.open("usage"))
    assert readings(newcomer.open("green_button").content)[1] == []


def test_green_button_reads_back_and_keeps_its_identifiers_through_a_correction(office, account):
    visitor = Visitor(account)
    document = visitor.open("green_button").content
    point, (past, read, estimate) = readings(document)

    assert (point.title, point.serviceCategory.name) == (ADDRESS, "naturalGas")
    assert (past.value, past.value_units.name, past.cost) == (103, "therms", None)
    assert (read.value, read.value_units.name, read.cost_units.name) == (12000, "cubicFeet", "usd")
    assert Decimal(str(read.cost)) == ohio_bill(120)
    assert read.timePeriod.start == datetime(2026, 1, 5, 5, tzinfo=UTC)
    assert estimate.timePeriod.duration == timedelta(days=34, hours=-1)
    assert [q.quality.value for each in (read, estimate) for q in each.readingQualities] == [17, 8]
    assert find(document, "//espi:tzOffset/text()") == ["-18000"]
    billed = [Decimal(each) / 100_000 for each in find(document, "//espi:billLastPeriod/text()")]
    assert billed == [ohio_bill(120), ohio_bill(140)]

    correct_read(office.stored_read(account, "2026-02-04"), Decimal(1110), why("2026-03-11"))
    corrected = visitor.open("green_button").content

    assert readings(corrected)[1][1].value == 11000
    identifiers = find(document, "//atom:id/text()")
    assert find(corrected, "//atom:id/text()") == identifiers
    assert len(set(identifiers)) == len(identifiers)


def test_green_button_validates_against_the_standards_schema(account, samples):
    schema = etree.XMLSchema(file=str(samples / "green-button" / "espi.xsd"))

    resources = find(Visitor(account).open("green_button").content, "//atom:content/*")

    assert len(resources) == 11
    for resource in resources:
        schema.assertValid(resource)


def test_green_button_in_every_unit(office):
    account = office.open(**RATE_20)
    account.premises.address = "Not \x0b for XML"
    expected = {
        Unit.CF: (2.5, "cubicFeet"),
        Unit.MCF: (2500, "cubicFeet"),
        Unit.M3: (2.5, "cubicMeters"),
        Unit.DTH: (25, "therms"),
        Unit.MJ: (2.5e6, "joules"),
        Unit.GJ: (2.5e9, "joules"),
    }
    days = Period(on("2026-01-05"), on("2026-02-04"))
    for unit, (value, name) in expected.items():
        history = [Metered(days, Decimal("2.5"), unit, False)]
        _, (reading,) = readings(green_button(account, history, at("2026-03-12")))
        assert (reading.value, reading.value_units.name) == (value, name)
        assert reading.cost_units.name == "cad"
