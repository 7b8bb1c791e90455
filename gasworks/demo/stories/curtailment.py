"""Two curtailments: one that is over and billed, and one in force. Every figure is an example."""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

from accounts.models import Account
from common.units import Unit
from gasworks.demo.company import ACTOR, Company, insist
from gasworks.demo.field import by_office
from gasworks.demo.kinds import HOME, PLANT
from gasworks.demo.timeline import Story
from supply.operations.curtailment import declaring, terminations
from supply.operations.curtailment.costs import NewCost, share_overrun_cost
from supply.operations.curtailment.requirements import NewRequirement, state_requirements
from supply.operations.curtailment.use import NewUse, record_use
from supply.rules.curtailment import CostKind

_WORKS = replace(PLANT, schedule=HOME.schedule)
_DAY = timedelta(days=1)


def shortages(company: Company) -> Story:
    mill = _works(company, "Overran two curtailments; its termination is stayed", 1400, 900, 100)
    dairy = _works(company, "Shared the cost of overrunning a curtailment", 800, 600, 150)
    utility = mill.utility

    yield (day := company.days_ago(24))
    start, why = day + _DAY, "A compressor on the pipeline has failed."
    first = declaring.declare_curtailment(
        utility, start, 1000, reason=why, **by_office(company, day)
    )
    yield (day := start + _DAY)
    _meter(company, start, {mill: 950, dairy: 450})
    declaring.lift_curtailment(first, day, reason="It is repaired.", **by_office(company, day))
    yield (day := company.days_ago(18))
    penalty = NewCost(CostKind.PENALTY, "EXAMPLE-1", start, start, Decimal(1250))
    share_overrun_cost(first, penalty, actor=ACTOR, today=day)

    yield (day := company.days_ago(4))
    start, why = day + _DAY, "The pipeline has cut our deliveries."
    second = declaring.declare_curtailment(
        utility, start, 1750, reason=why, **by_office(company, day)
    )
    yield (day := start + _DAY)
    _meter(company, start, {mill: 720, dairy: 150})
    address = "1 Example Plaza, Exampleton, OH 43500"
    termination = terminations.give_termination_notice(
        second, mill, commission_address=address, actor=ACTOR, today=day
    )
    yield (day := day + _DAY)
    why = "An example: stayed until the commission has heard the customer."
    terminations.record_stay(termination, reason=why, **by_office(company, day))


def _works(company: Company, story: str, *figures: int) -> Account:
    account = company.case(story, _WORKS, months=2).account
    total, boiler_fuel, plant_protection = map(Decimal, figures)
    new = NewRequirement(
        account, account.start_date, Unit.CCF, total, boiler_fuel, plant_protection
    )
    insist(state_requirements([new], actor=ACTOR))
    return account


def _meter(company: Company, day: date, used: dict[Account, int]) -> None:
    entries = [NewUse(account, day, Decimal(ccf), Unit.CCF) for account, ccf in used.items()]
    insist(record_use(entries, **by_office(company, day + _DAY)))


STORIES = (shortages,)
