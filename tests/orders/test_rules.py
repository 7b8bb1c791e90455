from datetime import UTC
from decimal import Decimal

import pytest

from orders.rules.orders import CLOSED, OPEN, Conflict, Status, check_move
from orders.rules.service import Departure, deadline, earliest_start, liable_until
from orders.rules.work import Work, cost_of, stray_fields
from tariffs.book.service import service_on
from tariffs.models import Utility
from tests.office import on
from tests.orders.kit import at


@pytest.fixture
def ohio(db):
    utility = Utility.objects.get(code="ohio-gas")
    terms = service_on(utility.book.service, on("2026-01-01"))
    return {"terms": terms, "calendar": utility.calendar}


@pytest.mark.parametrize(
    ("moment", "is_open"),
    [
        ("2026-03-03 07:59:59", False),
        ("2026-03-03 08:00", True),
        ("2026-03-03 16:30", True),
        ("2026-03-03 16:30:01", False),
        ("2026-03-07 10:00", False),  # Saturday
        ("2026-07-03 10:00", False),  # Independence Day, as observed
        ("2026-11-26 10:00", False),
        ("2026-03-06 12:30Z", False),  # 07:30, before the clocks go forward
        ("2026-03-09 12:30Z", True),  # 08:30, after
        ("2026-10-30 21:00Z", False),  # 17:00, before they go back
        ("2026-11-02 21:00Z", True),  # 16:00, after
    ],
)
def test_business_hours_follow_the_utilitys_clock_and_holidays(ohio, moment, is_open):
    assert ohio["calendar"].is_business_hours(at(moment)) is is_open


@pytest.mark.parametrize(
    ("applied", "needs_line", "earliest"),
    [
        ("2026-03-02 15:00", False, "2026-03-05 15:00"),
        ("2026-03-05 23:30", False, "2026-03-09 00:30"),  # Sunday has 23 hours
        ("2026-10-30 00:30", False, "2026-11-01 23:30"),  # and here 25
        ("2026-03-02 15:00", True, "2026-03-30 00:00"),
        ("2026-05-04 15:00", True, "2026-06-02 00:00"),  # Memorial Day does not count
    ],
)
def test_notice_is_72_real_hours_or_20_business_days(ohio, applied, needs_line, earliest):
    found = earliest_start(at(applied), needs_line=needs_line, **ohio)
    assert found.astimezone(UTC) == at(earliest).astimezone(UTC)


@pytest.mark.parametrize(
    ("work", "requested", "wanted", "due"),
    [
        ("tariff-copy", "2026-03-02", None, "2026-03-09"),
        ("tariff-copy", "2026-03-03 03:00Z", None, "2026-03-09"),  # Still Monday in Ohio
        ("tariff-copy", "2026-03-07", None, "2026-03-13"),
        ("tariff-copy", "2026-11-23", None, "2026-12-01"),
        ("meter-test", "2026-03-02", None, "2026-04-13"),
        ("meter-test", "2026-05-18", None, "2026-07-01"),  # Memorial Day and Juneteenth
        ("new-line", "2026-03-02", None, "2026-03-30"),
        ("turn-on", "2026-03-02", "2026-03-05 00:00", "2026-03-05"),
        ("turn-on", "2026-03-02", "2026-03-14 00:00", "2026-03-16"),
    ],
)
def test_a_deadline_is_the_close_of_a_business_day(ohio, work, requested, wanted, due):
    assert deadline(work, at(requested), wanted and at(wanted), **ohio) == at(f"{due} 16:30")


def test_work_that_the_book_does_not_time_has_no_deadline(ohio):
    assert deadline("relocation", at("2026-03-02"), None, **ohio) is None


@pytest.mark.parametrize(
    ("facts", "until"),
    [
        ({"wanted": "2026-03-02"}, "2026-03-05"),
        ({}, "2026-03-10"),
        ({"wanted": "2026-03-14"}, "2026-03-16"),
        ({"obstacle": "other"}, "2026-03-10"),
        ({"obstacle": "failed-leak-test"}, "2026-03-10"),
        ({"obstacle": "nobody-there"}, None),
        ({"obstacle": "nobody-there", "vacated": "2026-03-04"}, "2026-03-10"),
        ({"obstacle": "another-denied-access", "vacated": "2026-03-12"}, "2026-03-12"),
        (
            {"obstacle": "nobody-there", "vacated": "2026-03-12", "affirmed": "2026-03-18"},
            "2026-03-18",
        ),
        ({"obstacle": "customer-denied-access", "vacated": "2026-03-12"}, None),
        ({"obstacle": "nobody-there", "vacated": "2026-03-12", "residential": False}, None),
    ],
)
def test_liability_after_a_request_to_stop_follows_sheet_3(ohio, facts, until):
    departure = Departure(
        residential=facts.get("residential", True),
        notified=on("2026-03-02"),
        wanted=on(facts.get("wanted", "2026-03-10")),
        obstacles=frozenset([facts.get("obstacle", "")]),
        vacated=on(facts.get("vacated")),
        affirmed=on(facts.get("affirmed")),
    )
    assert liable_until(departure, **ohio) == on(until)


def test_any_open_order_can_be_closed_and_a_closed_one_never_moves():
    for last in CLOSED:
        for status in OPEN:
            check_move(status, last)
        for status in Status:
            with pytest.raises(Conflict):
                check_move(last, status)


@pytest.mark.parametrize(
    ("current", "new"),
    [("requested", "en-route"), ("on-site", "en-route"), ("could-not-complete", "on-site")],
)
def test_a_crew_moves_only_forward_and_only_once_assigned(current, new):
    with pytest.raises(Conflict):
        check_move(current, Status(new))


def test_a_report_may_hold_only_what_its_kind_of_order_can_use():
    work = Work(done_at=at("2026-03-02"), leak_test_passed=False, error_percent=0)
    assert stray_fields("meter-test", work) == ["leak_test_passed"]
    assert stray_fields("reconnect", work) == ["error_percent"]


def test_a_cost_rounds_half_a_cent_up():
    assert cost_of(Decimal("1.25"), Decimal("68.50")) == Decimal("85.63")
