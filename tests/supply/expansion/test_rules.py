"""Who may take MGS-SE, and when they may leave it, at each boundary."""

from decimal import Decimal

import pytest

from accounts.rules.estimation import Usage
from supply.rules import expansion
from supply.rules.expansion import Finding
from tariffs.book import find_book
from tests.journeys.metering import months
from tests.office import on

(RATE,) = find_book("southern-connecticut").expansion_rate


@pytest.mark.parametrize(
    ("ccf", "first", "start", "cause"),
    [
        (5000, "2016-01-06", "2026-01-05", None),
        (30_000, "2014-01-01", "2023-12-31", None),
        (4999, "2020-01-01", "2026-01-05", "5,000 to 30,000 Ccf a year, not 4,999"),
        (30_001, "2020-01-01", "2026-01-05", "not 30,001"),
        (None, "2020-01-01", "2026-01-05", "anticipated"),
        (9000, "2013-12-31", "2020-01-01", "on or after 2014-01-01"),
        (9000, "2016-01-05", "2026-01-05", "ended on 2026-01-05"),
        (9000, "2016-02-29", "2026-02-28", "ended on 2026-02-28"),
    ],
)
def test_who_may_join(ccf, first, start, cause):
    reasons = expansion.against_joining(
        RATE, ccf=ccf and Decimal(ccf), first_service=on(first), start_date=on(start)
    )

    assert [cause in each for each in reasons] == ([True] if cause else [])


def test_a_years_use_is_the_latest_twelve_months_and_needs_them_all():
    history = [Usage(*period, Decimal(500), False) for period in months("2025-01-05", 14)]
    long = [Usage(on("2025-01-01"), on("2026-02-05"), Decimal(4000), False)]

    assert expansion.yearly_use(history, on("2026-03-05")) == 6000
    assert expansion.yearly_use(history, on("2026-01-05")) == 6000
    assert expansion.yearly_use(history, on("2026-01-04")) is None
    assert expansion.yearly_use(history[:5] + history[6:], on("2026-03-05")) is None
    assert expansion.yearly_use(long, on("2026-02-05")) == 3650


def test_reviews_fall_on_anniversaries_however_late_the_last_was():
    def after(finding, today):
        return str(expansion.next_review(finding, RATE, opened=on("2026-01-05"), today=on(today)))

    assert after(Finding.QUALIFIES, "2027-01-05") == "2028-01-05"
    assert after(Finding.TOO_MUCH, "2028-03-20") == "2029-01-05"
    assert after(Finding.UNKNOWN, "2027-01-05") == "2027-02-05"


def test_leaving_waits_for_twelve_months_and_for_a_months_notice():
    limits = expansion.limits_on_notice(RATE, joined=on("2026-01-05"), notice_on=on("2027-01-31"))

    assert list(map(str, limits.values())) == ["2027-01-05", "2027-02-28"]
