"""MGS-SE's programme through the database, with every bill worked out from the filing."""

from decimal import Decimal
from fractions import Fraction

import pytest

from common.refusals import Refusal
from orders.operations.disconnections import order_disconnection
from orders.rules.orders import Ground as CaseGround
from supply.models import ApprovedSupplier, Supplier
from supply.operations.elections import approvals, drops, lapses
from supply.operations.elections.choices import withdraw_election
from supply.queries.elections import options_of
from supply.rules.elections import COMPANY, OWN_OPERATOR
from tests.journeys.metering import load_past_year, monthly_reads
from tests.office import by_clerk, on
from tests.orders.kit import at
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

THEIRS = part(900, company=False)
DEPOSIT_RULES = """
[[deposits]]
source = "A test"
effective = 2025-11-01
most_percent = 200
interest_percent = 1
interest_after_days = 0
review_months = 12
most_late_payments = 2
delinquent_bills_in_a_row = 2
"""


@pytest.fixture(autouse=True)
def _suppliers(office):
    set_up(office)


def split(days_before, days, *, to_company):
    share = Fraction(days_before, days)
    before = part(900, company=not to_company, share=share)
    return before + part(900, company=to_company, share=1 - share)


def drop(account, day, security, supplier=HARBOR.supplier, **more):
    form = {"received_on": on(day), "reference": "D-1", "security": Decimal(security)}
    sender = Supplier.objects.get(name=supplier)
    return drops.receive_drop_form(account, sender, **form, **by_clerk(day, **more))


def test_a_customer_tries_a_supplier_for_a_year_and_comes_back(office):
    account = shop(office)
    office.read(account, monthly_reads([900] * 17))
    with pytest.raises(Refusal, match=r"(?s)November 1 to March 31.*from 2026-02-27.*2026-04-01"):
        elect(account, HARBOR, "2026-01-20")
    mistake = elect(account, SOUND, "2026-03-10")
    assert elect(account, SOUND, "2026-03-11") == mistake
    with pytest.raises(Refusal, match="Withdraw it first"):
        elect(account, HARBOR, "2026-03-12")
    withdraw_election(mistake, **by_clerk("2026-03-12", reason="Wrong supplier"))
    assert supplies(account) == [("2026-01-05", "company")]

    election = elect(account, HARBOR, "2026-03-30")
    office.bill("2026-06-05")
    with pytest.raises(Refusal, match="took effect on 2026-05-01"):
        withdraw_election(election, **by_clerk("2026-05-01", reason="Too late"))
    offers = options_of(account, on("2026-06-10"))
    assert [(o.choice, o.is_current, str(o.start_date), bool(o.reasons)) for o in offers] == [
        (COMPANY, False, "2027-05-01", True),
        (HARBOR, True, "None", True),
        (SOUND, False, "2026-07-01", False),
        (OWN_OPERATOR, False, "2026-07-01", False),
    ]
    office.bill("2027-01-05")
    office.daily("2027-01-05")
    elect(account, COMPANY, "2027-04-01")
    office.bill("2027-06-05")

    assert totals(office, account) == [
        *[OWN] * 3,
        split(26, 30, to_company=False),
        *[THEIRS] * 11,
        split(26, 30, to_company=True),
        OWN,
    ]
    assert letters(account, "operator-start") == [SOUND.supplier, HARBOR.supplier]
    assert letters(account, "operator-end") == [HARBOR.supplier]
    assert list(account.rate_reviews.values_list("ccf", "finding")) == [(10_800, "qualifies")]


