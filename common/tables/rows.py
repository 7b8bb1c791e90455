"""Reading one row's cells as the values that they stand for."""

import datetime
import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeVar

from common.money import to_money
from common.numbers import to_decimal
from common.refusals import Refusal
from common.tables import limits
from common.tables.cells import CONTROL, StoredDate, StoredNumber, tidy
from common.tables.dates import DateOrder
from common.tables.formulas import unguard, unwrap
from common.tables.layout import Layout
from common.tables.marks import DecimalMark
from common.tables.notes import Notes
from common.tables.numerals import COMMA, POINT, standardise
from common.tables.ordering import DateReader
from common.tables.refusals import quoted

_Value = TypeVar("_Value")

_FLAGS = {
    **dict.fromkeys(["true", "yes", "y", "1", "x"], True),
    **dict.fromkeys(["false", "no", "n", "0"], False),
}
_SPREADSHEET_ERRORS = frozenset(
    {"#DIV/0!", "#ERROR!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#SPILL!", "#VALUE!"}
)
_SPREADSHEET_DIGITS = 15
_LONGEST_DATE = 64
_WHOLE_NUMBER = re.compile(r"(\d+)[.,]0{1,2}")
_SCIENTIFIC = re.compile(r"\d(?:[.,]\d+E\+?|E\+)\d+", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Reading:
    """What all the rows of one file share."""

    layout: Layout
    mark: DecimalMark
    dates: DateReader
    notes: Notes


class Row:
    """Each accessor takes a column's name, or one of the table's other headers as written.

    A blank or bad cell raises a Refusal that names it. The caller adds the row's number.
    """

    __slots__ = ("_cells", "_misalignment", "_reading", "number")

    def __init__(self, number: int, cells: list[str], reading: Reading) -> None:
        self.number = number
        self._cells = cells
        self._reading = reading
        self._misalignment = reading.layout.misalignment(cells)

    def has(self, name: str) -> bool:
        return bool(tidy(self._cell(name)))

    def text(self, name: str, *, default: str | None = None, max_length: int = 200) -> str:
        """On one line. A blank cell gives the default, and is refused if there is none."""
        if default is not None and not self.has(name):
            return default
        cell = self._cell(name)
        text = unwrap(cell) if cell.startswith('="') else unguard(cell)
        return _within(max_length, name, _filled(name, text))

    def identifier(self, name: str) -> str:
        """Text that may look like a number, with what a spreadsheet did undone or refused."""
        cell = self._cell(name)
        text = _filled(name, cell)
        if type(cell) is str and text.isalnum():
            return _within(limits.MAX_IDENTIFIER_CHARACTERS, name, text)
        is_number = isinstance(cell, StoredNumber)
        if (
            isinstance(cell, StoredDate)
            or (is_number and len(text) > _SPREADSHEET_DIGITS)
            or _SCIENTIFIC.fullmatch(text)
        ):
            raise Refusal(
                f"{name} {quoted(text)} has been mangled by a spreadsheet. "
                "Format the column as text and enter it again."
            )
        if whole := _WHOLE_NUMBER.fullmatch(text):
            text, is_number = whole[1], True
        if is_number:
            self._reading.notes.add(
                f"A spreadsheet stored {name} as a number, so leading zeros may be gone. "
                "Format the column as text to keep them."
            )
        return _within(limits.MAX_IDENTIFIER_CHARACTERS, name, _filled(name, unwrap(text)))

    def decimal(self, name: str) -> Decimal:
        return to_decimal(self._numeral(name), name)

    def has_decimal_comma(self, name: str) -> bool:
        """For a caller that reads a number out of text, such as `<1,5`."""
        return self._reading.mark.for_column(name) == COMMA

    def money(self, name: str) -> Decimal:
        return to_money(self._numeral(name), name)

    def fraction(self, name: str) -> Decimal:
        """`0.0725`, or `7.25%` as a spreadsheet shows it."""
        text = tidy(self._cell(name))
        if not text.endswith("%"):
            return self.decimal(name)
        # A percentage has no thousands, so either mark is its decimal mark.
        numeral = standardise(text[:-1].strip().replace(COMMA, POINT), POINT)
        return to_decimal(numeral or text, name).scaleb(-2)

    def integer(self, name: str) -> int:
        number = self.decimal(name)
        if number != int(number):
            raise Refusal(f"{name} must be a whole number, not {number:f}.")
        return int(number)

    def date(self, name: str, order: DateOrder) -> datetime.date:
        text = _within(_LONGEST_DATE, name, unwrap(_filled(name, self._cell(name))))
        return self._reading.dates.read(text, order, name=name, row=self.number)

    def flag(self, name: str) -> bool:
        return self.choice(name, _FLAGS)

    def choice(self, name: str, spellings: Mapping[str, _Value]) -> _Value:
        """The value for the cell's spelling. Give the spellings in lower case."""
        text = self.text(name)
        spelling = " ".join(text.lower().split())
        if whole := _WHOLE_NUMBER.fullmatch(spelling):
            spelling = spelling if spelling in spellings else whole[1]
        if spelling not in spellings:
            raise Refusal(f"{name} must be one of {', '.join(spellings)}, not {quoted(text)}.")
        return spellings[spelling]

    def _cell(self, name: str) -> str:
        if self._misalignment:
            raise Refusal(self._misalignment)
        position = self._reading.layout.position(name)
        return self._cells[position] if position is not None and position < len(self._cells) else ""

    def _numeral(self, name: str) -> str:
        cell = self._cell(name)
        if isinstance(cell, StoredNumber) or (cell.isascii() and cell.isdigit()):
            return cell
        text = unwrap(_filled(name, cell))
        mark = self._reading.mark.for_column(name)
        if numeral := standardise(text, mark):
            return numeral
        kind = "a number" if mark == POINT else "a number with a decimal comma"
        raise Refusal(f"{name} must be {kind}, not {quoted(text)}.")


def _filled(name: str, cell: str) -> str:
    if cell.isascii() and cell.isprintable():
        text = cell.strip()
    elif CONTROL.search(text := tidy(cell)):
        raise Refusal(f"{name} has a control character: {quoted(text)}.")
    if not text:
        raise Refusal(f"{name} is blank.")
    if text in _SPREADSHEET_ERRORS:
        raise Refusal(f"{name} holds a spreadsheet's error, not a value: {quoted(text)}.")
    return text


def _within(length: int, name: str, text: str) -> str:
    if len(text) > length:
        raise Refusal(f"{name} is longer than {length} characters: {quoted(text)}.")
    return text
