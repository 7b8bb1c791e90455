"""Tables of results, and writing them as a workbook."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import chain, count, islice
from operator import add
from typing import IO, Any, NamedTuple

from django.utils.text import slugify
from xlsxwriter import Workbook

from common.money import NO_MONEY

_MOST_ROWS = 1_048_575
_LONGEST_NAME = 26


class Sheet(NamedTuple):
    """Cells are plain values. A header that ends in `>` marks a column of figures."""

    title: str
    headers: Sequence[str]
    rows: Callable[[], Iterable[Sequence[object]]]
    """Called for each reading, so that a long table is streamed."""
    totals: Sequence[object] = ()
    widths: Sequence[int] = ()
    """In characters, where the headers are no guide."""
    is_text: bool = False
    """A spreadsheet leaves what is typed into it alone, leading zeros included."""

    def plain_headers(self) -> list[str]:
        return [header.rstrip(">") for header in self.headers]

    @property
    def slug(self) -> str:
        return slugify(self.title)


def figures(headers: Iterable[str]) -> list[str]:
    return [f"{header}>" for header in headers]


def has_cents(number: Decimal) -> bool:
    """Money has two places. A quantity, as the database gives it, has more."""
    return number.as_tuple().exponent == -2


def column_totals(rows: Iterable[Sequence[Any]], count: int) -> list[Decimal]:
    """Of the last `count` columns."""
    totals = [NO_MONEY] * count
    for row in rows:
        totals = list(map(add, totals, row[-count:]))
    return totals


def summed(rows: Iterable[Sequence[Any]], count: int) -> list[tuple[Any, ...]]:
    """Rows that differ only in their last `count` columns are added together, and all sorted."""
    groups = defaultdict(list)
    for row in rows:
        groups[tuple(row[:-count])].append(row)
    return [(*key, *column_totals(groups[key], count)) for key in sorted(groups)]


def totalled(
    title: str, headers: Sequence[str], rows: Sequence[Sequence[Any]], count: int
) -> Sheet:
    """A short table, with totals under its last `count` columns."""
    blanks = [""] * (len(headers) - count - 1)
    return Sheet(title, headers, lambda: rows, ("Total", *blanks, *column_totals(rows, count)))


def write_xlsx(stream: IO[bytes], sheets: Iterable[Sheet]) -> None:
    """Text is never read as a formula. A table too long for one sheet goes on to another."""
    with Workbook(stream, {"constant_memory": True}) as book:
        writer = _Writer(book)
        for sheet in sheets:
            rows = chain(sheet.rows(), [sheet.totals] if sheet.totals else [])
            writer.add(sheet, islice(rows, _MOST_ROWS))
            for first in rows:
                writer.add(sheet, chain([first], islice(rows, _MOST_ROWS - 1)))


class _Writer:
    def __init__(self, book: Workbook) -> None:
        self._book = book
        self._bold = book.add_format({"bold": True})
        self._text = book.add_format({"num_format": "@"})
        self._date = book.add_format({"num_format": "yyyy-mm-dd"})
        self._money = book.add_format({"num_format": "#,##0.00"})

    def add(self, sheet: Sheet, rows: Iterable[Sequence[object]]) -> None:
        page = self._book.add_worksheet(self._free_name(sheet.title))
        page.freeze_panes(1, 0)
        for column, header in enumerate(sheet.plain_headers()):
            width = sheet.widths[column] if sheet.widths else max(16, len(header) + 2)
            page.set_column(column, column, width, self._text if sheet.is_text else None)
            page.write_string(0, column, header, self._bold)
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row):
                self._write(page, number, column, value)

    def _write(self, page: Any, row: int, column: int, value: object) -> None:
        match value:
            case None | "":
                pass
            case bool():
                page.write_boolean(row, column, value)
            case Decimal() if has_cents(value):
                page.write_number(row, column, value, self._money)
            case Decimal() | int():
                page.write_number(row, column, value)
            case datetime():
                # A workbook's times have no zone.
                page.write_string(row, column, value.isoformat(" ", "minutes"))
            case date():
                page.write_datetime(row, column, value, self._date)
            case str() if value.startswith("<r>"):
                # Whole, XlsxWriter would take it for its own markup and write it unescaped.
                page.write_rich_string(row, column, "<", "r", value[2:])
            case _:
                page.write_string(row, column, str(value))

    def _free_name(self, title: str) -> str:
        stem = re.sub(r"[][:*?/\\']", " ", title)[:_LONGEST_NAME].strip()
        taken = {name.lower() for name in self._book.sheetnames}
        names = chain([stem], (f"{stem} {n}" for n in count(2)))
        return next(name for name in names if name.lower() not in taken)
