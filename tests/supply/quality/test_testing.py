from datetime import date

import pytest

from common.refusals import Refusal
from supply.models import ReceiptPoint
from supply.operations.quality.testing import (
    book_test,
    cancel_test,
    flag_overdue_tests,
    flag_silent_analysers,
    record_remedy,
)
from supply.queries.quality.testing import bookings, parameter_names, standing_of
from tests.orders.screens import job
from tests.supply.quality.results_kit import TODAY, alerts, new_point, report, stream

FRIDAY = date(2026, 3, 6)


def test_a_test_needs_three_business_days_of_written_notice(point):
    with pytest.raises(Refusal, match="earliest day is 2026-03-11"):
        book_test(point, date(2026, 3, 10), ["mercury"], actor="clerk", today=FRIDAY)
    book_test(point, date(2026, 3, 11), ["mercury"], actor="clerk", today=FRIDAY)
    point.deliverer.refresh_from_db()
    assert point.deliverer.account.notices.get().title == "Notice of a gas quality test at P1"
    with pytest.raises(Refusal, match="no address"):
        book_test(new_point("P2", address=""), date(2026, 4, 1), ["Hg"], actor="c", today=FRIDAY)


def test_a_booked_test_is_cancelled_once_and_the_deliverer_is_told(point, staff):
    test = book_test(point, date(2026, 3, 20), ["mercury"], actor="clerk", today=FRIDAY)
    job(staff("Gas quality"), point, "cancel-a-lab-test").send(reason="The lab is closed")
    assert bookings(point, TODAY) == {}
    point.deliverer.refresh_from_db()
    assert point.deliverer.account.notices.latest("pk").title.endswith("at P1 is cancelled")
    with pytest.raises(Refusal, match="cancelled already"):
        cancel_test(test, reason="Again", actor="clerk", today=TODAY)


def test_a_remedy_ends_the_retests_of_that_parameter_alone(point):
    report(point, "2026-03-02", ("Hg", "0.06", "µg/m³"), ("NH3", "12", "ppmv"))
    record_remedy(point, "mercury", evidence="New carbon bed", actor="clerk", today=TODAY)
    assert parameter_names(standing_of(point, TODAY).retesting) == "Ammonia"
    with pytest.raises(Refusal, match="no failure to remedy"):
        record_remedy(point, "mercury", evidence="Again", actor="clerk", today=TODAY)


def test_an_overdue_test_is_flagged_once_from_the_day_after_it_was_due(point):
    report(point, "2026-01-15", ("NH3", "12", "ppmv"))
    flagged = [flag_overdue_tests(point.utility, date(2026, 2, d), "daily") for d in (15, 16, 17)]
    assert flagged == [0, 1, 0]
    assert alerts("Gas test overdue") == ["A lab test at P1 was due on 2026-02-15: Ammonia."]


def test_a_silence_is_flagged_once_even_if_it_is_of_one_parameter(point):
    stream(point, ["1"])
    stream(point, ["1"], first=200, name="N2")
    assert flag_silent_analysers(point.utility, date(2026, 3, 10), "daily") == 0
    for _ in range(2):
        flag_silent_analysers(point.utility, date(2026, 3, 11), "daily")
    assert alerts("Analyser silent") == [
        "No reading has come from P1 since Mon 2026-03-09 10:00 for Carbon Dioxide."
    ]


def test_an_analyser_that_never_spoke_is_silent_only_once_gas_flows(point):
    assert flag_silent_analysers(point.utility, TODAY, "daily") == 0
    ReceiptPoint.objects.update(status="accepted", start_date=date(2026, 3, 1))
    assert flag_silent_analysers(point.utility, TODAY, "daily") == 1
