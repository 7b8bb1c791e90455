from datetime import date, datetime
from decimal import Decimal
from zipfile import ZipFile

import pytest

from common.refusals import Refusal
from common.tables import Column, DateOrder, FileRefusal, limits, open_table
from tests.common.tables.payments import COLUMNS, EXPECTED, read

HEADER = ["account", "name", "amount"]
ROWS = [HEADER, ["007", "José", 1234.5], ["008", "Zoë", "(12.00)"]]


def save_ods(path, rows):
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    with ZipFile(path, "w") as archive:
        archive.writestr("mimetype", kind)
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content><table:table table:name="May">{rows}</table:table>'
            "</office:document-content>",
        )
    return path


def ods_row(cells, repeats=1):
    values = "".join(
        f'<table:table-cell office:value-type="string" office:string-value="{cell}" '
        f'table:number-columns-repeated="{repeats}"/>'
        for cell in cells
    )
    return f'<table:table-row table:number-rows-repeated="{repeats}">{values}</table:table-row>'


def test_the_visible_sheet_with_the_header_is_the_one_read(workbook):
    path = workbook(Cover=[["Payments"]], Empty=[], Old=[HEADER], May=ROWS, hidden=["Old"])
    assert read(path) == EXPECTED


def test_several_sheets_with_the_header_need_a_choice(workbook):
    path = workbook(April=[HEADER], May=ROWS)
    assert read(path, sheet="may") == EXPECTED
    with pytest.raises(FileRefusal, match=r"'April', 'May'.*--sheet"):
        read(path)
    with pytest.raises(FileRefusal, match="no sheet 'June'"):
        read(path, sheet="June")


def test_rows_are_numbered_as_on_the_sheet(workbook):
    with open_table(workbook(May={"C3": "read", "C5": 7}), [Column("read")]) as table:
        assert [(row.number, row.integer("read")) for row in table] == [(5, 7)]


def test_typed_cells_come_out_as_the_person_saw_them(workbook):
    moment = datetime.fromisoformat("2026-03-04T13:30")
    path = workbook(May=[list("abcde"), [1.1 * 3, 1.125, moment, date(2026, 3, 4), True]])
    with open_table(path, [Column("a")], decimal_mark=",") as table:
        [row] = table
        assert (row.decimal("a"), row.decimal("b")) == (Decimal("3.3"), Decimal("1.125"))
        assert row.date("c", DateOrder.DMY) == row.date("d", DateOrder.MDY) == date(2026, 3, 4)
        assert row.flag("e")


def test_identifiers_stored_as_numbers_are_noted_once(workbook):
    with open_table(workbook(May=[HEADER, [1001.0], [1002]]), COLUMNS) as table:
        assert [row.identifier("account") for row in table] == ["1001", "1002"]
        [note] = table.notes
        assert "leading zeros" in note


@pytest.mark.parametrize("value", [1234567890123456789, date(2026, 3, 4)])
def test_an_identifier_that_the_spreadsheet_changed_is_refused(workbook, value):
    with pytest.raises(Refusal, match="mangled"):
        read(workbook(May=[HEADER, [value, "Ann", 1]]))


def test_an_error_in_a_cell_is_not_taken_for_a_blank(workbook):
    path = workbook(May={"B2": "key", "C2": "value", "B3": 1, "C3": "#DIV/0!"})
    with open_table(path, [Column("key")]) as table:
        [row] = table
        assert row.has("value")
        with pytest.raises(Refusal, match="spreadsheet's error"):
            row.decimal("value")


def test_a_stray_cell_in_the_far_corner_is_refused(workbook):
    with pytest.raises(FileRefusal, match="row 1,048,576 and column 16,384"):
        read(workbook(May={"A1": "account", "XFD1048576": 1}))


def test_a_workbook_that_unpacks_past_the_limit_is_refused(workbook, monkeypatch):
    path = workbook(May=ROWS)
    monkeypatch.setattr(limits, "MAX_WORKBOOK_BYTES", path.stat().st_size)
    with pytest.raises(FileRefusal, match="unpacks to"):
        read(path)


def test_an_enormous_row_is_refused(workbook):
    with pytest.raises(FileRefusal, match="Row 2 is longer"):
        read(workbook(May=[HEADER, ["x" * 30_000] * 4]))


def test_a_truncated_workbook_is_refused(workbook, saved):
    with pytest.raises(FileRefusal, match="damaged"):
        read(saved(workbook(May=ROWS).read_bytes()[:2000]))


def test_an_unreadable_compound_file_is_refused(saved):
    with pytest.raises(FileRefusal, match="encrypted"):
        read(saved(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(2000)))


def test_another_kind_of_zip_archive_is_refused(tmp_path):
    with ZipFile(tmp_path / "files", "w") as archive:
        archive.writestr("payments.csv", "account")
    with pytest.raises(FileRefusal, match="zip archive"):
        read(tmp_path / "files")


def test_an_ods_workbook_is_read(tmp_path):
    assert read(save_ods(tmp_path / "book", "".join(map(ods_row, ROWS)))) == EXPECTED


def test_an_ods_cell_repeated_past_the_limit_is_refused(tmp_path):
    with pytest.raises(FileRefusal, match="past the limit"):
        read(save_ods(tmp_path / "book", ods_row(["x"], repeats=10_000)))
