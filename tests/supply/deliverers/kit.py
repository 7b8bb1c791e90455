from dataclasses import replace

import pytest

from billing.documents.notices import as_text, blocks_of
from common.refusals import Refusal
from supply.models import ReceiptPoint
from supply.operations.deliverers.points import NewPoint, Progress, take_application
from supply.rules.contacts import Contact
from tariffs.models import Utility
from tests.office import by_clerk, on
from tests.orders.kit import at

TODAY = "2026-06-15"
CLERK = by_clerk(TODAY)
NOW = {"actor": "clerk", "now": at(f"{TODAY} 10:00")}
FACTORS = ("specifications", "equipment", "plan", "supply", "interchangeability", "duration")
FINDINGS = dict.fromkeys((*FACTORS, "blending"), "Weighed")
ROW = {
    "point": "LF-1",
    "deliverer": "Example Landfill",
    "utility": "ohio-gas",
    "origin": "landfill",
}


def ohio():
    return Utility.objects.get(code="ohio-gas")


def refused(words):
    return pytest.raises(Refusal, match=words)


def plant(office):
    return office.open(schedule="transportation", balancing="false", **{"class": "industrial"})


def ready(office, **changes):
    day = on("2026-02-02")
    done = {"studied_on": day, "equipped_on": day, "agreement_signed_on": day}
    return replace(
        Progress(bears_costs=True, end_user=plant(office), meter="R1", **done), **changes
    )


def applicant(progress=None, code="LF-1"):
    new = NewPoint(
        utility=ohio(),
        code=code,
        deliverer="Example Landfill",
        origin="landfill",
        contact=Contact("1 Tip Road", "tip@example.com"),
        progress=progress or Progress(),
    )
    return take_application(new, **CLERK)


def delivering(office, **columns):
    row = ROW | {"address": "1 Tip Road", "meter": "R1", "start_date": "2026-02-02"}
    row |= {"agreement_date": "2016-01-04", "end_user": plant(office).number, **columns}
    office.load("receipt-points", [row])
    return ReceiptPoint.objects.get(code=row["point"])


def deliver(office, volumes, point="LF-1"):
    rows = [{"point": point, "date": d, "volume": v, "unit": "mcf"} for d, v in volumes.items()]
    return office.load("deliveries", rows)


def measure(office, day, value, parameter="HHV", unit="Btu/scf", **more):
    row = {"point": "LF-1", "date": day, "method": "field", "parameter": parameter}
    office.load("gas-results", [row | {"value": value, "unit": unit, **more}])


def fresh(record):
    return type(record).objects.get(pk=record.pk)


def last_letter(point):
    return as_text(blocks_of(fresh(point).deliverer.account.notices.latest("pk")))
