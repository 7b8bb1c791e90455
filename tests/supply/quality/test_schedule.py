from datetime import date, datetime
from zoneinfo import ZoneInfo

import pytest

from supply.rules.quality import Method, Verdict
from supply.rules.quality.schedule import Outcome, Remedy, is_silent, what_is_owed
from tests.supply.quality.kit import OHIO, TERMS

day = date.fromisoformat


def standing(today, *history, code="siloxanes", origin="landfill", remedied=None):
    """Every parameter, after events of one such as "2026-01-15 fail" or "2026-01-15 pass field"."""
    outcomes = []
    for event in history:
        when, verdict, method, *_ = f"{event} lab".split()
        outcomes.append(Outcome(code, day(when), Method(method), Verdict(verdict)))
    remedies = [Remedy(code, day(remedied))] if remedied else []
    owed = what_is_owed(
        OHIO,
        origin,
        start=day("2026-01-01"),
        outcomes=reversed(outcomes),
        remedies=remedies,
        today=day(today),
    )
    return {each.parameter.code: each for each in owed}


def brief(today, *history, code="siloxanes", **kwargs):
    owed = standing(today, *history, code=code, **kwargs)[code]
    return f"{owed.state} {owed.frequency} {owed.passes} {owed.due}{' overdue' * owed.overdue}"


def test_a_test_that_was_never_made_is_missing_and_due_from_the_start():
    assert {each.state for each in standing("2026-01-01").values()} == {"missing"}
    assert brief("2026-01-01") == "missing yearly 0 2026-01-01"
    assert brief("2026-01-02") == "missing yearly 0 2026-01-01 overdue"
    assert brief("2026-01-02", code="oxygen") == "missing continuous 0 None"


def test_a_pass_stands_for_a_year():
    assert brief("2027-01-15", "2026-01-15 pass") == "pass yearly 0 2027-01-15"
    assert brief("2027-01-16", "2026-01-15 pass") == "missing yearly 0 2027-01-15 overdue"


def test_fail_pass_pass_fail_pass_pass_pass_returns_to_yearly_only_at_the_end():
    verdicts = ["fail", "pass", "pass", "fail", "pass", "pass", "pass"]
    history = [f"2026-0{month}-15 {verdict}" for month, verdict in enumerate(verdicts, 1)]
    assert [brief(event[:10], *history) for event in history] == [
        "fail monthly 0 2026-02-15",
        "pass monthly 1 2026-03-15",
        "pass monthly 2 2026-04-15",
        "fail monthly 0 2026-05-15",
        "pass monthly 1 2026-06-15",
        "pass monthly 2 2026-07-15",
        "pass yearly 0 2027-07-15",
    ]


def test_only_the_failed_parameter_is_tested_monthly():
    owed = standing("2026-01-15", "2026-01-15 fail")
    assert [code for code, each in owed.items() if each.frequency == "monthly"] == ["siloxanes"]


@pytest.mark.parametrize("april", [[], ["2026-04-15 inconclusive"], ["2026-04-15 pass field"]])
def test_a_month_with_no_lab_pass_starts_the_count_again(april):
    history = ["2026-01-15 fail", "2026-02-15 pass", "2026-03-15 pass", *april, "2026-05-15 pass"]
    assert brief("2026-04-30", *history).endswith("monthly 2 2026-04-15 overdue")
    assert brief("2026-05-01", *history).endswith("monthly 0 2026-04-15 overdue")
    assert brief("2026-05-15", *history) == "pass monthly 1 2026-06-15"


def test_a_month_counts_once_and_the_month_of_the_failure_not_at_all():
    history = ["2026-12-01 fail", "2026-12-20 pass", "2027-01-05 pass", "2027-01-06 pass"]
    assert brief("2027-01-31", *history) == "pass monthly 1 2027-02-05"


def test_a_failure_outweighs_a_pass_on_the_same_day():
    for history in (["fail", "pass"], ["pass", "fail"]):
        events = [f"2026-01-31 {verdict}" for verdict in history]
        assert brief("2026-01-31", *events) == "fail monthly 0 2026-02-28"


def test_a_remedy_ends_retesting_but_is_no_pass_and_answers_no_later_failure():
    history = ["2026-01-15 fail", "2026-03-01 fail"]
    assert brief("2026-01-19", *history, remedied="2026-01-20") == "fail monthly 0 2026-02-15"
    assert brief("2026-01-20", *history, remedied="2026-01-20") == "remedied yearly 0 2027-01-15"
    assert brief("2026-03-01", *history, remedied="2026-01-20") == "fail monthly 0 2026-04-01"


def test_an_inconclusive_result_settles_nothing():
    unproven = "2026-02-01 inconclusive"
    assert brief("2026-02-01", unproven) == "inconclusive yearly 0 2026-01-01 overdue"
    assert brief("2026-02-01", "2026-01-15 fail", unproven) == "fail monthly 0 2026-02-15"


def test_a_field_reading_can_fail_a_lab_parameter_but_cannot_pass_it():
    assert brief("2026-01-01", "2026-01-01 pass field") == "missing yearly 0 2026-01-01"
    assert brief("2026-01-01", "2026-01-01 fail field") == "fail yearly 0 2026-01-01"


def test_an_analyser_stands_in_for_the_lab_but_cannot_answer_its_failure():
    def sulfide(today, *history):
        return brief(today, *history, code="hydrogen-sulfide")

    reading = "2026-01-20 pass field"
    assert sulfide("2026-01-20", "2026-01-15 fail field", reading) == "pass continuous 0 None"
    assert sulfide("2026-01-20", "2026-01-15 fail", reading) == "fail monthly 0 2026-02-15"
    assert sulfide("2027-01-21", reading) == "missing yearly 0 2027-01-20 overdue"


def test_a_failure_is_retested_even_if_the_origin_does_not_owe_the_test():
    assert "siloxanes" not in standing("2026-01-15", "2026-01-15 pass", origin="geological")
    owed = standing("2026-01-15", "2026-01-15 fail", origin="geological")["siloxanes"]
    assert (owed.required, owed.frequency, owed.due) == (False, "monthly", day("2026-02-15"))


def test_silence_is_counted_in_real_hours_across_a_change_of_the_clocks():
    zone = ZoneInfo("America/New_York")
    heard = datetime(2026, 3, 7, 12, tzinfo=zone)
    assert not is_silent(TERMS.testing, heard, datetime(2026, 3, 8, 13, tzinfo=zone))
    assert is_silent(TERMS.testing, heard, datetime(2026, 3, 8, 13, 1, tzinfo=zone))
