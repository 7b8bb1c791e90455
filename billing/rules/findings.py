"""What billing asks a person to look at."""

from datetime import date
from enum import StrEnum
from typing import NamedTuple

from common.refusals import Refusal


class Problem(StrEnum):
    LOWER_READ = "lower-read"
    HIGH_USE = "high-use"
    MISSING_READ = "missing-read"
    CANNOT_PRICE = "cannot-price"
    FAULT = "fault"
    LOW_USE = "low-use"
    ZERO_USE = "zero-use"
    ESTIMATES_IN_A_ROW = "estimates-in-a-row"
    STALE_DEMAND = "stale-demand"
    MISSING_VOLUMES = "missing-volumes"
    UNBILLED = "unbilled"
    NO_ACTUAL_READ = "no-actual-read"
    USE_WHILE_INACTIVE = "use-while-inactive"


HOLDS_THE_BILL = frozenset(
    {
        Problem.LOWER_READ,
        Problem.HIGH_USE,
        Problem.MISSING_READ,
        Problem.CANNOT_PRICE,
        Problem.FAULT,
    }
)


class Finding(NamedTuple):
    problem: Problem
    date: date
    """With the problem, this tells one finding from the next, so that none is raised twice."""
    reason: str
    read: int | None = None


class Held(Refusal):
    def __init__(self, finding: Finding) -> None:
        super().__init__(finding.reason)
        self.finding = finding
