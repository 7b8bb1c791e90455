"""The demo's crews, and sending one out."""

from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

from gasworks.demo.company import ACTOR, Building, Company
from gasworks.demo.kinds import HOME
from orders.models import Crew, FieldReport, Order
from orders.operations.dispatch import schedule_order
from orders.operations.field import report_work
from orders.rules.work import Work

FIRST_CREW, SECOND_CREW = "Truck 1", "Truck 2"


def hire_crews(company: Company) -> None:
    utility = company.utilities.named(HOME.utility)
    routes = list(utility.routes.all())
    for index, name in enumerate((FIRST_CREW, SECOND_CREW)):
        crew = Crew.objects.create(utility=utility, name=name, hourly_cost=Decimal("68.50"))
        crew.routes.set(routes[index::2])


def at(company: Company, day: date, hour: int = 9) -> datetime:
    return company.utilities.named(HOME.utility).calendar.at(day, time(hour))


def by_office(company: Company, day: date) -> dict[str, Any]:
    return {"actor": ACTOR, "now": at(company, day, 8)}


def workday(company: Company, day: date) -> date:
    return company.utilities.named(HOME.utility).calendar.business_day_from(day)


def assign(
    company: Company, order: Order, day: date, *, on: date, crew: str = FIRST_CREW, **options: Any
) -> Order:
    taker = Crew.objects.get(name=crew)
    return schedule_order(order, day, crew=taker, **by_office(company, on), **options)


def visit(
    company: Company, order: Order, day: date, building: Building | None = None, **report: Any
) -> Order:
    """Assigns the order and completes it, with a read of the building's meter."""
    order = assign(company, order, day, on=day)
    result = send_report(company, order, day, building, **report)
    if isinstance(result, FieldReport):
        raise AssertionError(result.reasons)
    return result


def send_report(
    company: Company, order: Order, day: date, building: Building | None, **report: Any
) -> Order | FieldReport:
    assert order.crew
    if building:
        read = company.read(building, day)
        report["reads"] = {read.meter.number: read.value}
    work = Work(done_at=at(company, day, 10), **report)
    return report_work(
        order, order.crew, work, version=order.version, actor="crew", now=work.done_at
    )
