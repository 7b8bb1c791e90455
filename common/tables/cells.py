"""Cells as text, whichever kind of file they came from."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from typing import NamedTuple

Record = tuple[int, list[str]]
"""A row's number as a person sees it, and its cells."""

# Soft hyphens, zero-width spaces, direction marks, and the byte-order marks of joined files.
_INVISIBLE = re.compile("[\xad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


class Grid(NamedTuple):
    """One way to see a file as rows: a sheet, or text cut at one delimiter."""

    records: Callable[[], Iterator[Record]]
    delimiter: str | None = None
    sheet: str | None = None


class StoredNumber(str):
    """A workbook's number, written with a decimal point whatever the person's locale."""

    __slots__ = ()


class StoredDate(str):
    """A workbook's date, in ISO form."""

    __slots__ = ()


def tidy(cell: str) -> str:
    """On one line, with no padding or invisible characters, and with accents composed."""
    if cell.isascii() and cell.isprintable():
        return cell.strip()
    return unicodedata.normalize("NFC", " ".join(_INVISIBLE.sub("", cell).split()))


def printable(cell: str) -> str:
    """For headers and titles, which are worth keeping even when they are damaged."""
    return CONTROL.sub("", tidy(cell))
