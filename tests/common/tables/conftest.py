from contextlib import ExitStack

import pytest
from openpyxl import Workbook

from common.tables import Column, open_table


@pytest.fixture
def saved(tmp_path):
    """Save text or bytes exactly as given, under a name that says nothing of their kind."""

    def save(content):
        path = tmp_path / "upload"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def workbook(tmp_path):
    """Save sheets, each given as a list of rows or as values by cell reference."""

    def save(hidden=(), **sheets):
        book = Workbook()
        book.remove(book.active)
        for name, content in sheets.items():
            sheet = book.create_sheet(name)
            sheet.sheet_state = "hidden" if name in hidden else "visible"
            if isinstance(content, dict):
                for reference, value in content.items():
                    sheet[reference] = value
            else:
                for row in content:
                    sheet.append(row)
        path = tmp_path / "workbook"
        book.save(path)
        return path

    return save


@pytest.fixture
def row_with(saved):
    """The only row of a file whose `value` column holds the cell."""

    with ExitStack() as stack:

        def read(cell, **options):
            escaped = cell.replace('"', '""')
            path = saved(f'key,value\n1,"{escaped}"\n')
            columns = [Column("key"), Column("value")]
            [row] = stack.enter_context(open_table(path, columns, **options))
            return row

        yield read
