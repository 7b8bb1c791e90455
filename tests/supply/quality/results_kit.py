from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

from accounts.models import Alert
from supply.operations.deliverers.points import NewPoint, take_application
from supply.operations.quality.results import NewResult, Source, record_results
from supply.rules.contacts import Contact
from supply.rules.quality import Method
from tariffs.queries import Utilities

NOW = datetime(2026, 3, 10, 15, tzinfo=UTC)
TODAY = NOW.date()


def new_point(code="P1", origin="landfill", address="1 Ridge Rd"):
    new = NewPoint(
        utility=Utilities().named("ohio-gas"),
        code=code,
        deliverer=f"Owner of {code}",
        origin=origin,
        contact=Contact(address),
    )
    return take_application(new, actor="clerk", today=date(2026, 1, 5))


def report(point, day, *results, method=Method.LAB, source=Source.FILE):
    """Each result is a name, a value and a unit."""
    at = point.utility.calendar.at(date.fromisoformat(day))
    new = [NewResult(at, method, *each) for each in results]
    return record_results(point, new, source=source, actor="clerk", now=NOW)


def stream(point, values, *, first=0, name="CO2", unit="%"):
    """Five minutes apart, counted from 10 in the morning of March 9 in Ohio."""
    start = datetime(2026, 3, 9, 14, tzinfo=UTC)
    new = [
        NewResult(start + timedelta(minutes=5 * n), Method.FIELD, name, Decimal(value), unit)
        for n, value in enumerate(values, first)
    ]
    return record_results(point, new, source=Source.ANALYSER, actor="analyser", now=NOW)


def derived(point):
    live = point.results.filter(derived=True, void=False).order_by("pk")
    return [(each.parameter, each.value, each.verdict) for each in live]


def alerts(topic):
    return list(Alert.objects.filter(topic=topic).order_by("pk").values_list("text", flat=True))
