"""Finding the header row: below any titles, on the right sheet, with the right delimiter."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from common.tables import limits
from common.tables.cells import Grid, printable
from common.tables.columns import Column, match_headers
from common.tables.refusals import FileRefusal, quoted

_MOST_HEADERS_SHOWN = 30


@dataclass(frozen=True)
class Header:
    grid: Grid
    number: int
    cells: list[str]
    matches: dict[str, list[int]]
    missing: list[Column]
    preamble: list[list[str]]

    @property
    def is_complete(self) -> bool:
        return bool(self.matches) and not self.missing

    @property
    def likelihood(self) -> tuple[bool, int, int]:
        return self.is_complete, len(self.matches), sum(map(bool, self.cells))


def find_header(grids: Iterable[Grid], columns: Sequence[Column]) -> Header:
    """The likeliest header in any grid, provided that it names each needed column once."""
    headers: list[Header] = []
    faults: list[FileRefusal] = []
    for grid in grids:
        try:
            headers.extend(_likeliest_in(grid, columns))
        except FileRefusal as fault:
            # Under the wrong delimiter, sound quoting looks broken. An unread sheet is no such
            # false alarm: it may be the one that was meant.
            if grid.sheet is not None:
                raise
            faults.append(fault)

    best = max(headers, key=lambda header: header.likelihood, default=None)
    if faults and not (best and best.matches):
        raise faults[0]
    if best is None:
        raise FileRefusal("The file is empty.")
    if not best.is_complete:
        raise _missing_columns(best, columns)
    _refuse_rival_sheets(headers)
    _refuse_rival_headers(best)
    return best


def _likeliest_in(grid: Grid, columns: Sequence[Column]) -> list[Header]:
    candidates = []
    for header in _candidates(grid, columns):
        # One match alone may be a label among the titles, such as "Date, 1/31/2026".
        if header.is_complete and len(header.matches) > 1:
            return [header]
        candidates.append(header)
    return sorted(candidates, key=lambda header: header.likelihood, reverse=True)[:1]


def _candidates(grid: Grid, columns: Sequence[Column]) -> Iterator[Header]:
    above: list[list[str]] = []
    for number, written in islice(grid.records(), limits.HEADER_SEARCH_ROWS):
        cells = [printable(cell) for cell in written]
        if any(cells):
            matches = match_headers(cells, columns)
            missing = [each for each in columns if each.required and each.name not in matches]
            yield Header(grid, number, cells, matches, missing, list(above))
            above.append(cells[: filled_width(cells)])


def filled_width(cells: Sequence[str]) -> int:
    """How many cells there are, up to the last one that is not blank."""
    return max((count for count, cell in enumerate(cells, start=1) if cell), default=0)


def _missing_columns(header: Header, columns: Sequence[Column]) -> FileRefusal:
    missing = ", ".join(column.name for column in header.missing or columns)
    needed = ", ".join(column.name for column in columns if column.required)
    found = ", ".join(map(quoted, islice(filter(None, header.cells), _MOST_HEADERS_SHOWN)))
    sheet = f" of sheet {quoted(header.grid.sheet)}" if header.grid.sheet else ""
    options = "".join(
        f" If the whole file is for one {column.name}, give {column.option}."
        for column in header.missing
        if column.option
    )
    return FileRefusal(
        f"The file has no column for {missing}. Row {header.number}{sheet} has {found}. "
        f"The columns needed are {needed or 'any of those'}.{options}"
    )


def _refuse_rival_sheets(headers: Iterable[Header]) -> None:
    sheets = [header.grid.sheet for header in headers if header.grid.sheet and header.is_complete]
    if len(sheets) > 1:
        raise FileRefusal(
            f"Several sheets have the columns needed: {', '.join(map(quoted, sheets))}. "
            "Choose one with --sheet."
        )


def _refuse_rival_headers(header: Header) -> None:
    reasons = [
        f"The headers {' and '.join(quoted(header.cells[at]) for at in positions)} "
        f"could each be the {name} column. Rename or remove all but one."
        for name, positions in header.matches.items()
        if len(positions) > 1
    ]
    if reasons:
        raise FileRefusal(*reasons)
