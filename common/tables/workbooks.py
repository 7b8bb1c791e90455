"""Rows out of xlsx, xls and ods workbooks."""

import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import date
from decimal import Decimal
from functools import partial
from pathlib import Path
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile, ZipFile

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from common.numbers import plain
from common.tables import limits
from common.tables.archives import ErrorCells, check_archive, survey_sheet
from common.tables.cells import Grid, Record, StoredDate, StoredNumber
from common.tables.refusals import FileRefusal, overlong_row, quoted

_ZIP_SIGNATURE = b"PK\x03\x04"
# The container of xls workbooks, and of encrypted xlsx ones.
_COMPOUND_SIGNATURE = b"\xd0\xcf\x11\xe0"
_ERROR_CELL = "#ERROR!"
_DAMAGE = (
    BadZipFile,
    CalamineError,
    EOFError,
    ExpatError,
    LookupError,
    OSError,
    RuntimeError,
    ValueError,
    zlib.error,
)


def is_workbook(path: Path) -> bool:
    return _signature(path) in (_ZIP_SIGNATURE, _COMPOUND_SIGNATURE)


def workbook_grids(path: Path, sheet: str | None) -> Iterator[Grid]:
    """A grid for the named sheet, or else for each one that a person can see."""
    if path.stat().st_size > limits.MAX_WORKBOOK_BYTES:
        raise FileRefusal(
            f"The workbook is over the limit of {limits.MAX_WORKBOOK_BYTES:,} bytes. "
            "Save it as CSV."
        )
    with _refusing_damage(), ExitStack() as stack:
        archive = None
        if _signature(path) == _ZIP_SIGNATURE:
            archive = stack.enter_context(ZipFile(path))
            check_archive(archive)
        # Given a path, calamine would go by its extension.
        stream = stack.enter_context(path.open("rb"))
        workbook = stack.enter_context(CalamineWorkbook.from_filelike(stream))
        for name in _sheet_names(workbook, sheet):
            errors = survey_sheet(archive, name) if archive else {}
            yield Grid(partial(_records, workbook.get_sheet_by_name(name), errors), sheet=name)


def _signature(path: Path) -> bytes:
    with path.open("rb") as stream:
        return stream.read(len(_ZIP_SIGNATURE))


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except PasswordError:
        raise FileRefusal("The workbook is encrypted. Save a copy with no password.") from None
    except BaseException as error:
        # A panic in calamine's Rust arrives as a BaseException whose class cannot be imported.
        if isinstance(error, _DAMAGE) or type(error).__name__ == "PanicException":
            raise FileRefusal(
                "The workbook cannot be read: it is damaged or encrypted. "
                "Save it again as xlsx or CSV, with no password."
            ) from error
        raise


def _sheet_names(workbook: CalamineWorkbook, wanted: str | None) -> list[str]:
    sheets = [each for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    if wanted is None:
        return [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
    for each in sheets:
        if each.name.strip().casefold() == wanted.strip().casefold():
            return [each.name]
    names = ", ".join(quoted(each.name) for each in sheets)
    raise FileRefusal(f"The workbook has no sheet {quoted(wanted)}. It has {names}.")


def _records(sheet: CalamineSheet, errors: ErrorCells) -> Iterator[Record]:
    if sheet.start is None:
        return
    # Calamine yields the blank rows above the first value, but not the columns to its left.
    margin = [""] * sheet.start[1]
    with _refusing_damage():
        for number, values in enumerate(sheet.iter_rows(), start=1):
            cells = [*margin, *map(_cell, values)]
            for column in errors.get(number, ()):
                cells[column - 1 : column] = [_ERROR_CELL]
            if sum(map(len, cells)) > limits.MAX_ROW_CHARACTERS:
                raise overlong_row(number)
            yield number, cells


def _cell(value: object) -> str:
    match value:
        case str():
            return value
        case bool():
            return str(value).upper()
        case int() | float():
            # Spreadsheets show 15 significant digits. The rest is binary noise.
            return StoredNumber(plain(Decimal(f"{value:.15g}")))
        case date():
            return StoredDate(value)
        case _:
            return str(value)
