"""Both sides of every boundary in Ohio Gas Sheet 3 and the rules that it cites."""

import pytest

from orders.rules.guard import Contact, Protection, Standing, judge
from orders.rules.orders import NOTICED, Ground
from orders.rules.restoring import deadline_after_certificate, deadline_after_payment
from tests.office import on
from tests.orders.arrears import ohio, ohio_verdict
from tests.orders.kit import at


def home(notice, **more):
    return Standing(is_home=True, notice=on(notice), **more)


def shop(notice):
    return Standing(is_home=False, notice=on(notice))


def contacted(notice, day, mailed):
    return home(notice, contacts=[Contact(on(day), mailed)])


def allows(standing, *times, ground="nonpayment"):
    return [ohio_verdict(ground, standing, when).allowed for when in times]


@pytest.mark.parametrize(
    ("ground", "standing", "last_refused", "first_allowed"),
    [
        ("nonpayment", home("2026-07-07"), "2026-07-20", "2026-07-21"),
        ("no-access", home("2026-07-07"), "2026-07-20", "2026-07-21"),
        # Business days leave out the weekend, and Friday, July 3.
        ("nonpayment", shop("2026-06-30"), "2026-07-07", "2026-07-08"),
        ("imbalance", shop("2026-06-30"), "2026-07-07", "2026-07-08"),
        ("no-supply", shop("2026-06-30"), "2026-07-07", "2026-07-08"),
        ("fraud", home("2026-07-01"), "2026-07-06", "2026-07-07"),
        ("curtailment", shop("2026-07-02"), "2026-07-06", "2026-07-07"),
        ("nonpayment", contacted("2026-01-09", "2026-01-23", False), "2026-01-30", "2026-02-02"),
        ("nonpayment", contacted("2026-01-09", "2026-01-26", False), "2026-02-04", "2026-02-05"),
        ("nonpayment", contacted("2026-01-09", "2026-01-23", True), "2026-02-04", "2026-02-05"),
        ("nonpayment", home("2026-03-20"), "2026-04-15", "2026-04-16"),
        ("nonpayment", home("2026-07-07", promised=on("2026-07-23")), "2026-07-22", "2026-07-23"),
        (
            "nonpayment",
            home("2026-06-22", has_tenants=True, tenants_notice=on("2026-07-06")),
            "2026-07-15",
            "2026-07-16",
        ),
    ],
)
def test_a_wait_ends_on_its_day_and_no_sooner(ground, standing, last_refused, first_allowed):
    assert allows(standing, last_refused, first_allowed, ground=ground) == [False, True]
    assert ohio_verdict(ground, standing, last_refused).first_moment == at(f"{first_allowed} 08:00")


@pytest.mark.parametrize(
    ("day", "is_short"),
    [
        ("2026-07-08", False),
        ("2026-07-09", True),
        ("2026-07-10", True),
        ("2026-11-09", False),
        ("2026-11-10", True),  # The Tuesday before Veterans Day.
        ("2026-11-25", True),
    ],
)
def test_thursday_friday_and_a_holidays_eve_end_at_half_past_twelve(day, is_short):
    standing = shop("2026-06-01" if day < "2026-10" else "2026-10-20")
    assert allows(standing, f"{day} 12:30", f"{day} 12:31") == [True, not is_short]
    assert allows(standing, f"{day} 12:31", ground="fraud") == [True]


@pytest.mark.parametrize("ground", sorted(NOTICED))
def test_a_ground_that_needs_notice_needs_business_hours(ground):
    standing = shop("2026-06-01")
    hours = ("07:59", "08:00", "16:30", "16:31")
    times = (f"2026-07-06 {hour}" for hour in hours)
    assert allows(standing, *times, ground=ground) == [False, True, True, False]
    assert not any(allows(standing, "2026-07-03", "2026-07-04", "2026-07-05", ground=ground))


def test_the_hour_is_ohios_on_either_side_of_a_clock_change():
    assert allows(shop("2026-02-20"), "2026-03-05 17:30Z", "2026-03-12 17:30Z") == [True, False]


def test_winter_begins_on_november_first_and_only_for_homes():
    assert allows(home("2027-10-01"), "2027-10-29", "2027-11-01") == [True, False]
    assert allows(home("2028-10-02"), "2028-10-31", "2028-11-01") == [True, False]
    assert allows(shop("2028-10-02"), "2028-11-01") == [True]


def test_a_contact_made_before_the_notice_had_run_does_not_count():
    assert allows(contacted("2026-01-09", "2026-01-22", False), "2026-02-10") == [False]
    assert allows(contacted("2026-01-09", "2026-01-23", False), "2026-02-10") == [True]


def test_a_notice_lapses_sixty_days_after_it_has_run():
    assert allows(home("2026-06-04"), "2026-08-17", "2026-08-18") == [True, False]


def test_every_reason_is_given_with_the_first_moment_allowed():
    certificate = Protection("A certificate", on("2026-07-01"), on("2026-07-31"))
    verdict = ohio_verdict(
        "nonpayment", home("2026-06-30", protections=[certificate]), "2026-07-11"
    )
    assert verdict.reasons == [
        "A certificate protects it through 2026-07-31.",
        "Notice went out on 2026-06-30, and allows it from 2026-07-14.",
        "2026-07-11 is not a working day.",
    ]
    assert verdict.first_moment == at("2026-08-03 08:00")


@pytest.mark.parametrize("ground", Ground)
def test_with_no_rules_only_safety_tampering_and_the_customer_may_shut_off(ground):
    verdict = judge(ground, home("2026-06-01"), at("2026-07-06"), terms=None, calendar=ohio()[1])
    assert verdict.allowed == (ground in ("safety", "tampering", "customer-request"))


@pytest.mark.parametrize("ground", ["safety", "tampering"])
def test_safety_and_tampering_wait_for_nothing(ground):
    held = home(None, protections=[Protection("A hold", on("2026-12-01"), None)])
    assert allows(held, "2026-12-25 03:00", ground=ground) == [True]


@pytest.mark.parametrize(
    ("paid", "is_home", "due"),
    [
        ("2026-07-07 12:30", True, "2026-07-07"),
        ("2026-07-07 12:31", True, "2026-07-08"),
        ("2026-07-11 09:00", True, "2026-07-13"),
        ("2026-07-20 12:31", True, "2026-07-21"),
        ("2026-07-21 09:00", True, None),
        ("2026-07-24 09:00", False, "2026-07-27"),
    ],
)
def test_a_payment_sets_the_deadline_for_ten_business_days(paid, is_home, due):
    book, calendar = ohio()
    facts = {"off_since": on("2026-07-06"), "terms": book.reconnection[0], "calendar": calendar}
    deadline = deadline_after_payment(at(paid), is_home=is_home, **facts)
    assert deadline == (due and at(f"{due} 16:30"))


@pytest.mark.parametrize(
    ("received", "due"),
    [
        ("2026-07-10 15:29", "2026-07-10"),
        ("2026-07-10 15:30", "2026-07-13"),
        ("2026-07-27 16:00", "2026-07-28"),
        ("2026-07-28 09:00", None),
    ],
)
def test_a_certificate_sets_the_deadline_for_twenty_one_days(received, due):
    book, calendar = ohio()
    terms, off_since = book.medical_certificates[0], on("2026-07-06")
    deadline = deadline_after_certificate(
        at(received), off_since=off_since, terms=terms, calendar=calendar
    )
    assert deadline == (due and at(f"{due} 16:30"))
