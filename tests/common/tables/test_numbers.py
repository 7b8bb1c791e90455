from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from common.refusals import Refusal
from common.tables import Column, FileRefusal, open_table
from common.tables.numerals import standardise

COLUMNS = [Column("read", numeric=True), Column("price", numeric=True)]


@pytest.mark.parametrize(
    ("cell", "number"),
    [
        ("$1,234.50", "1234.5"),
        ("(12.00)", "-12"),
        ("$ (1,200)", "-1200"),
        ("-$5", "-5"),
        ("$-5", "-5"),
        ("5.25-", "-5.25"),
        ("−5", "-5"),
        ("+.5", "0.5"),
        ("'-5", "-5"),
        ("1,234", "1234"),
        ("1.234", "1.234"),
        ("0,512", "0.512"),
        ("1\xa0234,5 €", "1234.5"),
        ("1'234'567.5", "1234567.5"),
        ("1.234,50", "1234.5"),
        ("1.5E+03", "1500"),
        ("\uff12\uff19", "29"),
    ],
)
def test_numbers_are_read_as_people_write_them(row_with, cell, number):
    assert row_with(cell).decimal("value") == Decimal(number)


@pytest.mark.parametrize(
    "cell",
    ["", "NaN", "inf", "1_000", "1,23,4", "1 2", "--5", "(-5)", "(5", ".", "5%", "1e99", "2²"],
)
def test_anything_else_is_a_bad_row(row_with, cell):
    with pytest.raises(Refusal, match=r"^value ") as refusal:
        row_with(cell).decimal("value")
    assert not isinstance(refusal.value, FileRefusal)


def test_money_has_no_fraction_of_a_cent(row_with):
    with pytest.raises(Refusal, match="fraction of a cent"):
        row_with("1.005").money("value")


def test_an_integer_may_end_in_zeros_but_not_in_a_fraction(row_with):
    assert row_with("1120.0").integer("value") == 1120
    with pytest.raises(Refusal, match="whole number"):
        row_with("1120.5").integer("value")


@pytest.mark.parametrize(
    ("text", "options", "number"),
    [
        ("read;price\n1,234;1\n", {}, "1234"),
        ("read;price\n1,234;1\n5;2,5\n", {}, "1.234"),
        ("read;price\n1.234;1\n5;2,5\n", {}, "1234"),
        ("read;price;memo\n1,234;1;2,5\n", {}, "1234"),
        ("read;price\n1,234;1\n", {"decimal_mark": ","}, "1.234"),
    ],
)
def test_the_numeric_columns_together_decide_the_decimal_mark(saved, text, options, number):
    with open_table(saved(text), COLUMNS, **options) as table:
        assert next(iter(table)).decimal("read") == Decimal(number)


def test_an_undecided_mark_in_a_semicolon_file_is_noted(saved):
    with open_table(saved("read;price\n1,234;1\n"), COLUMNS) as table:
        next(iter(table)).decimal("read")
        assert "--decimal-mark" in table.notes[0]


def test_a_file_with_both_marks_is_refused_by_name(saved):
    with (
        open_table(saved("read;price\n1.5;1\n2;2,5\n"), COLUMNS) as table,
        pytest.raises(FileRefusal, match=r"'1.5' in row 2.*'2,5' in row 3"),
    ):
        next(iter(table)).decimal("read")


def test_late_evidence_never_leaves_an_earlier_number_misread(saved):
    with open_table(saved("read;price;other\n1,234;1;2,5\n"), COLUMNS) as table:
        [row] = table
        row.decimal("read")
        with pytest.raises(FileRefusal, match="'1,234' in row 2 in doubt"):
            row.decimal("other")


def test_a_number_that_contradicts_the_stated_mark_is_refused(row_with):
    with pytest.raises(Refusal, match="decimal comma"):
        row_with("12.50", decimal_mark=",").decimal("value")


@settings(derandomize=True, database=None, deadline=None)
@given(st.decimals(-(10**9), 10**9, places=2), st.sampled_from([",.", ".,", " ,", "'."]))
def test_any_amount_survives_any_way_of_grouping_it(amount, marks):
    written = f"{amount:,f}".translate(str.maketrans(",.", marks))
    assert Decimal(standardise(written, marks[1])) == amount
