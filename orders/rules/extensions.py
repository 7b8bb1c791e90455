"""What an extension of a main costs its applicants, and what later taps give back."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal, localcontext
from enum import StrEnum

from common.money import NO_MONEY, round_money
from common.numbers import EXACT, grouped
from common.periods import add_months
from common.refusals import Refusal, refuse_if_any
from common.shares import apportion

MOST_CUSTOMERS = 100_000
_MONTHS_IN_A_YEAR = 12


class Stage(StrEnum):
    REQUESTED = "requested"
    ESTIMATED = "estimated"
    DRAWN_UP = "drawn-up"
    AGREED = "agreed"
    COMPLETED = "completed"
    WITHDRAWN = "withdrawn"

    @property
    def label(self) -> str:
        return "Out for signature" if self is Stage.DRAWN_UP else self.value.capitalize()


UNSIGNED = frozenset({Stage.REQUESTED, Stage.ESTIMATED, Stage.DRAWN_UP})
UNBUILT = UNSIGNED | {Stage.AGREED}
IN_FORCE = frozenset({Stage.AGREED, Stage.COMPLETED})


class Role(StrEnum):
    APPLICANT = "applicant"
    TAP = "tap"
    REFUSER = "refuser"
    LATERAL = "lateral"
    COUNTED = "counted"
    STRUCK_OUT = "struck-out"

    @property
    def label(self) -> str:
        return _ROLES[self]


_ROLES = {
    Role.APPLICANT: "Applicant",
    Role.TAP: "Later tap",
    Role.REFUSER: "Refused to join",
    Role.LATERAL: "On a lateral or further extension",
    Role.COUNTED: "Counted in an applicant's footage",
    Role.STRUCK_OUT: "Struck out",
}
NEWCOMERS = (Role.TAP, Role.REFUSER, Role.LATERAL, Role.COUNTED)
EARNS_REFUNDS = frozenset({Role.TAP, Role.REFUSER})


class Move(StrEnum):
    """What can happen to a deposit."""

    DEPOSIT = "deposit"
    REFUND = "refund"
    FORFEIT = "forfeit"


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
        return max(self._net_cost(customers), NO_MONEY)

    def saving(self, customers: int) -> Decimal:
        """The last customer's footage. As a difference of rounded sums, it never drifts."""
        return self._net_cost(customers - 1) - self._net_cost(customers)

    def late_share(self, customers: int, shared: Decimal) -> Decimal:
        """What one more applicant would have paid, where that many shared that sum."""
        total = max(shared - self.saving(customers + 1), NO_MONEY)
        return round_money(total / (customers + 1))

    def monthly(self, customers: int, annual_rate: Decimal) -> Decimal:
        return monthly_cost(self.deposit(customers), annual_rate)

    def _net_cost(self, customers: int) -> Decimal:
        with localcontext(EXACT):
            return round_money(self.cost * (self.feet - self.free_feet * customers) / self.feet)


def monthly_cost(net_cost: Decimal, annual_rate: Decimal) -> Decimal:
    with localcontext(EXACT):
        return round_money(net_cost * annual_rate / _MONTHS_IN_A_YEAR)


def check_annual_rate(rate: Decimal) -> None:
    if not 0 <= rate <= 1:
        raise Refusal(f"The annual rate is a fraction from 0 to 1, such as 0.18, not {rate}.")


def share_out(saving: Decimal, standing: Sequence[Decimal]) -> list[Decimal]:
    """Among those who paid, by what each still has in the main, and never more than that."""
    return apportion(min(saving, sum(standing, NO_MONEY)), standing)


def rider_credit(incremental: Decimal, recovered: Decimal, credited: Decimal) -> Decimal:
    """The next credit, from totals so far. All credits together never pass what was recovered."""
    return max(min(incremental, recovered) - credited, NO_MONEY)


def last_day_within(years: int, start: date) -> date:
    """The anniversary itself is within the time, as the day of an event is not counted."""
    return add_months(start, years * _MONTHS_IN_A_YEAR)
