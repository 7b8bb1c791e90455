"""Sixteen months of the programme, with every bill and balance worked out apart from the code."""

from collections import Counter
from decimal import Decimal
from fractions import Fraction

import pytest
from django.core.management import CommandError

from accounts.models import Customer
from accounts.operations.chunks import in_chunks
from accounts.operations.passing_over import AccountsPassedOver
from billing.operations.corrections import correct_read
from billing.operations.service import start_service_after, stop_service
from common.periods import add_months
from common.refusals import Refusal
from gasworks.demo.example_rates import example_edition
from supply.models import Draw
from supply.operations.assignment.commodity import choose_supply, determine_usage, undo_choice
from supply.operations.assignment.daily import ASSIGNMENT_STEPS
from supply.operations.assignment.participation import end_participation
from supply.operations.assignment.remittances import remit, reverse_remittance
from supply.queries.assignment.changes import accounts_to_assign
from supply.queries.assignment.commodity import options_for
from supply.queries.assignment.register import replay
from supply.rules.assignment.participation import Ending
from tariffs.book.supplier_assignment import Commodity
from tariffs.queries import Utilities
from tests.office import by_clerk, on, why
from tests.supply.assignment.kit import (
    UTILITY,
    delivery,
    gas,
    load_offers,
    load_suppliers,
    open_shop,
    supplier,
    supply_of,
    taxed,
)

OFFERS = {"A": "4.10", "B": "4.50", "C": "5.05", "D": "6.00"}
USE = {"old": 60, "new1": 60, "new2": 60, "new3": 30, "small": 10, "ofB": 60, "ofD": 60}
MONTHS = [add_months(on("2026-02-01"), n) for n in range(16)]


@pytest.fixture(autouse=True)
def programme(office):
    office.install(example_edition())
    load_suppliers(office, *OFFERS)


def run_steps(day):
    utility = Utilities().named(UTILITY)
    return [step(utility, on(day), "daily") for step in ASSIGNMENT_STEPS.values()]


def price_in(month, name):
    """B is disqualified in June 2026 and D leaves after March 2027. Offers rise a cent a month."""
    median = "4.775" if month <= on("2026-06-01") else "5.05"
    median = median if month <= on("2027-03-01") else "4.575"
    return min(Fraction(OFFERS[name]), Fraction(median)) + Fraction(MONTHS.index(month), 100)


def test_sixteen_months(office, monkeypatch):
    # By the manual's method, this seed gives "old" to C, and "new1" to A again.
    monkeypatch.setattr("secrets.token_hex", lambda size: "0")
    first = {"old": "A", "ofB": "B", "ofD": "D"}
    shops = {
        n: open_shop(
            office, n, "mrr" if n in first else "sso", delivered=True, supplier=first.get(n)
        )
        for n in USE
    }
    for number in ("new1", "new2", "new3", "small"):
        clerk = by_clerk("2026-01-05", reason="From its appliances")
        determine_usage(shops[number], Decimal(12 * USE[number]), **clerk)

    for n, month in enumerate(MONTHS):
        posted = {name: str(Decimal(offer) + Decimal(n) / 100) for name, offer in OFFERS.items()}
        load_offers(office, f"{add_months(month, -1):%Y-%m}", **posted)
        run_steps(month - month.resolution)
        day = month.replace(day=5)
        reads = [{"meter": f"M-{k}", "date": day, "read": mcf * (n + 1)} for k, mcf in USE.items()]
        office.load("reads", reads)
        assert office.bill(day) == "Issued 7 bills; 0 accounts held.\n"
        clerk = by_clerk(day, reason="In writing")
        if month == on("2026-06-01"):
            end_participation(supplier("B"), Ending.DISQUALIFIED, day, **clerk)
        if month == on("2026-09-01"):
            end_participation(supplier("D"), Ending.WITHDRAWN, day, **clerk)
            choose_supply(shops["new3"], Commodity.ELECTIVE, start_date=day, **clerk)
    assert run_steps("2027-05-06") == [0, 0, 0, 0]

    # Each service, and the number of bills under it.
    story = {
        "old": [("A", 14), ("C", 2)],
        "new1": [("sso", 2), ("A", 14)],
        "new2": [("sso", 2), ("B", 3), ("C", 11)],
        "new3": [("sso", 2), ("A", 6), ("sco", 8)],
        "small": [("sso", 16)],
        "ofB": [("B", 5), ("A", 11)],
        "ofD": [("D", 14), ("A", 2)],
    }
    owed = Counter()
    for number, services in story.items():
        names, mcf, expected = [n for n, bills in services for _ in range(bills)], USE[number], []
        for month, name in zip(MONTHS, names, strict=True):
            price = {"sso": "5.40", "sco": "5.10"}.get(name) or price_in(month, name)
            expected.append(delivery(mcf) + taxed(mcf, price))
            owed[name] += gas(mcf, price)
        assert [bill.total for bill in office.bills(shops[number])] == expected, number
        assert shops[number].notices.count() == len(services) - 1
    balances = {row["supplier"]: Decimal(row["owed"]) for row in office.export("supplier-balances")}
    assert balances == {name: owed[name] for name in OFFERS}

    assert list(Draw.objects.order_by("month").values_list("accounts", flat=True)) == [0, 2]
    draw = Draw.objects.latest("month")
    assert (draw.date, draw.suppliers) == (on("2027-03-31"), ["A", "C"])
    draw.suppliers, draw.accounts = ["B"], 3
    assert len(list(replay(draw))) == 3
    with pytest.raises(CommandError):
        load_suppliers(office, "B", joined_date="2028-03-31")
    assert "may join again from 2028-04-01" in office.messages
    assert load_suppliers(office, "B", joined_date="2028-04-01").startswith("1 added")


