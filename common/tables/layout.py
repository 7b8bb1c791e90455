"""Where a table's columns lie, and whether a row keeps to them."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from common.tables.cells import Record, printable, tidy
from common.tables.columns import Column, header_key
from common.tables.headers import Header, filled_width
from common.tables.refusals import FileRefusal, quoted

_SAMPLE_ROWS = 50
_SPLIT_NUMBER = re.compile(r"(?:^|,)([-($]*\d{1,3},\d{3}(?:\.\d+)?\)?)(?:,|$)")


class Layout:
    def __init__(self, header: Header, columns: Sequence[Column]) -> None:
        self._header = header
        self.delimiter = header.grid.delimiter
        self._width = filled_width(header.cells)
        self._keys = [header_key(cell) for cell in header.cells[: self._width]]

        matched = {name: position for name, [position] in header.matches.items()}
        others = {
            position: cell
            for position, cell in enumerate(header.cells)
            if cell and position not in matched.values()
        }
        counts = Counter(others.values())
        self.found = {name: header.cells[position] for name, position in matched.items()}
        self.other_headers = list(counts)
        self._positions: dict[str, int | None] = {
            **{cell: position for position, cell in others.items() if counts[cell] == 1},
            **{column.name: matched.get(column.name) for column in columns},
        }
        self._usual_length = self._measure_rows()

    def position(self, name: str) -> int | None:
        """Of a column or another header. None for an optional column that is absent."""
        if name not in self._positions and name in self.other_headers:
            raise FileRefusal(f"Several columns are headed {quoted(name)}. Rename all but one.")
        return self._positions[name]

    def records(self) -> Iterator[Record]:
        """The rows below the header, less blank ones and repeats of the header."""
        header_cells = {cell.lower() for cell in self._header.cells}
        for number, cells in self._header.grid.records():
            first = next(filter(None, map(tidy, cells)), None)
            if first is None or number <= self._header.number:
                continue
            if not (first.lower() in header_cells and self._repeats_header(number, cells)):
                yield number, cells

    def aligned_records(self) -> Iterator[Record]:
        return (record for record in self.records() if not self.misalignment(record[1]))

    def misalignment(self, cells: list[str]) -> str | None:
        """Why a row's cells cannot be trusted to lie under their headers, if they cannot."""
        if len(cells) <= self._width:
            return None
        if extra := next(filter(None, map(tidy, cells[self._width :])), None):
            return (
                f"The row has more cells than there are headers: {quoted(extra)} is left over. "
                "Put quotes around any value that holds the delimiter, such as 1,234."
            )
        # When the last column is blank, a split number pushes nothing but that blank off the end.
        is_long = self.delimiter == "," and len(cells) > self._usual_length
        if is_long and (split := _SPLIT_NUMBER.search(",".join(cells))):
            return (
                f"The row has more cells than the others. If {quoted(split[1])} is one number, "
                "put quotes around it. If not, remove the comma that ends the row."
            )
        return None

    def _measure_rows(self) -> int:
        """Some programs end each row, but not the header, with a delimiter."""
        lengths = (len(cells) for _, cells in islice(self.records(), _SAMPLE_ROWS))
        return max(min(lengths, default=0), len(self._header.cells))

    def _repeats_header(self, number: int, cells: list[str]) -> bool:
        texts = [printable(cell) for cell in cells]
        keys = [header_key(text) for text in texts[: filled_width(texts)]]
        if keys != self._keys and sorted(keys) == sorted(self._keys):
            raise FileRefusal(
                f"Row {number} repeats the headers in another order. Load each part on its own."
            )
        return keys == self._keys