def test_customers_of_a_supplier_that_leaves_return_to_the_company_free_to_choose(office):
    stays, moves, joins = shop(office, "HARBOR GAS"), shop(office, HARBOR.supplier), shop(office)
    elect(joins, HARBOR, "2026-03-10")
    harbor = ApprovedSupplier.objects.get(supplier__name=HARBOR.supplier)

    def delist():
        approvals.delist_supplier(harbor, on("2026-04-15"), **by_clerk("2026-03-11", reason="Left"))

    delist()
    approvals.keep_supplier(harbor, **by_clerk("2026-03-11", reason="A mistake"))
    assert supplies(stays) == [("2026-01-05", "HARBOR GAS")]
    delist()
    with pytest.raises(Refusal, match="not on the approved list"):
        elect(joins, HARBOR, "2026-03-12")
    change = elect(moves, SOUND, "2026-03-12")
    assert supplies(moves)[1:] == [("2026-04-01", SOUND.supplier)]
    withdraw_election(change, **by_clerk("2026-03-13", reason="Thought again"))
    elect(stays, OWN_OPERATOR, "2026-04-10")

    assert supplies(joins) == [("2026-01-05", "company")]
    assert supplies(moves)[1:] == [("2026-04-15", "company")]
    assert supplies(stays)[1:] == [("2026-04-15", "company"), ("2026-05-01", "third-party")]


def test_a_defaulter_returns_when_the_security_is_paid_and_pays_for_unsupplied_gas(office):
    account = shop(office, HARBOR.supplier, start_date="2026-04-05")
    with pytest.raises(Refusal, match="own supplier"):
        drop(account, "2026-04-10", 500, SOUND.supplier)
    with pytest.raises(Refusal, match="depends on security"):
        drop(account, "2026-04-10", 0)
    form = drop(account, "2026-04-10", 800)
    with pytest.raises(Refusal, match="when the security is paid"):
        elect(account, COMPANY, "2026-04-10")
    lapse = lapses.report_lapse(account, on("2026-04-11"), **by_clerk("2026-04-13", reason="None."))
    case = lapses.give_notice_for_lapse(lapse, **by_clerk("2026-04-13"))

    def shut_off(day):
        ground = CaseGround.NO_SUPPLY
        return order_disconnection(account, ground, reason="", actor="clerk", now=at(day))

    with pytest.raises(Refusal, match="allows it from 2026-04-20"):
        shut_off("2026-04-17")
    office.pay(account, "2026-04-14", 300)
    drops.change_security(form, Decimal(500), **by_clerk("2026-04-15", reason="Too much"))
    assert len(supplies(account)) == 1
    order = shut_off("2026-04-20")
    office.pay(account, "2026-04-20", 200)

    for each in (case, order):
        each.refresh_from_db()
    assert (case.status, order.status) == ("cured", "cancelled")
    assert supplies(account)[1:] == [("2026-04-20", "company")]
    assert len(letters(account, "payment-default")) == 2
    office.read_and_bill(account, {"2026-05-05": 1900})
    delivery = split(15, 30, to_company=True)
    assert totals(office, account) == [delivery]
    assert "owed at the as-available rate" in alerts(account)[0]

    add_the_other_rates(office)
    office.daily("2026-05-06")

    nine_days = 900 * 9 // 30 * 2
    assert (totals(office, account), alerts(account)) == ([delivery + nine_days], [])
    assert office.balance(account) == delivery + nine_days


def test_security_is_capped_where_the_book_has_rules_and_lapses_with_a_new_supplier(office):
    add_the_other_rates(office, DEPOSIT_RULES)
    account, excused = shop(office, HARBOR.supplier), shop(office, HARBOR.supplier)
    load_past_year(office, account, lambda *_: 900)
    with pytest.raises(Refusal, match="limits this account's deposit"):
        drop(account, "2026-01-10", 50_000)
    drop(account, "2026-01-10", 500)
    drop(excused, "2026-01-10", 0, reason="A deposit is held")
    elect(account, SOUND, "2026-01-12")

    days = ("2026-01-31", "2026-02-03")
    assert [drops.close_overtaken_drops(account.utility, on(d), "job") for d in days] == [0, 1]
    assert office.balance(account) == 0
    assert supplies(excused)[1:] == [("2026-01-10", "company")]
