"""Sharing a day's shortfall out through a plan's steps, in whole units of gas."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

from common.shares import apportion_units
from tariffs.book import CustomerClass
from tariffs.book.curtailment import CurtailmentPlan, Reach, Step


class Basis(StrEnum):
    """Where an account's requirement came from."""

    STATED = "stated"
    LAST_YEAR = "a-year-before"
    LATEST = "latest-use"
    HOMES = "billed-history"


class CostKind(StrEnum):
    GAS = "additional-gas"
    PENALTY = "supplier-penalty"

    @property
    def label(self) -> str:
        return "Additional gas bought" if self is CostKind.GAS else "Supplier's penalty"


class Demand(NamedTuple):
    """A day's requirement. The last three are parts of the total, and may overlap."""

    customer_class: CustomerClass
    total: int
    boiler_fuel: int = 0
    plant_protection: int = 0
    own_gas: int = 0


class StepTaken(NamedTuple):
    title: str
    room: int
    """The most that it could take, once every earlier step has taken all it can."""
    cut: int


@dataclass(frozen=True)
class Allocation:
    steps: list[StepTaken]
    cuts: list[list[int]]
    """For each demand in the order given, what each step takes from it."""
    uncovered: int
    """What is still short when every step has taken all it can."""


class _Claim(NamedTuple):
    room: int
    weight: int


def allocate(shortfall: int, demands: Sequence[Demand], steps: Sequence[Step]) -> Allocation:
    """A step takes nothing until those before it have taken all they can."""
    taken, left = [0] * len(demands), shortfall
    results, columns = [], []
    for step in steps:
        reaches = {each: reach for reach in step.takes for each in reach.classes}
        claims = [
            _claim(demand, before, reaches.get(demand.customer_class))
            for demand, before in zip(demands, taken, strict=True)
        ]
        room = sum(claim.room for claim in claims)
        cut = min(left, room)
        results.append(StepTaken(step.title, room, cut))
        columns.append(_pro_rata(cut, claims))
        taken = [before + claim.room for before, claim in zip(taken, claims, strict=True)]
        left -= cut
    return Allocation(results, [list(row) for row in zip(*columns, strict=True)], left)


def is_entitled_again(overran: int, authorized: int | None, plan: CurtailmentPlan) -> bool:
    """`overran` is the volume that it failed to keep to. `authorized` is None if it is not cut."""
    return authorized is None or (plan.restored_when == "eased" and authorized > overran)


def _claim(demand: Demand, taken: int, reach: Reach | None) -> _Claim:
    if reach is None:
        return _Claim(0, 0)
    protected = demand.plant_protection if reach.spares_plant_protection else 0
    # A customer's own gas goes to plant protection first, so the two do not add up.
    room = demand.total - taken - max(protected, demand.own_gas)
    if (over := reach.boiler_fuel_over) is not None:
        boilers = int(demand.boiler_fuel - over) if reach.only_the_excess else demand.boiler_fuel
        room = min(room, boilers - taken) if demand.boiler_fuel > over else 0
    supplied = demand.total - demand.own_gas
    if reach.limit_percent is not None:
        room = min(room, supplied * reach.limit_percent // 100 - taken)
    if room <= 0:
        return _Claim(0, 0)
    return _Claim(room, supplied - taken if reach.pro_rata_on == "requirement" else room)


def _pro_rata(amount: int, claims: Sequence[_Claim]) -> list[int]:
    """The same fraction of every weight. What a claim has no room for falls on the others."""
    if amount in (0, sum(claim.room for claim in claims)):
        return [claim.room if amount else 0 for claim in claims]
    weights, full = [claim.weight for claim in claims], [0] * len(claims)
    weight = sum(weights)
    # Only a claim with less room than weight can fill before the rest do.
    limited = (index for index, claim in enumerate(claims) if claim.room < claim.weight)
    for index in sorted(limited, key=lambda index: Fraction(*claims[index])):
        claim = claims[index]
        if claim.room * weight > amount * claim.weight:
            break
        full[index], weights[index] = claim.room, 0
        amount, weight = amount - claim.room, weight - claim.weight
    return [sum(pair) for pair in zip(full, apportion_units(amount, weights), strict=True)]
