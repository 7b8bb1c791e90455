"""Joining and leaving MGS-SE, with every bill worked out from the filing."""

from decimal import Decimal
from fractions import Fraction

import pytest

from accounts.models import Customer
from billing.operations.service import start_service_after, stop_service
from common.refusals import Refusal
from supply.operations.elections import drops, lapses
from supply.operations.expansion import departures
from supply.operations.expansion.joining import Particulars, correct_first_service, put_on_rate
from supply.operations.expansion.reviews import review_rates
from supply.rules.expansion import Ground
from tests.arithmetic import cents
from tests.journeys.metering import load_past_year, monthly_reads
from tests.office import by_clerk, on
from tests.supply.elections.kit import (
    HARBOR,
    OWN,
    SOUND,
    add_the_other_rates,
    alerts,
    elect,
    letters,
    part,
    set_up,
    shop,
    supplies,
    totals,
)


@pytest.fixture(autouse=True)
def _suppliers(office):
    set_up(office)


def test_the_term_stays_with_the_premises_and_waits_for_the_successor(office):
    left = shop(office, HARBOR.supplier)
    office.load("first-service", [{"account": left.number, "date": "2016-04-20"}])
    elect(left, SOUND, "2026-02-01")
    office.read(left, {"2026-02-05": 1900})
    stop_service(left, on("2026-02-05"), **by_clerk("2026-02-05"))
    came = start_service_after(left, Customer(name="B"), on("2026-02-05"), **by_clerk("2026-02-05"))
    assert supplies(came) == [("2026-02-05", "company")]
    office.read(came, monthly_reads([900] * 4, "2026-02-05", 1900))

    days = ("2026-02-18", "2026-02-19", "2026-04-19", "2026-04-20", "2026-04-21")
    assert [departures.end_terms(came.utility, on(day), "job") for day in days] == [0, 1, 0, 1, 0]
    assert letters(came, "term-warning") == ["B"]
    assert "ended on 2026-04-20, but it cannot be moved to mgs" in alerts(came)[-1]
    office.bill("2026-06-05")
    assert totals(office, came) == [OWN] * 4

    add_the_other_rates(office)
    office.daily("2026-06-06")

    halves = part(900, company=True, share=Fraction(1, 2)) + cents("112.5")
    assert (totals(office, came), alerts(came)) == ([OWN, OWN, halves, 225], [])


def test_a_move_at_the_terms_end_is_set_ahead_and_follows_a_corrected_date(office):
    add_the_other_rates(office)
    account = shop(office, start_date="2016-05-10")
    utility = account.utility

    assert departures.end_terms(utility, on("2026-04-01"), "job") == 1
    with pytest.raises(Refusal, match="leaves its rate on 2026-05-10"):
        elect(account, HARBOR, "2026-04-30")
    correct_first_service(account, on("2016-05-01"), **by_clerk("2026-04-02", reason="Card"))
    assert account.spans.count() == 1
    departures.end_terms(utility, on("2026-04-02"), "job")

    assert account.spans.get(schedule="mgs").start_date == on("2026-05-01")
    assert len(letters(account, "rate-change")) == 2


def test_the_rate_is_left_on_notice_or_after_a_review_and_joined_only_if_available(
    office, django_assert_num_queries
):
    add_the_other_rates(office)
    small, fit = shop(office), shop(office, schedule="mgs")
    load_past_year(office, fit, lambda *_: 500)
    office.read(small, monthly_reads([400] * 12))

    def leave(account, ground, day, **dates):
        dates = {name: on(each) for name, each in dates.items()}
        return departures.leave_rate(account, "mgs", ground, **by_clerk(day, **dates)).start_date

    def join(*facts):
        day = "2026-02-01"
        put_on_rate(fit, Particulars(*facts), start_date=on(day), **by_clerk(day))

    with pytest.raises(Refusal, match=r"(?s)not 31,000.*on or after 2014-01-01.*ended on 2023"):
        join(on("2013-06-01"), "off", Decimal(31_000))
    join(on("2020-06-01"), "off")
    assert fit.spans.get(schedule="mgs-se").inputs["main"] == "off"
    with pytest.raises(Refusal, match=r"12 months.*not before 2027-02-01"):
        leave(fit, Ground.NOTICE, "2026-06-01", notice_on="2026-06-01", start_date="2027-01-31")
    assert leave(fit, Ground.NOTICE, "2026-06-01", notice_on="2026-06-01") == on("2027-02-01")
    departures.withdraw_departure(fit, **by_clerk("2026-07-01", reason="Stays"))
    assert leave(fit, Ground.NOTICE, "2027-01-20", notice_on="2027-01-20") == on("2027-02-20")

    with pytest.raises(Refusal, match="did not find"):
        leave(small, Ground.REVIEW, "2026-06-01")
    office.bill("2027-01-05")
    utility = small.utility
    assert [review_rates(utility, on(d), "job") for d in ("2027-01-04", "2027-01-09")] == [0, 1]
    assert "not 4,800" in alerts(small)[0]
    assert leave(small, Ground.REVIEW, "2027-01-10") == on("2027-01-10")
    assert alerts(small) == []
    steps = (review_rates, departures.end_terms, drops.close_overtaken_drops, lapses.settle_lapses)
    with django_assert_num_queries(len(steps)):
        assert not any(step(utility, on("2027-01-11"), "job") for step in steps)
