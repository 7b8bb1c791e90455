"""Results of tests: clean gas where it flows, and a landfill on trial that has had failures."""

from datetime import date, time, timedelta
from decimal import Decimal
from random import Random

from accounts.operations.alerts import close_alerts
from gasworks.demo.company import ACTOR, Company, insist
from gasworks.demo.kinds import HOME
from gasworks.demo.timeline import Story
from supply.models import ReceiptPoint
from supply.operations.deliverers.points import NewPoint, take_application
from supply.operations.quality.results import NewResult, Source, record_results
from supply.operations.quality.testing import book_test, earliest_test
from supply.queries.deliverers.points import points
from supply.rules.contacts import Contact
from supply.rules.quality import Method

_DAYS = 30
# Each with its unit, and its lowest and highest values in hundredths.
_ANALYSER = (
    ("HHV", "Btu/scf", 975_00, 992_00),
    ("Wobbe", "Btu/scf", 1295_00, 1318_00),
    ("H2O", "lb/MMscf", 2_50, 4_50),
    ("Mercaptans", "ppmv", 10, 45),
    ("CHDP", "°F", -30_00, -18_00),
    ("H2S", "ppmv", 80, 2_20),
    ("Total sulfur", "gr/100 scf", 60, 1_60),
    ("CO2", "%", 70, 1_30),
    ("N2", "%", 1_20, 2_10),
    ("O2", "%", 10, 30),
)
_LAB = (
    ("Hydrogen", "0.04", "%"),
    ("Total Bacteria", "filter", ""),
    ("Mercury", "<0.01", "µg/m³"),
    ("Lead", "ND", "µg/m³"),
    ("Siloxanes", "0.1", "mg Si/m³"),
    ("H2S", "1.1", "ppmv"),
    ("Total sulfur", "0.9", "gr/100 scf"),
    ("Ammonia", "1.5", "ppmv"),
    ("VOCs", "42", "ppmv"),
    ("Halocarbons", "0.3", "ppmv"),
    ("Aldehyde/Ketones", "pass", ""),
    ("PCBs/Pesticides", "<0.5", "ppbv"),
)


def _landfill_on_trial(company: Company) -> Story:
    yield (day := company.days_ago(48))
    new = NewPoint(
        utility=company.utilities.named(HOME.utility),
        code="RIDGE-1",
        deliverer="Example Ridge Landfill",
        origin="landfill",
        contact=Contact("1 Ridge Road, Exampleton, OH 43500", "ridge@example.com"),
    )
    point = take_application(new, actor=ACTOR, today=day)
    _lab(point, day, *(each for each in _LAB if each[0] != "Siloxanes"))
    _lab(point, day, ("Siloxanes", "0.8", "mg Si/m³"))
    yield (day := company.days_ago(19))
    _lab(point, day, ("Siloxanes", "0.2", "mg Si/m³"))
    yield company.today
    _analyser(point, company.today, hours_apart=6, sour_days_ago=9)
    retest = earliest_test(point, company.days_ago(-5))
    book_test(point, retest, ["siloxanes"], actor=ACTOR, today=company.today)


def _clean_gas(company: Company) -> Story:
    """For the points that the stories before it have opened."""
    flowing = list(points().exclude(start_date=None))
    for point in flowing:
        assert point.start_date
        _lab(point, point.start_date, *_LAB)
    yield (day := company.days_ago(100))
    for point in flowing:
        _lab(point, day, *_LAB)
    yield company.today
    for point in flowing:
        _analyser(point, company.today, hours_apart=12)
        silent = point.utility.alerts.filter(key__startswith=f"analyser-silent:{point.pk}:")
        now = point.utility.calendar.at(company.today)
        close_alerts(silent, resolution="The analyser's modem was replaced.", now=now)


def _lab(point: ReceiptPoint, day: date, *results: tuple[str, str, str]) -> None:
    at = point.utility.calendar.at(day)
    new = [NewResult(at, Method.LAB, *each) for each in results]
    insist(record_results(point, new, source=Source.FILE, actor=ACTOR, now=at))


def _analyser(
    point: ReceiptPoint, today: date, *, hours_apart: int, sour_days_ago: int | None = None
) -> None:
    chance, calendar, readings = Random(6), point.utility.calendar, []
    now = calendar.at(today, time.min)
    for hours_ago in range(_DAYS * 24, -1, -hours_apart):
        at = now - timedelta(hours=hours_ago)
        for name, unit, least, most in _ANALYSER:
            value = Decimal(chance.randint(least, most)).scaleb(-2)
            if name == "H2S" and hours_ago // 24 == sour_days_ago:
                value += 4
            readings.append(NewResult(at, Method.FIELD, name, value, unit))
    insist(record_results(point, readings, source=Source.ANALYSER, actor=ACTOR, now=now))


STORIES = (_clean_gas, _landfill_on_trial)
