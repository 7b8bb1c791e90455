"""Looking inside a zipped workbook for what calamine would choke on or pass over.

Calamine allocates every cell between a sheet's corners, and a failed allocation ends the process.
It also reports a cell that holds an error, such as #N/A, as blank.
"""

from collections import defaultdict
from collections.abc import Callable
from functools import lru_cache
from string import digits
from xml.parsers import expat
from zipfile import ZipFile

from common.tables import limits
from common.tables.refusals import FileRefusal, quoted

_Attributes = dict[str, str]
ErrorCells = dict[int, list[int]]
"""The columns that hold errors, by row. Both count from 1."""

_XLSX_INDEX = "xl/workbook.xml"
_XLSX_LINKS = "xl/_rels/workbook.xml.rels"
_ODS_CONTENT = "content.xml"


def check_archive(archive: ZipFile) -> None:
    size = sum(member.file_size for member in archive.infolist())
    if size > limits.MAX_WORKBOOK_BYTES:
        raise FileRefusal(
            f"The workbook unpacks to {size:,} bytes, and the limit is "
            f"{limits.MAX_WORKBOOK_BYTES:,}. Save it as CSV."
        )
    names = archive.namelist()
    if _ODS_CONTENT in names:
        _walk(archive, _ODS_CONTENT, _OdsSurvey().visit)
    elif _XLSX_INDEX not in names:
        raise FileRefusal(
            "The file is a zip archive, but not an xlsx or ods workbook. "
            "Unpack it, or save it as CSV or xlsx."
        )


def survey_sheet(archive: ZipFile, sheet: str) -> ErrorCells:
    """Refuse too large an xlsx sheet, and find its errors. Its declared size is not believed."""
    if _XLSX_INDEX not in archive.namelist():
        return {}
    survey = _XlsxSurvey(sheet)
    _walk(archive, _sheet_member(archive, sheet), survey.visit)
    return dict(survey.errors)


class _XlsxSurvey:
    def __init__(self, sheet: str) -> None:
        self.errors: ErrorCells = defaultdict(list)
        self._sheet = sheet
        self._row = self._column = self._height = self._width = 0

    def visit(self, tag: str, attributes: _Attributes) -> None:
        if tag == "c":
            self._enter_cell(attributes)
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
        elif tag in ("v", "is") and (self._row > self._height or self._column > self._width):
            # Only values count: a cell that is merely formatted takes no memory.
            self._height = max(self._height, self._row)
            self._width = max(self._width, self._column)
            _check_extent(self._sheet, self._height, self._width)

    def _enter_cell(self, attributes: _Attributes) -> None:
        if reference := attributes.get("r"):
            letters = reference.rstrip(digits)
            self._row, self._column = int(reference[len(letters) :]), _column_number(letters)
        else:
            self._column += 1
        if attributes.get("t") == "e":
            self.errors[self._row].append(self._column)


class _OdsSurvey:
    """All the sheets of an ods workbook are loaded at once, so they share the limit."""

    def __init__(self) -> None:
        self._sheet = ""
        self._row = self._column = self._width = self._earlier_cells = self._cells = 0

    def visit(self, tag: str, attributes: _Attributes) -> None:
        if tag == "table":
            self._sheet = attributes.get("table:name", "")
            self._row = self._width = 0
            self._earlier_cells = self._cells
        elif tag == "table-row":
            self._row += int(attributes.get("table:number-rows-repeated", 1))
            self._column = 0
        elif tag in ("table-cell", "covered-table-cell"):
            self._column += int(attributes.get("table:number-columns-repeated", 1))
            if any(name.startswith(("office:", "table:formula")) for name in attributes):
                self._width = max(self._width, self._column)
                self._cells = self._earlier_cells + self._row * self._width
                _check_extent(self._sheet, self._row, self._width, self._earlier_cells)


def _check_extent(sheet: str, height: int, width: int, earlier_cells: int = 0) -> None:
    if height > limits.MAX_ROWS + 1 or earlier_cells + height * width > limits.MAX_SHEET_CELLS:
        raise FileRefusal(
            f"Sheet {quoted(sheet)} reaches row {height:,} and column {width:,}, past the limit "
            f"of {limits.MAX_SHEET_CELLS:,} cells or {limits.MAX_ROWS:,} rows. "
            "Delete any stray cells, or save the table as CSV."
        )


@lru_cache(maxsize=1024)
def _column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number


def _sheet_member(archive: ZipFile, sheet: str) -> str:
    entry = {each["name"]: each for each in _elements(archive, _XLSX_INDEX, "sheet")}[sheet]
    [link] = (value for name, value in entry.items() if name.endswith(":id"))
    targets = {
        each["Id"]: each["Target"] for each in _elements(archive, _XLSX_LINKS, "Relationship")
    }
    path = "xl/" + targets[link].removeprefix("/").removeprefix("xl/")
    return {name.lower(): name for name in archive.namelist()}[path.lower()]


def _elements(archive: ZipFile, member: str, wanted: str) -> list[_Attributes]:
    found = []

    def visit(tag: str, attributes: _Attributes) -> None:
        if tag == wanted:
            found.append(attributes)

    _walk(archive, member, visit)
    return found


def _walk(archive: ZipFile, member: str, visit: Callable[[str, _Attributes], None]) -> None:
    """Visit each element by its unprefixed name, without building a tree."""
    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda tag, attributes: visit(tag.rpartition(":")[2], attributes)
    with archive.open(member) as stream:
        parser.ParseFile(stream)
