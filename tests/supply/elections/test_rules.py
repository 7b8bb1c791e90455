"""MGS-SE sections 1, 6, 11 and 15, at each of their boundaries."""

from dataclasses import replace
from datetime import timedelta

import pytest

from common.refusals import Refusal
from supply.rules.elections import (
    COMPANY,
    OWN_OPERATOR,
    Choice,
    Option,
    Paperwork,
    Standing,
    faults_of,
    first_chance,
    timing,
)
from tariffs.book import parse_book, shipped_paths
from tests.office import on

SOURCE = shipped_paths()["southern-connecticut"].read_text("utf-8")
BOOK = parse_book(SOURCE)
(TERMS,) = BOOK.supply_elections
HARBOR, SOUND = Choice(Option.SUPPLIER, "Harbor"), Choice(Option.SUPPLIER, "Sound")


def standing(choice, established, since=None, **more):
    return Standing(
        choice=choice, established=on(established), since=on(since or established), **more
    )


def starts(standing, wanted, received, today=None, terms=TERMS):
    found = timing(standing, wanted, terms, received_on=on(received), today=on(today or received))
    return None if found.reasons else str(found.start_date)


@pytest.mark.parametrize(
    ("received", "start"),
    [
        ("2026-03-01", "2026-04-01"),
        ("2026-03-29", "2026-04-01"),
        ("2026-03-30", "2026-05-01"),
        ("2026-03-31", "2026-05-01"),
        ("2026-02-26", "2026-03-01"),
        ("2026-02-27", "2026-04-01"),
        ("2028-02-27", "2028-03-01"),
        ("2026-12-29", "2027-01-01"),
        ("2026-12-30", "2027-02-01"),
    ],
)
def test_third_party_supply_starts_next_month_given_three_days(received, start):
    assert starts(standing(COMPANY, "2020-01-01"), HARBOR, received) == start
    assert starts(standing(SOUND, "2026-01-05"), HARBOR, received) == start
    assert starts(standing(SOUND, "2026-01-05"), OWN_OPERATOR, received) == start


@pytest.mark.parametrize(
    ("received", "start"),
    [
        ("2027-03-01", None),
        ("2027-03-02", "2027-05-01"),
        ("2027-04-01", "2027-05-01"),
        ("2027-04-02", "2027-06-01"),
        ("2028-01-31", "2028-03-01"),
    ],
)
def test_third_party_supply_is_left_after_twelve_months_on_a_months_notice(received, start):
    assert starts(standing(HARBOR, "2020-01-01", "2026-05-01"), COMPANY, received) == start


@pytest.mark.parametrize(
    ("since", "received", "start"),
    [
        ("2026-05-01", "2027-03-29", None),
        ("2026-05-01", "2027-03-30", "2027-05-01"),
        ("2026-05-02", "2027-04-28", None),
        ("2026-05-02", "2027-04-29", "2027-06-01"),
    ],
)
def test_company_supply_is_kept_for_twelve_months_too(since, received, start):
    assert starts(standing(COMPANY, "2020-01-01", since), HARBOR, received) == start


@pytest.mark.parametrize(("held", "wanted"), [(COMPANY, HARBOR), (HARBOR, COMPANY)])
@pytest.mark.parametrize(
    ("established", "received", "start"),
    [
        ("2026-04-10", "2026-07-09", "2026-08-01"),
        ("2026-04-10", "2026-07-10", None),
        ("2026-08-15", "2026-09-28", "2026-10-01"),
        ("2026-08-15", "2026-09-29", None),
        ("2026-08-15", "2026-11-01", None),
        ("2026-01-05", "2026-02-26", None),
        ("2026-01-05", "2026-02-27", "2026-04-01"),
        ("2026-01-05", "2026-04-04", "2026-05-01"),
        ("2026-01-05", "2026-04-05", None),
        ("2026-12-10", "2026-12-10", "2026-12-10"),
        ("2026-12-10", "2026-12-11", None),
    ],
)
def test_a_new_customer_has_three_months_but_not_the_winter(
    held, wanted, established, received, start
):
    assert starts(standing(held, established), wanted, received) == start


