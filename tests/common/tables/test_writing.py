from datetime import date
from decimal import Decimal
from io import StringIO

import pytest

from common.tables import Column, open_table, write_csv


def written(headers, rows):
    stream = StringIO()
    write_csv(stream, headers, rows)
    return stream.getvalue()


def test_values_are_written_plainly():
    row = [date(2026, 3, 4), Decimal("-5.00"), Decimal("1E+3"), -2, None, True, False, "a,b"]
    assert written(["a"], [row]) == 'a\r\n2026-03-04,-5.00,1000,-2,,true,false,"a,b"\r\n'


@pytest.mark.parametrize("text", ["=SUM(A1)", "+1", "-5", "@home", "\tx", "\rx"])
def test_text_that_a_spreadsheet_would_run_is_guarded(text):
    assert written([text], [[text]]).count(f"'{text}") == 2


@pytest.mark.parametrize("text", ["=SUM(A1)", "-5", "'=x", '="7"', "'t Hooft", 'say "hi", Zoë'])
def test_exported_text_loads_again_unchanged(saved, text):
    with open_table(saved(written(["name"], [[text]])), [Column("name")]) as table:
        assert [row.text("name") for row in table] == [text]


def test_an_exported_identifier_loads_again_unchanged(saved):
    with open_table(saved(written(["id"], [["-007"]])), [Column("id")]) as table:
        assert [row.identifier("id") for row in table] == ["-007"]
