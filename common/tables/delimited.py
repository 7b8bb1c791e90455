"""Streaming rows out of CSV, TSV and their relatives."""

import csv
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TextIO

from common.tables import limits
from common.tables.cells import Grid, Record
from common.tables.refusals import FileRefusal, overlong_row

_DELIMITERS = ",;\t|"
_DECLARATION = re.compile(r'"?sep=([^\r\n"])"?[,;\t|]*\s*', re.IGNORECASE)
_END_OF_FILE_MARK = "\x1a"
_SPACE_AFTER_QUOTE = re.compile(r'" +')


def delimited_grids(path: Path, encoding: str) -> list[Grid]:
    """A grid for each delimiter that the file may use. The header settles which it does."""
    with path.open(encoding=encoding, newline="") as stream:
        declared = _DECLARATION.fullmatch(stream.readline(limits.MAX_ROW_CHARACTERS))
    return [
        Grid(partial(_records, path, encoding, delimiter), delimiter=delimiter)
        for delimiter in (declared[1] if declared else _DELIMITERS)
    ]


class _Lines:
    """Feeds the csv module, remembering the lines of the row that it is working on."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.row_number = 1
        self.held: list[str] = []

    def __iter__(self) -> Iterator[str]:
        size = 0
        while line := self._stream.readline(limits.MAX_ROW_CHARACTERS + 1):
            size = size + len(line) if self.held else len(line)
            if size > limits.MAX_ROW_CHARACTERS:
                raise (_unclosed_quote if self.held else overlong_row)(self.row_number)
            if self.row_number == 1 and _DECLARATION.fullmatch(line):
                line = "\n"
            self.held.append(line)
            yield line.rstrip(_END_OF_FILE_MARK)
        # One line more makes a quote left open on the last line span lines like any other.
        self.held.append("\n")
        yield "\n"

    def finish_row(self) -> None:
        self.row_number += len(self.held)
        self.held.clear()


def _records(path: Path, encoding: str, delimiter: str) -> Iterator[Record]:
    with path.open(encoding=encoding, newline="") as stream:
        lines = _Lines(stream)
        for cells in csv.reader(lines, delimiter=delimiter, skipinitialspace=True):
            if len(lines.held) > 1 and _swallows_rows(lines.held, delimiter, len(cells)):
                raise _unclosed_quote(lines.row_number)
            yield lines.row_number, cells
            lines.finish_row()


def _swallows_rows(lines: list[str], delimiter: str, width: int) -> bool:
    """Whether a row spans lines because of a stray quote, not a line break within a cell."""
    unpadded = (_SPACE_AFTER_QUOTE.sub('"', line.rstrip(_END_OF_FILE_MARK)) for line in lines)
    try:
        list(csv.reader(unpadded, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return True
    # Two stray quotes pair up and parse. What gives them away is lines as wide as whole rows.
    whole_rows = sum(line.count(delimiter) >= width - 1 for line in lines)
    return width > 2 and whole_rows > 1


def _unclosed_quote(number: int) -> FileRefusal:
    return FileRefusal(
        f'Row {number} opens a quotation mark (") that is not closed, '
        "so the rows after it cannot be told apart. Close it or remove it."
    )
