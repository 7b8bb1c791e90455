"""Local deliverers: a landfill, a farm, and a treatment plant that has only applied."""

from datetime import date, time, timedelta
from decimal import Decimal
from typing import Any

from common.periods import add_months
from gasworks.demo.company import ACTOR, Company, insist
from gasworks.demo.kinds import PLANT
from gasworks.demo.timeline import Story
from supply.models import ReceiptPoint
from supply.operations.deliverers.challenges import Finding, challenge_meter, record_meter_test
from supply.operations.deliverers.charts import file_chart
from supply.operations.deliverers.costs import record_cost
from supply.operations.deliverers.deliveries import NewDelivery, record_deliveries
from supply.operations.deliverers.deviations import Wish, agree_limit, request_deviation
from supply.operations.deliverers.heating import record_heat
from supply.operations.deliverers.points import NewPoint, Progress, accept_gas, take_application
from supply.rules.contacts import Contact
from supply.rules.deliverers.points import Expense

_DAYS_OF_VOLUMES = 70


def landfill(company: Company) -> Story:
    point = _open(company, "LANDFILL-1", "Example County Landfill", "landfill")
    assert point.start_date
    reason = "A glassworks nearby has burners that silica would foul"
    agree_limit(point, "siloxanes", Decimal("0.3"), reason=reason, **_on(point.start_date))
    yield (day := company.days_ago(12))
    _meter_gas(company, point, 420, day)
    challenge = challenge_meter(point, day, grounds="Our own meter shows more", **_on(day))
    yield (day := company.days_ago(9))
    finding = Finding(day, Decimal("-3.1"), Decimal(340), adjusted=True)
    record_meter_test(challenge, finding, **_on(day))


def _farm(company: Company) -> Story:
    point = _open(company, "FARM-1", "Sample Dairy Digester", "agricultural")
    yield (day := company.days_ago(3))
    _meter_gas(company, point, 85, day)
    wish = Wish("carbon-dioxide", day, day + timedelta(days=45), high=Decimal("2.5"))
    writing = "We ask to deliver up to 2.5% carbon dioxide while our membranes are replaced."
    request_deviation(point, wish, writing=writing, received_on=day, **_on(day))


def applicant(company: Company) -> Story:
    yield (day := company.days_ago(8))
    progress = Progress(bears_costs=True, location=company.town.address(PLANT.place))
    point = _apply(company, "WATER-1", "Exampleton Water Works", "wastewater", progress, day)
    record_cost(point, Expense.STUDY, "Study of flows and blending", Decimal(4200), **_on(day))


def pipeline(company: Company) -> Story:
    utility = company.utilities.named(PLANT.utility)
    for months_ago, heat in ((2, 1031), (1, 1036)):
        yield (day := add_months(company.today, -months_ago))
        now = utility.calendar.at(day, time(12))
        mcf = Decimal(310_000)
        record_heat(utility, "City gate", day, Decimal(heat), mcf=mcf, actor=ACTOR, now=now)


def _open(company: Company, code: str, name: str, origin: str) -> ReceiptPoint:
    end_user = company.case(f"Burns the gas of receipt point {code}", PLANT).account
    day = end_user.start_date
    progress = Progress(
        bears_costs=True,
        studied_on=day,
        equipped_on=day,
        agreement_signed_on=day,
        end_user=end_user,
        meter=f"R-{code}",
        has_shutoff=True,
        location=company.town.address(PLANT.place),
    )
    point = accept_gas(_apply(company, code, name, origin, progress, day), day, **_on(day))
    words = "First determination of heating value"
    record_cost(point, Expense.BTU_DETERMINATION, words, Decimal(180), **_on(day))
    return point


def _apply(
    company: Company, code: str, name: str, origin: str, progress: Progress, day: date
) -> ReceiptPoint:
    new = NewPoint(
        utility=company.utilities.named(PLANT.utility),
        code=code,
        deliverer=name,
        origin=origin,
        contact=Contact(progress.location, f"{origin}@example.com", company.town.phone()),
        progress=progress,
    )
    return take_application(new, **_on(day))


def _meter_gas(company: Company, point: ReceiptPoint, usual_mcf: int, today: date) -> None:
    assert point.start_date
    first = max(point.start_date, today - timedelta(days=_DAYS_OF_VOLUMES))
    days = [first + timedelta(days=n) for n in range((today - first).days)]
    entries = [NewDelivery(point, day, Decimal(usual_mcf + day.day % 9)) for day in days]
    insist(record_deliveries(entries, actor=ACTOR, now=point.utility.calendar.at(today)))
    file_chart(point, first, today, filed_at="Measurement office, drawer 2", **_on(today))


def _on(day: date) -> dict[str, Any]:
    return {"actor": ACTOR, "today": day}


STORIES = (landfill, _farm, applicant, pipeline)
