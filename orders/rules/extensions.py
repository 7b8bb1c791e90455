"""What an extension of a main costs its applicants, and what later taps give back."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal, localcontext

from common.money import CENT, NO_MONEY, round_money
from common.numbers import EXACT, grouped
from common.periods import add_months
from common.refusals import Refusal, refuse_if_any

_MONTHS_IN_A_YEAR = 12


@dataclass(frozen=True)
class Pricing:
    feet: Decimal
    cost: Decimal
    free_feet: int
    """For each customer."""

    def __post_init__(self) -> None:
        reasons = []
        if self.feet <= 0:
            reasons.append(f"The length must be more than zero, not {grouped(self.feet)} feet.")
        if self.cost < 0:
            reasons.append(f"The cost cannot be negative, but is {self.cost}.")
        refuse_if_any(reasons)

    def excess_feet(self, customers: int) -> Decimal:
        return max(self.feet - self.free_feet * customers, Decimal(0))

    def deposit(self, customers: int) -> Decimal:
        """The cost, net of that many customers' free footage."""
        with localcontext(EXACT):
            return round_money(self.cost * self.excess_feet(customers) / self.feet)

    def monthly(self, customers: int, annual_rate: Decimal) -> Decimal:
        return monthly_cost(self.deposit(customers), annual_rate)


def monthly_cost(net_cost: Decimal, annual_rate: Decimal) -> Decimal:
    with localcontext(EXACT):
        return round_money(net_cost * annual_rate / _MONTHS_IN_A_YEAR)


def check_annual_rate(rate: Decimal) -> None:
    if not 0 <= rate <= 1:
        raise Refusal(f"The annual rate is a fraction from 0 to 1, such as 0.18, not {rate}.")


def apportion(amount: Decimal, weights: Sequence[Decimal]) -> list[Decimal]:
    """In proportion, and adding back exactly. Odd cents go to the largest remainders."""
    cents, units = int(amount / CENT), [int(weight / CENT) for weight in weights]
    if not (whole := sum(units)):
        return [NO_MONEY for _ in units]
    parts = [divmod(cents * each, whole) for each in units]
    odd = cents - sum(share for share, _ in parts)
    lucky = sorted(range(len(parts)), key=lambda index: -parts[index][1])[:odd]
    return [(share + (index in lucky)) * CENT for index, (share, _) in enumerate(parts)]


def last_day_within(years: int, start: date) -> date:
    """The anniversary itself is within the time, as the day of an event is not counted."""
    return add_months(start, years * _MONTHS_IN_A_YEAR)