def test_the_standard_offer_ends_on_time_even_with_no_supplier_to_go_to(office):
    known, unknown = (open_shop(office, number, "sso", delivered=True) for number in "12")
    office.read(known, {"2026-02-05": 150, "2026-03-05": 280})
    office.read(unknown, {"2026-02-05": 50, "2026-03-05": 90})
    office.bill("2026-02-05")
    run_steps("2026-02-28")
    assert supply_of(known) == [("sso", "", "2026-01-05")]

    office.bill("2026-03-05")
    run_steps("2026-04-01")
    office.read_and_bill(known, {"2026-04-05": 380})
    assert [row["account"] for row in office.export("exceptions")] == ["1"]
    assert sorted(known.utility.alerts.values_list("topic", flat=True)) == [
        "Annual usage needed",
        "Customers await a supplier",
    ]

    load_offers(office, "2026-03", **OFFERS | {"A": "9"})
    run_steps("2026-04-06")
    office.bill("2026-04-06")
    assert supply_of(known)[1:] == [("mrr", "B", "2026-03-05")]
    assert office.bills(known)[-1].total == delivery(100) + taxed(100, "4.50")
    assert supply_of(unknown) == [("sso", "", "2026-01-05")]


def test_a_customer_leaves_free_but_cannot_pick_an_assigned_supplier(office):
    load_offers(office, "2026-01", **OFFERS)
    shop = open_shop(office, "1", delivered=True, supplier="A")
    clerk = by_clerk("2026-01-15", reason="By phone")
    determine_usage(shop, Decimal("500.1"), **clerk)
    deal = {"supplier": supplier("C"), "price": Decimal("3.99"), "start_date": on("2026-01-15")}

    options = {each.commodity: " ".join(each.reasons) for each in options_for(shop, clerk["today"])}
    assert [each for each, why_not in options.items() if not why_not] == ["contract", "aggregation"]
    assert "up to 500 Mcf, and this account's is 500.1 Mcf" in options["elective"]
    with pytest.raises(Refusal, match="assigned, never chosen"):
        choose_supply(shop, Commodity.ASSIGNED, **deal, **clerk)
    choose_supply(shop, Commodity.AGGREGATION, **deal, **clerk)
    undo_choice(shop, **clerk)
    choose_supply(shop, Commodity.CONTRACT, **deal, **clerk)
    with pytest.raises(Refusal, match="on those terms already"):
        choose_supply(shop, Commodity.CONTRACT, **deal, **clerk)
    office.read_and_bill(shop, {"2026-02-04": 90})

    assert office.balance(shop) == delivery(90) + taxed(30, "4.10") + taxed(60, "3.99")
    with pytest.raises(Refusal, match="has been billed"):
        undo_choice(shop, **clerk)
    with pytest.raises(Refusal, match="earliest for a change, is 2026-02-04"):
        choose_supply(shop, Commodity.AGGREGATION, **deal, **clerk)

    moving = by_clerk("2026-02-10")
    stop_service(shop, on("2026-02-04"), **moving)
    heir = start_service_after(shop, Customer(name="Lee Sample"), on("2026-02-04"), **moving)
    assert supply_of(heir) == [("energy-choice", "", "2026-02-04")]
    run_steps("2026-02-10")
    assert supply_of(heir) == [("sso", "", "2026-02-04")]


