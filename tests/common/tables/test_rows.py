import pytest

from common.refusals import Refusal


@pytest.mark.parametrize(
    ("cell", "identifier"),
    [
        ("00123", "00123"),
        ("1001.0", "1001"),
        ('="00123"', "00123"),
        ("'00123", "00123"),
        ("1001.10", "1001.10"),
        ("12E34", "12E34"),
    ],
)
def test_identifiers_come_out_as_they_were_issued(row_with, cell, identifier):
    assert row_with(cell).identifier("value") == identifier


@pytest.mark.parametrize(
    ("cell", "message"),
    [("1.23457E+11", "mangled"), ("1E+11", "mangled"), ("9" * 65, "longer"), ('=""', "blank")],
)
def test_a_damaged_identifier_is_refused(row_with, cell, message):
    with pytest.raises(Refusal, match=message):
        row_with(cell).identifier("value")


@pytest.mark.parametrize(
    ("cell", "message"),
    [(" ", "blank"), ("A\x00B", "control"), ("#N/A", "error"), ("x" * 201, "longer than 200")],
)
def test_text_that_should_not_be_stored_is_refused(row_with, cell, message):
    with pytest.raises(Refusal, match=f"value .*{message}"):
        row_with(cell).text("value")


def test_a_name_keeps_its_own_apostrophe(row_with):
    assert row_with("'t Hooft").text("value") == "'t Hooft"


@pytest.mark.parametrize(
    ("cell", "flag"), [("TRUE", True), ("x", True), ("1.0", True), ("No", False), ("0", False)]
)
def test_flags_have_many_spellings(row_with, cell, flag):
    assert row_with(cell).flag("value") is flag


def test_a_choice_ignores_case_and_lists_what_is_allowed(row_with):
    spellings = {"on main": 1, "off main": 2}
    assert row_with("Off  Main").choice("value", spellings) == 2
    with pytest.raises(Refusal, match="value must be one of on main, off main, not 'near'"):
        row_with("near").choice("value", spellings)
