"""Opening a file as a table, whatever it was saved as."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from common.tables import limits
from common.tables.cells import Grid
from common.tables.columns import Column
from common.tables.decoding import find_encoding
from common.tables.delimited import delimited_grids
from common.tables.headers import Header, find_header
from common.tables.layout import Layout
from common.tables.marks import DecimalMark
from common.tables.notes import Notes
from common.tables.numerals import COMMA, POINT
from common.tables.ordering import DateReader
from common.tables.refusals import FileRefusal, quoted
from common.tables.rows import Reading, Row
from common.tables.workbooks import is_workbook, workbook_grids


class Table:
    """The rows below a header. Each iteration starts again from the first."""

    def __init__(
        self, header: Header, columns: Sequence[Column], decimal_mark: str | None, notes: Notes
    ) -> None:
        layout = Layout(header, columns)
        numeric = [column.name for column in columns if column.numeric]
        mark = DecimalMark(layout, stated=decimal_mark, numeric=numeric, notes=notes)
        self._reading = Reading(layout, mark, DateReader(), notes)
        self.found = layout.found
        self.other_headers = layout.other_headers
        self.preamble = header.preamble

    def __iter__(self) -> Iterator[Row]:
        for number, cells in self._reading.layout.records():
            yield Row(number, cells, self._reading)

    @property
    def notes(self) -> list[str]:
        """What a person should be told. Reading cells adds to it, so ask afterwards."""
        return [*self._reading.notes, *self._reading.dates.notes]


@contextmanager
def open_table(
    path: str | PathLike[str],
    columns: Sequence[Column],
    *,
    decimal_mark: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Iterator[Table]:
    """Opening, iterating and reading a cell may each raise a FileRefusal."""
    if decimal_mark not in (None, POINT, COMMA):
        raise FileRefusal(f"The decimal mark must be '.' or ',', not {decimal_mark!r}.")
    notes = Notes()
    try:
        header = find_header(_grids(Path(path), encoding, sheet, notes), columns)
    except OSError as error:
        raise FileRefusal(f"Cannot read {path}: {error.strerror}.") from None
    yield Table(header, columns, decimal_mark, notes)


def _grids(path: Path, encoding: str | None, sheet: str | None, notes: Notes) -> Iterable[Grid]:
    size = path.stat().st_size
    if path.is_dir():
        raise FileRefusal(f"{path} is a folder, not a file.")
    if not path.is_file():
        raise FileRefusal(f"{path} is a pipe or a device. Save the table to a file first.")
    if size > limits.MAX_FILE_BYTES:
        raise FileRefusal(
            f"The file has {size:,} bytes, and the limit is {limits.MAX_FILE_BYTES:,}. Split it."
        )
    if is_workbook(path):
        return workbook_grids(path, sheet)
    if sheet is not None:
        raise FileRefusal(f"The file is not a workbook, so it has no sheet {quoted(sheet)}.")
    return delimited_grids(path, find_encoding(path, encoding, notes))