def test_a_rebill_takes_back_what_was_remitted(office):
    load_offers(office, "2026-01", **OFFERS)
    shop = open_shop(office, "1", delivered=True, supplier="a")
    office.read_and_bill(shop, {"2026-02-04": 100})
    when = by_clerk("2026-02-10") | {"day": on("2026-02-10")}

    with pytest.raises(Refusal, match=r"is owed \$410.00"):
        remit(supplier("A"), Decimal("410.01"), "1", **when)
    slip = remit(supplier("A"), Decimal(41), "1", **when)
    reverse_remittance(slip, reason="Mistyped", **by_clerk("2026-02-10"))
    paid = remit(supplier("A"), Decimal(410), "2", **when)
    assert remit(supplier("A"), Decimal(410), "2", **when) == paid
    correct_read(office.stored_read(shop, "2026-02-04"), Decimal(80), why("2026-02-12"))

    (row,) = office.export("supplier-balances")
    assert list(row.values())[2:] == ["738.00", "410.00", "410.00", "-82.00"]
    remit(supplier("A"), Decimal(-82), "3", day=on("2026-02-15"), **by_clerk("2026-02-15"))
    net = Counter()
    for row in office.export("journal"):
        net[row["gl_account"]] += Decimal(row["debit"]) - Decimal(row["credit"])
    assert (net["supplier-payable"], net["cash"]) == (0, -328)
    assert net["receivable"] == delivery(80) + taxed(80, "4.10")


def test_a_quiet_day_costs_a_query_a_step(office, django_assert_num_queries):
    load_offers(office, "2026-01", **OFFERS)
    utility = Utilities().by_id[open_shop(office, "1", supplier="A").utility_id]

    with django_assert_num_queries(len(ASSIGNMENT_STEPS)):
        assert not any(
            step(utility, on("2026-01-20"), "daily") for step in ASSIGNMENT_STEPS.values()
        )


def test_a_bill_run_ends_the_standard_offer_and_a_small_shop_waits_for_news(office):
    load_offers(office, "2026-02", **OFFERS)
    large, small = (open_shop(office, number, "sso") for number in "12")
    office.read(large, {"2026-01-25": 150, "2026-02-25": 300, "2026-03-31": 400})
    office.read(small, {"2026-01-25": 10, "2026-02-25": 20})
    office.bill("2026-02-25")
    office.bill("2026-03-31")
    assert office.bills(large)[-1].total == taxed(100, "4.10")

    def due(day):
        return accounts_to_assign(small.utility, small.utility.book.supplier_assignment[0], on(day))

    assert (due("2026-04-01"), due("2026-05-01")) == ([], [small.pk])
    determine_usage(small, Decimal(201), **by_clerk("2026-04-01", reason="A new oven"))
    assert due("2026-04-01") == [small.pk]


def test_a_new_occupant_takes_over_neither_supplier_nor_exemption_nor_an_old_price(office):
    office.price("3", "2025-11-01", "supplier_price", UTILITY)
    load_offers(office, "2026-01", **OFFERS)
    church = open_shop(office, "1", supplier="D", sales_tax="0")
    waiting = open_shop(office, "2")
    for each in (waiting, church):
        office.read(each, {"2026-02-04": 90})
    office.bill("2026-02-04")
    assert office.problems(waiting) == ["cannot-price"]

    moving = by_clerk("2026-02-10")
    stop_service(church, on("2026-02-04"), **moving)
    heir = start_service_after(church, Customer(name="Lee Sample"), on("2026-02-04"), **moving)
    assert list(heir.spans.values_list("supplier", "inputs")) == [("", {})]


def test_an_account_passed_over_by_an_earlier_step_is_given_no_supplier_that_day(
    office, time_machine
):
    load_offers(office, "2026-01", **OFFERS)
    broken, sound = open_shop(office, "1"), open_shop(office, "2")
    time_machine.move_to("2026-01-31 12:00Z")
    with pytest.raises(AccountsPassedOver):
        in_chunks([broken.pk], lambda keys: 1 // 0)

    run_steps("2026-01-31")
    assert [each.supply_changes.count() for each in (broken, sound)] == [0, 1]

    time_machine.move_to("2026-02-01 12:00Z")
    run_steps("2026-02-01")
    assert [each.supply_changes.count() for each in (broken, sound)] == [1, 1]
