"""Transportation: a plant that is forced onto monthly balancing, and a group of two.

The index, the heat content, the unaccounted-for gas and the variable cost are examples.
"""

from collections.abc import Callable
from datetime import date, timedelta
from decimal import Decimal

from common.periods import Period, add_months
from gasworks.demo.company import ACTOR, Company, insist
from gasworks.demo.kinds import PLANT
from gasworks.demo.timeline import Story
from supply.models import TransportAgreement
from supply.operations.transportation.agreements import Application, Particulars, make_agreement
from supply.operations.transportation.daily import settle_months
from supply.operations.transportation.figures import NewFigures, record_figures
from supply.operations.transportation.groups import form_group
from supply.operations.transportation.terms import flex_rate
from supply.rules.dates import dates_in
from supply.rules.transportation.agreements import Assurances, Flex, Service
from supply.rules.transportation.balancing import Figure
from tariffs.operations.prices import NewPrice, publish_prices

_MONTHS = 3
_UFG = Decimal("0.01")
_FIRM = Particulars(Service.FIRM, "Exampleton city gate", Decimal(900))
_INTERRUPTIBLE = Particulars(Service.INTERRUPTIBLE, "Exampleton city gate")


def _shippers(company: Company) -> Story:
    months = [add_months(company.today.replace(day=1), ago) for ago in range(-_MONTHS, 1)]
    start = months[0]
    plants = [
        company.case(story, PLANT)
        for story in (
            "Ships its own gas, and was forced onto monthly balancing",
            "Ships its own gas in a customer group, at a flexed rate",
            "Ships its own gas in that group, on interruptible service",
        )
    ]
    yield start
    _publish(company, months)
    alone, first, second = (
        make_agreement(
            Application(
                account=plant.account,
                start_date=start,
                particulars=particulars,
                assurances=Assurances._make([True] * len(Assurances._fields)),
                expected_use=Decimal(150_000),
            ),
            actor=ACTOR,
            today=start,
        )
        for plant, particulars in zip(plants, (_FIRM, _FIRM, _INTERRUPTIBLE), strict=True)
    )
    form_group("Example Industrial Pool", [first, second], start, actor=ACTOR)
    flex = Flex("distribution.1", Decimal("0.13"), variable_cost=Decimal("0.04"))
    flex_rate(first, flex, start, reason="It could burn propane instead", actor=ACTOR, today=start)

    def unsteady(day: date) -> int:
        """A bad week, then a month of too much that the next only partly works off."""
        if day < months[1]:
            return {9: 12, 10: 27, 11: 8, 21: -14}.get(day.day, day.day % 7 - 3)
        return day.day % 5 + (12 if day < months[2] else -6)

    def flow(
        agreement: TransportAgreement, days: Period, percent_over: Callable[[date], int]
    ) -> None:
        size = next(each.size for each in plants if each.account == agreement.account)
        entries = []
        for day in dates_in(days):
            used = Decimal(round(company.town.usual_use(day, day + timedelta(days=1)) * size))
            sent = Decimal(round(used * (100 + percent_over(day)) / 100 / (1 - _UFG)))
            values = {Figure.NOMINATED: sent, Figure.DELIVERED: sent, Figure.CONSUMED: used}
            entries.append(NewFigures(agreement, day, values))
        insist(record_figures(entries, actor=ACTOR, today=days.end))

    for since, until in zip(months, [*months[1:], company.today], strict=True):
        yield until
        flow(alone, Period(since, until), unsteady)
        flow(first, Period(since, until), lambda day: 7 + day.day % 3)
        flow(second, Period(since, until), lambda day: -7 - day.day % 4)
        settle_months(alone.utility, until, ACTOR)


def _publish(company: Company, months: list[date]) -> None:
    utility = company.utilities.named(PLANT.utility)
    prices = [
        NewPrice(utility, "ufg", months[0], _UFG),
        NewPrice(utility, "index_heat_content", months[0], Decimal(1030)),
        *(
            NewPrice(utility, "index_per_dth", month, Decimal(300 + 9 * abs(month.month - 7)) / 100)
            for month in months
        ),
    ]
    insist(publish_prices(prices, actor=ACTOR))


STORIES = (_shippers,)
