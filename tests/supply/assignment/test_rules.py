"""The programme's arithmetic and dates, against the filing's words."""

from collections import Counter
from decimal import Decimal
from hashlib import sha256

import pytest
from hypothesis import given
from hypothesis import strategies as st

from common.periods import Period, add_months
from common.refusals import Refusal
from gasworks.demo.example_rates import example_edition
from supply.rules.assignment.changes import Billed, Rota, Supply, draw_suppliers, is_due_for_draw
from supply.rules.assignment.commodity import (
    AnnualUsage,
    Figure,
    Standing,
    annual_usage,
    reasons_against_assigning,
    reasons_against_choosing,
)
from supply.rules.assignment.cycle_months import parse_month
from supply.rules.assignment.participation import (
    Ending,
    Tenure,
    last_day_barred,
    last_month_served,
    reasons_against_joining,
    shortfall,
)
from supply.rules.assignment.retail_rate import what_changes, work_out
from tariffs.book import find_book, parse_book
from tariffs.book.supplier_assignment import Commodity
from tests.office import on

BOOK = parse_book(example_edition())
(TERMS,) = BOOK.supplier_assignment
TODAY = on("2026-06-01")


def offers(text):
    return {
        n: None if p == "-" else Decimal(p) for n, p in zip("ABCDE", text.split(), strict=False)
    }


@pytest.mark.parametrize(
    ("posted", "median", "prices"),
    [
        ("5", "5", "5"),
        ("7 4 5", "5", "5 4 5"),
        ("4.99 5.001 5.002 10", "5.0015", "4.99 5.001 5.0015 5.0015"),
        ("4 - 5", "4.5", "4 4.5 4.5"),
        ("5 5 5 6", "5", "5 5 5 5"),
    ],
)
def test_each_pays_the_lower_of_its_offer_and_the_median(posted, median, prices):
    assert work_out(TERMS.median, offers(posted)) == (Decimal(median), offers(prices))


def test_a_book_may_read_the_median_otherwise_and_no_offers_give_none():
    strict = TERMS.median.model_copy(update={"even_count": "lower", "no_offer": "hold"})

    assert work_out(strict, offers("4 - 5")) == (4, offers("4 - 4"))
    assert work_out(TERMS.median, offers("- -")) is None


@pytest.mark.parametrize(
    ("after", "change"),
    [
        ("4 5 6", ""),
        ("3 5 7", "move its price from 4 to 3"),
        ("4 5 4.5", "move the median from 5 to 4.5"),
        ("4 5 7 5", ""),
        ("- - -", "leave the month with no median"),
    ],
)
def test_only_what_customers_pay_counts_as_a_change(after, change):
    assert what_changes(TERMS.median, offers("4 5 7"), offers(after)) == change


@pytest.mark.parametrize(
    ("customers", "mcf", "qualifies"), [(100, "0", True), (0, "10000", True), (99, "9999.9", False)]
)
def test_either_threshold_qualifies_a_supplier(customers, mcf, qualifies):
    assert (not shortfall(TERMS.suppliers, customers, Decimal(mcf))) is qualifies


@pytest.mark.parametrize(
    ("notice", "serves_through", "barred_through"),
    [
        ("2026-02-28", "2026-03-01", "2027-03-31"),
        ("2026-03-01", "2026-03-01", "2028-03-31"),
        ("2026-04-01", "2027-03-01", "2028-03-31"),
        ("2026-12-31", "2027-03-01", "2028-03-31"),
    ],
)
def test_terms_run_to_the_march_cycle(notice, serves_through, barred_through):
    assert last_month_served(TERMS.suppliers, Ending.WITHDRAWN, on(notice)) == on(serves_through)
    assert last_day_barred(TERMS.suppliers, on(notice)) == on(barred_through)


def test_a_disqualified_supplier_is_told_the_first_day_on_which_it_may_return():
    past = Tenure(on("2025-01-31"), True, Ending.DISQUALIFIED, on("2026-06-01"), on("2028-03-31"))

    (reason,) = reasons_against_joining("North", [past], on("2028-03-31"))
    assert "from 2028-04-01" in reason
    assert reasons_against_joining("North", [past], on("2028-04-01")) == []
    months = ("2025-01-01", "2025-02-01", "2026-06-01", "2026-07-01")
    assert [past.serves(on(each)) for each in months] == [False, True, True, False]
    assert not past.takes_customers(on("2026-06-01"))


