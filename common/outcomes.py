"""What became of each entry in a batch."""

from collections.abc import Callable, Iterable
from enum import Enum
from typing import TypeVar

from common.refusals import Refusal

_T = TypeVar("_T")


class Stored(Enum):
    ADDED = "added"
    ALREADY_THERE = "already there"


Outcome = Stored | Refusal


def attempt_each(action: Callable[[_T], Stored], entries: Iterable[_T]) -> list[Outcome]:
    outcomes: list[Outcome] = []
    for entry in entries:
        try:
            outcomes.append(action(entry))
        except Refusal as refusal:
            outcomes.append(refusal)
    return outcomes


def only(outcomes: list[Outcome]) -> Stored:
    """The outcome of a batch of one, raised if it is a refusal."""
    (outcome,) = outcomes
    if isinstance(outcome, Refusal):
        raise outcome
    return outcome
