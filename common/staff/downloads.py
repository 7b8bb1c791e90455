"""Tables of results as sections of a page, and as files."""

import io
import tempfile
from collections.abc import Iterable
from decimal import Decimal
from itertools import islice

from django.http import FileResponse
from django.utils.html import format_html
from django.utils.text import slugify

from common.exports import write_export
from common.staff.sections import Grid, show, unbroken
from common.tables.sheets import Sheet, has_cents, write_xlsx

_MOST_SHOWN = 200


def sheet_grid(sheet: Sheet) -> Grid:
    rows = [[*map(_shown, row)] for row in islice(sheet.rows(), _MOST_SHOWN + 1)]
    title = sheet.title
    if rows[_MOST_SHOWN:]:
        title, rows = f"{title}: the first {_MOST_SHOWN} rows, and all in a download", rows[:-1]
    if rows and sheet.totals:
        rows.append([format_html("<strong>{}</strong>", _shown(cell)) for cell in sheet.totals])
    return Grid(title, sheet.headers, rows, empty="Nothing to show.")


def csv_download(name: str, sheet: Sheet) -> FileResponse:
    """It has no row of totals, so that a column can be added up."""
    file = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
    # Excel reads UTF-8 only after a byte order mark.
    text = io.TextIOWrapper(file, encoding="utf-8-sig", newline="")
    write_export(text, sheet.plain_headers(), sheet.rows)
    text.detach().seek(0)
    return FileResponse(file, as_attachment=True, filename=f"{slugify(name)}.csv")


def xlsx_download(name: str, sheets: Iterable[Sheet]) -> FileResponse:
    file = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
    write_xlsx(file, sheets)
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=f"{slugify(name)}.xlsx")


def _shown(cell: object) -> str:
    is_money = isinstance(cell, Decimal) and has_cents(cell)
    return unbroken(f"{cell:,}") if is_money else show(cell)