@pytest.mark.parametrize(
    ("customer", "mcf", "is_whole", "assigned", "may_elect"),
    [
        ("residential", "900", True, False, False),
        ("commercial", "200", True, False, True),
        ("commercial", "200.1", True, True, True),
        ("industrial", "500", True, True, True),
        ("public", "500.1", True, True, False),
        ("commercial", "150", False, False, False),
        ("commercial", "250", False, True, False),
    ],
)
def test_usage_decides_the_options(customer, mcf, is_whole, assigned, may_elect):
    standing = Standing(customer, AnnualUsage(Decimal(mcf), is_whole, ""), Commodity.STANDARD)
    chosen = {c for c in Commodity if not reasons_against_choosing(BOOK, TERMS, c, standing, TODAY)}

    assert (not reasons_against_assigning(BOOK, TERMS, standing, TODAY)) is assigned
    assert chosen - {Commodity.ELECTIVE} == {Commodity.CONTRACT, Commodity.AGGREGATION}
    assert (Commodity.ELECTIVE in chosen) is may_elect


def test_an_option_whose_rates_are_not_in_the_book_says_so():
    standing = Standing("commercial", AnnualUsage(Decimal(300), True, ""), Commodity.ASSIGNED)
    shipped = find_book("enbridge-ohio")

    (reason,) = reasons_against_choosing(shipped, TERMS, Commodity.ELECTIVE, standing, TODAY)
    assert "needs a schedule 'sco'" in reason


@pytest.mark.parametrize(
    ("months", "figure_date", "expected"),
    [
        (0, None, (0, False)),
        (11, None, (110, False)),
        (12, None, (120, True)),
        (20, None, (120, True)),
        (20, "2025-06-02", (999, True)),
        (20, "2025-06-01", (120, True)),
        (3, "2020-01-01", (999, True)),
    ],
)
def test_annual_usage_is_the_last_year_or_a_fresh_figure(months, figure_date, expected):
    history = [
        (Period(add_months(TODAY, -n - 1), add_months(TODAY, -n)), Decimal(10))
        for n in range(months)
    ]
    figure = figure_date and Figure(on(figure_date), Decimal(999))

    assert annual_usage(TERMS.customers, history, figure, TODAY)[:2] == expected


@pytest.mark.parametrize(("since", "is_due"), [("2026-03-07", True), ("2026-04-03", False)])
def test_twelve_cycles_make_a_year_wherever_the_reads_fall(since, is_due):
    bills = [Billed(on(day), on(day)) for day in ("2027-03-04", "2027-04-05")]
    supply = Supply(on("2026-01-01"), [], bills)

    assert is_due_for_draw(TERMS.reassignment, supply, on(since), on("2027-04-01")) is is_due


def test_one_customer_a_month_still_goes_round_the_suppliers():
    ever = Counter()

    assert [Rota("CAB", Counter(), ever).take_turn() for _ in range(4)] == list("ABCA")


@given(st.integers().map(str), st.integers(0, 40), st.integers(1, 5))
def test_a_draw_is_even_and_can_be_repeated_as_the_manual_says(seed, customers, suppliers):
    accounts, names = [str(n) for n in range(customers)], list("ABCDE"[:suppliers])
    drawn = draw_suppliers(seed, accounts[::-1], names[::-1])

    for each in (accounts, names):
        each.sort(key=lambda text: sha256(f"{seed}:{text}".encode()).hexdigest())
    assert drawn == {number: names[n % suppliers] for n, number in enumerate(accounts)}


def test_any_supplier_may_get_any_customer():
    assert {draw_suppliers(str(seed), ["1"], "ABC")["1"] for seed in range(30)} == set("ABC")


@pytest.mark.parametrize(
    "text", ["2026-03", "2026/3", "202603", "3/2026", "03.2026", "Mar-26", "March 2026", "2026 Mar"]
)
def test_a_month_is_read_as_people_write_it(text):
    assert parse_month(text) == on("2026-03-01")


@pytest.mark.parametrize("text", ["2026", "20263", "2026-13", "3/26", "2026.1", "Marsh 2026"])
def test_what_is_not_plainly_a_month_is_not_guessed(text):
    assert parse_month(text) is None


@pytest.mark.parametrize(
    ("right", "wrong", "cause"),
    [
        ('schedule = "mrr"', 'schedule = "mr"', "did you mean 'mrr'"),
        ('schedule = "sco"', 'schedule = "sso"', "serves two options"),
        ('schedule = "sco"', 'schedule = "ects-nr"', "needs the same service"),
        ('median_input = "median_price"', 'median_input = "sales_tax"', "must be of type price"),
        ('as_of = "bill-date"', "", 'needs as_of = "bill-date"'),
    ],
)
def test_a_book_is_checked(right, wrong, cause):
    with pytest.raises(Refusal, match=cause):
        parse_book(example_edition().replace(right, wrong))
