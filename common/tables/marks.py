"""Deciding whether a file's decimal mark is a point or a comma."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property, lru_cache
from typing import NamedTuple

from common.tables.cells import StoredNumber, tidy
from common.tables.formulas import unwrap
from common.tables.layout import Layout
from common.tables.notes import Notes
from common.tables.numerals import COMMA, LONGEST_NUMBER, POINT, standardise
from common.tables.refusals import FileRefusal, quoted

# What a number such as 1,234 or 1.234 fits.
_EITHER = POINT + COMMA
# Which marks a number fits depends only on its shape, and a file has few shapes.
_SHAPE = str.maketrans("23456789", "11111111")
# A lab's `<0,01` shows the mark as well as a plain number does.
_BOUND = re.compile(r"[<>≤≥]=? ?([^()]*)\)?$")
_ADVICE = "Say which is meant with --decimal-mark."


class _Example(NamedTuple):
    row: int
    cell: str

    def __str__(self) -> str:
        return f"{quoted(self.cell)} in row {self.row}"


class DecimalMark:
    """One mark for a file, from the columns that are declared numeric or are read as numbers."""

    def __init__(
        self, layout: Layout, *, stated: str | None, numeric: Iterable[str], notes: Notes
    ) -> None:
        self._layout = layout
        self._stated = stated
        self._numeric = set(numeric)
        self._notes = notes
        self._mark = POINT
        self._weighed: set[str] = set()

    def for_column(self, name: str) -> str:
        if self._stated:
            return self._stated
        if name not in self._weighed:
            names = self._weighed | self._numeric | {name}
            self._mark = self._decide(names)
            self._weighed = names
        return self._mark

    def _decide(self, names: set[str]) -> str:
        point, comma, either = (self._first(fit, names) for fit in (POINT, COMMA, _EITHER))
        if point and comma:
            raise FileRefusal(
                f"The file has both decimal points ({point}) and decimal commas ({comma}). "
                + _ADVICE
            )
        if comma:
            if self._mark == POINT and (misread := self._first(_EITHER, self._weighed)):
                raise FileRefusal(
                    f"The file has decimal commas ({comma}), which puts {misread} in doubt. "
                    + _ADVICE
                )
            self._notes.add("The file was read with decimal commas: 1,5 is one and a half.")
            return COMMA
        if either and not point and self._layout.delimiter == ";":
            self._notes.add(
                f"{either} was read with a comma for thousands and a point for decimals. "
                "If the file has decimal commas, give --decimal-mark."
            )
        return POINT

    def _first(self, fit: str, names: set[str]) -> _Example | None:
        examples = self._examples[fit]
        positions = map(self._layout.position, names)
        return min((examples[at] for at in positions if at in examples), default=None)

    @cached_property
    def _examples(self) -> dict[str, dict[int, _Example]]:
        """By the marks that it fits, each column's first number that has a point or a comma."""
        examples: dict[str, dict[int, _Example]] = defaultdict(dict)
        for number, cells in self._layout.aligned_records():
            for position, cell in enumerate(cells):
                if (POINT in cell or COMMA in cell) and _may_be_written_number(cell):
                    firsts = examples[_marks_that_fit(cell.translate(_SHAPE))]
                    if position not in firsts:
                        firsts[position] = _Example(number, tidy(cell))
        return examples


def _may_be_written_number(cell: str) -> bool:
    return len(cell) <= LONGEST_NUMBER and not isinstance(cell, StoredNumber)


@lru_cache(maxsize=4096)
def _marks_that_fit(shape: str) -> str:
    text = unwrap(tidy(shape))
    if bound := _BOUND.search(text):
        text = bound[1]
    return "".join(mark for mark in (POINT, COMMA) if standardise(text, mark))
