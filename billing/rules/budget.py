"""Budget billing: level payments, reviewed during the year and trued up at its end."""

from datetime import date
from decimal import ROUND_CEILING, Decimal

from accounts.rules.estimation import Usage
from billing.rules.expectations import Expectations
from billing.rules.facts import Facts
from billing.rules.pricing import Pricer
from common.money import NO_MONEY, round_money
from common.periods import Period, add_months
from common.refusals import Refusal
from common.units import Unit, approximate

BILLS_IN_A_YEAR = 12
MONTHS_BETWEEN_REVIEWS = 3
_CHANGE_WORTH_MAKING = Decimal("0.10")


def forecast(facts: Facts, today: date, bills: int) -> Decimal:
    """The cost of the next bills, in normal weather and at today's rates."""
    expectations = Expectations(facts)
    model, pricer = expectations.model(), Pricer(facts, facts.rates, today)
    total = NO_MONEY
    for month in range(bills):
        period = Period(*(add_months(facts.billed_until, month + n) for n in (0, 1)))
        unit = pricer.first_schedule(period).unit
        if facts.unmetered_usage is not None:
            usage = facts.unmetered_usage
        elif model:
            usage = approximate(model.expected(period, facts.climate), Unit.CCF, unit)
        else:
            raise Refusal("The account has no history to forecast from. Give the monthly amount.")
        expectations.add(Usage(*period, approximate(usage, unit, Unit.CCF), estimated=True))
        priced = pricer.price(period, usage, unit, expectations.history)
        total += sum(each.rating.total for each in priced)
    return total


def level_amount(cost: Decimal, variance: Decimal, bills: int) -> Decimal:
    """Whole dollars that would leave nothing over after the remaining bills."""
    level = ((cost + variance) / bills).to_integral_value(ROUND_CEILING)
    return round_money(max(level, NO_MONEY))


def reviewed_amount(current: Decimal, level: Decimal, *, new_year: bool) -> Decimal:
    """Within a year, small changes wait for the true-up: the point is a steady bill."""
    return level if new_year or abs(level - current) > current * _CHANGE_WORTH_MAKING else current
