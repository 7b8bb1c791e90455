"""Playing stories side by side, in the order of their dates."""

import heapq
from collections.abc import Iterator, Sequence
from datetime import date

Story = Iterator[date]
"""Does something, yields the day on which it goes on, and so forth."""


def play(stories: Sequence[Story], *, until: date) -> None:
    """On any one day, stories take their turns in the order given."""
    waiting = [(date.min, turn) for turn in range(len(stories))]
    while waiting:
        day, turn = heapq.heappop(waiting)
        resumes = next(stories[turn], None)
        if resumes is not None and resumes <= until:
            heapq.heappush(waiting, (max(day, resumes), turn))