@pytest.mark.parametrize(
    ("established", "today", "expected"),
    [
        ("2026-01-05", "2026-01-20", ("2026-02-27", "2026-04-01")),
        ("2026-01-05", "2026-04-05", ("2027-03-30", "2027-05-01")),
        ("2026-10-01", "2026-10-02", ("2027-11-29", "2028-01-01")),
    ],
)
def test_the_first_chance_is_after_the_winter_or_a_year_after_the_window(
    established, today, expected
):
    found = first_chance(standing(COMPANY, established), HARBOR, TERMS, on(today))

    assert tuple(map(str, found)) == expected


def test_an_election_never_starts_in_the_past_or_in_billed_days():
    settled = standing(COMPANY, "2020-01-01")
    billed = replace(settled, billed_until=on("2026-04-02"))
    new = standing(COMPANY, "2026-04-10", billed_until=on("2026-05-10"))

    assert starts(settled, HARBOR, "2026-03-10", "2026-04-01") == "2026-04-01"
    assert starts(settled, HARBOR, "2026-03-10", "2026-04-02") == "2026-05-01"
    assert starts(billed, HARBOR, "2026-03-10") == "2026-05-01"
    assert starts(new, HARBOR, "2026-04-10", "2026-05-12") == "2026-06-01"


def test_one_whose_supplier_left_is_free_and_a_book_may_deny_transfers_the_window():
    released = standing(COMPANY, "2026-11-05", "2026-12-01", is_released=True)
    transfer = standing(COMPANY, "2026-04-10", is_transfer=True)
    strict = TERMS.model_copy(update={"window_for_transfers": False})

    assert starts(released, HARBOR, "2026-12-10") == "2027-01-01"
    assert starts(transfer, HARBOR, "2026-05-10") == "2026-06-01"
    assert starts(transfer, HARBOR, "2026-05-10", terms=strict) is None
    assert starts(transfer, HARBOR, "2027-04-10", terms=strict) == "2027-05-01"


def test_third_party_supply_needs_its_papers():
    day = on("2026-05-10")
    later = day + timedelta(days=1)

    def faults(wanted, *papers):
        return len(list(faults_of(Paperwork(*papers), wanted, day)))

    assert [faults(each, day) for each in (COMPANY, HARBOR, OWN_OPERATOR)] == [0, 2, 3]
    assert [faults(each, day, day, None, True) for each in (HARBOR, OWN_OPERATOR)] == [0, 1]
    assert faults(HARBOR, day, later, None, True) == faults(COMPANY, later) == 1


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('schedule = "mgs-se"', 'schedule = "mgs-s"', "no schedule 'mgs-s'"),
        ('schedules = ["mgs-se"]', 'schedules = ["x"]', "no schedule 'x'"),
        ("[reserved.mgs-se]", "[reserved.x]", "no schedule 'x'"),
        ('location_input = "main"', 'location_input = "mdq"', "must be of type choice"),
        ('third_party = "third-party"', 'third_party = "other"', "supply is never 'other'"),
        ('{ supply = "company" } #', '{ supply = "none" } #', "supply is never 'none'"),
        ("inputs = { supply", "inputs = { suply", "no input 'suply'"),
        ('as_available = "as-avail"', 'as_available = "mgs-se"', "a service of its own"),
        ('successor = "mgs"', 'successor = "mgs-se"', "its own successor"),
        ("least_ccf = 5000", "least_ccf = 50000", "more than most_ccf"),
    ],
)
def test_a_mistake_in_the_book_is_named(old, new, cause):
    with pytest.raises(Refusal, match=cause):
        parse_book(SOURCE.replace(old, new))
