"""Whole cases, with amounts worked out from Sheet 10 in exact fractions."""

from decimal import Decimal
from fractions import Fraction

import pytest
import time_machine
from django.core.management import CommandError
from django.db import transaction

from billing.operations.charges import reverse_charge, reverse_posting
from billing.operations.service import stop_service
from common.refusals import Refusal
from orders.operations.disconnections import order_disconnection
from orders.rules.orders import Ground
from supply.operations.transportation import charges, endings
from supply.operations.transportation.groups import form_group, leave_group
from supply.operations.transportation.terms import agree_ufg, choose_balancing, flex_rate
from supply.operations.transportation.waivers import waive_imbalance, withdraw_waiver
from supply.rules.transportation.agreements import Assurances, Flex, Side
from tests.arithmetic import cents, ohio_bill, with_ohio_tax
from tests.office import by_clerk, on
from tests.orders.arrears import shut_off
from tests.orders.kit import clerk_at, fresh, refused
from tests.supply.transportation.kit import (
    agree,
    alerts,
    daily,
    flow,
    month_rows,
    plant,
    postings,
    standing,
    why,
)


@pytest.fixture(autouse=True)
def prices(office):
    office.price("0.60")
    with time_machine.travel("2027-06-01"):
        yield


def publish_index(office, month, value="0.40"):
    office.price(value, f"{month}-01", "index_per_ccf")


def transport_bill(first_block="0.15443", balancing=0):
    """For 10,000 Ccf: Sheets 10, 12, 13 and 17, then Sheet 11's tax."""
    rates = [(1, "9.08"), (10_000, first_block), (1000, "0.0071"), (1000, "0.0348"), (1, "2.25")]
    return with_ohio_tax(sum(cents(n * Fraction(r)) for n, r in [*rates, (10_000, balancing)]))


def test_fourteen_months_from_agreement_to_general_service(office):
    account = plant(office, "T1")
    agreement = agree(account, term_months=13)
    office.price("0.2", series="ufg")
    for month, index in (("2026-01", "0.40"), ("2026-03", "0.50"), ("2026-04", "9")):
        publish_index(office, month, index)
    # Net of a fifth: 12,500, 9,500, 11,500, 9,700 and 8,000, and then 10,000 until the last.
    sent = [15_625, 11_875, 14_375, 12_125, 10_000, *[12_500] * 7, 12_750]
    months = [f"{2026 + n // 12}-{n % 12 + 1:02}" for n in range(15)]
    rows = [r for m, d in zip(months, sent, strict=False) for r in month_rows("T1", m, d, 10_000)]
    office.load("transport-volumes", rows)
    flex = Flex("distribution.1", Decimal("0.12"), variable_cost=Decimal("0.05"))
    flex_rate(agreement, flex, on("2026-07-01"), **why("2026-01-20"))
    end = endings.give_notice_to_end(
        agreement, Side.CUSTOMER, on("2026-01-25"), **by_clerk("2026-01-26")
    )

    for n, month in enumerate(months[1:], 1):
        if n not in (8, 9):
            daily(agreement, f"{month}-01")
        office.read_and_bill(account, {f"{month}-01": 10_000 * n})

    shortfall = with_ohio_tax(cents(1500 * Fraction("0.75443")))
    assert end == on("2027-02-01")
    assert [(each.closing, each.total) for each in standing(agreement)] == [
        (500, Decimal("-560.00")),
        (0, 0),
        (1500, 0),
        (500, -(500 * Decimal("0.45") + 200 * Decimal("0.35"))),
        (0, shortfall),
        *[(0, 0)] * 7,
        (200, 0),
    ]
    bills = office.bills(account)
    assert [bill.total for bill in bills] == [
        transport_bill(),
        *[transport_bill(balancing="0.00381")] * 5,
        *[transport_bill("0.12", "0.00381")] * 7,
        ohio_bill(10_000, "0.60"),
    ]
    assert [bill.other_charges for bill in bills[:5]] == [-560, 0, 0, -295, shortfall]
    assert bills[0].shown_postings.filter(amount=-280).get().description == (
        "Imbalance for January 2026, surplus of 10 to 20% bought (Sheet 10): 1,000 Ccf × -$0.28. "
        "0.7 × the index of $0.4 per Ccf"
    )
    charges.close_out(agreement, Decimal("0.30"), **why("2027-03-02"))
    with refused("No gas is left"):
        charges.close_out(agreement, Decimal("0.30"), **why("2027-03-02"))
    journal = office.export("journal")
    assert sum(Decimal(r["debit"]) for r in journal if r["gl_account"] == "gas-purchased") == 915
    assert office.export("imbalances")[0]["total"] == "-560.00"
    assert alerts(account) == []


def test_a_month_waits_for_its_days_and_prices_and_corrections_are_reversals(office):
    account = plant(office, "T1")
    agreement, rows = agree(account), month_rows("T1", "2026-01", 12_500, 10_000)
    office.load("transport-volumes", rows[:-2])

    daily(agreement, "2026-02-03")
    assert alerts(account) == []
    daily(agreement, "2026-02-04")
    assert "delivered for 2026-01-30 to 2026-01-31" in alerts(account)[0]
    assert "No price for ufg" in alerts(account)[0]
    office.load("transport-volumes", rows)
    agree_ufg(agreement, Decimal(0), on("2026-01-01"), **why("2026-02-05"))
    daily(agreement, "2026-02-05")
    (alert,) = alerts(account)
    assert "No index for January 2026" in alert
    publish_index(office, "2026-01")
    flow(office, "T1", "2026-02", 10_000)
    for _ in range(2):
        office.daily("2026-03-01")
    assert (postings(account), alerts(account)) == (["-180.00", "-280.00", "-100.00"], [])
    with refused("Only the company can release"):
        choose_balancing(agreement, on("2026-03-01"), monthly=False, **why("2026-03-01"))

    correction = [rows[9] | {"delivered": 12_200, "reason": "The pipeline's revised statement"}]
    for each in (correction, rows, correction):
        office.load("transport-volumes", each)
    assert postings(account)[3:] == ["100.00", "-40.00"]
    assert agreement.settlements.count() == 3

    with refused("for 2026-01-12 by itself"):
        waive_imbalance(standing(agreement)[0], on("2026-01-12"), **why("2027-06-01"))
    waiver = waive_imbalance(standing(agreement)[0], **why("2027-06-01"))
    assert [(each.closing, each.total) for each in standing(agreement)] == [(2200, 0), (2200, 0)]
    assert "Consider releasing" in alerts(account)[0]
    withdraw_waiver(waiver, **why("2027-06-01"))
    assert office.balance(account) == -500

    credit = standing(agreement)[0].lines.first().posting
    with refused("cannot be reversed by itself"):
        reverse_charge(credit, **why("2027-06-01"))
    with transaction.atomic():
        reverse_posting(credit, **why("2027-06-01"))
        agreement.figures.filter(kind="consumed", date="2026-02-10").update(replaced=True)
        with pytest.raises(CommandError, match="Differences: 2"):
            office.run("audit")
        transaction.set_rollback(True)


def test_a_group_is_balanced_together_and_a_correction_reaches_every_member(office):
    accounts = [plant(office, number) for number in ("T1", "T2", "T3")]
    first, *_, third = members = [agree(each) for each in accounts]
    group = form_group("Pool", members, on("2026-01-01"), actor="clerk")
    leave_group(group.members.get(agreement=third), on("2026-02-01"), reason="Left", actor="clerk")
    office.price("0", series="ufg")
    publish_index(office, "2026-01")
    flow(office, "T1", "2026-01", 3250, 1000)
    flow(office, "T2", "2026-01", 0, 1000)
    flow(office, "T3", "2026-02", 1000, 1000)
    daily(first, "2026-03-01")
    assert standing(first) == []

    flow(office, "T3", "2026-01", 0, 1000)
    daily(first, "2026-03-01")
    assert [postings(each) for each in accounts] == [["-12.00"]] * 3
    assert [each.closing for each in standing(third)] == [50, 50]

    short = month_rows("T1", "2026-01", 2000, 1000)[9] | {"reason": "Misread"}
    office.load("transport-volumes", [short])
    amounts = [standing(each)[0].lines.get().amount for each in members]
    assert list(map(str, amounts)) == ["251.48", "251.48", "251.47"]
    assert [each.closing for each in standing(third)] == [0, 0]

    cost = (first, on("2026-01-10"), Decimal(100))
    passed = charges.pass_on_cost(*cost, reference="P-1", whole_group=True, **why("2027-06-01"))
    taxed = [with_ohio_tax(each) for each in ("33.34", "33.33", "33.33")]
    assert [each.posting.amount for each in passed] == taxed
    with refused("passed on already"):
        charges.pass_on_cost(*cost, reference="p-1", **why("2027-06-01"))


def test_a_refusal_lists_every_reason_and_a_locations_meters_add_up(office):
    account, shed = (plant(office, number, customer_number="C") for number in ("T1", "T2"))
    stranger = plant(office, "T3")
    year = {"start": "2025-01-01", "end": "2026-01-01", "usage": 30_000, "unit": "ccf"}
    office.load("usage", [year | {"account": number} for number in ("T1", "T2")])

    with pytest.raises(
        Refusal, match=r"(?s)not signed.*primary firm.*metering.*used 30,000 Ccf in twelve months"
    ):
        agree(account, assurances=Assurances())
    with refused("T3 is not this customer's"):
        agree(account, same_location=[stranger])
    agreement = agree(account, same_location=[shed, shed, account])
    assert agreement.qualified_by == "60,000 Ccf used at T1, T2"
    with refused("has an agreement from 2026-01-01"):
        agree(account, "2026-03-01", same_location=[shed])

    endings.end_agreement(agreement, on("2026-01-01"), **why("2026-01-02"))
    assert [span.schedule for span in account.spans.all()] == ["general-service"]


def test_termination_goes_through_the_guard_and_a_closed_account_is_wound_up(office):
    account, leaver = plant(office, "T1"), plant(office, "T2")
    agreement, leaving = agree(account), agree(leaver)
    office.price("0", series="ufg")
    with refused("No settled month has an excess"):
        endings.terminate_for_imbalance(agreement, **why("2026-01-20"))
    flow(office, "T1", "2026-01", 0)
    office.load("transport-volumes", month_rows("T2", "2026-01", 0, 1000)[:14])
    office.read(leaver, {"2026-01-15": 1000})
    stop_service(leaver, on("2026-01-15"), **by_clerk("2026-01-15"))
    office.bill("2026-01-15")
    daily(agreement, "2026-02-02")
    assert leaver.notices.get(kind="invoice").amount == with_ohio_tax("754.43")
    assert fresh(leaving).settled_until == on("2026-01-15")

    endings.terminate_for_imbalance(agreement, **why("2026-02-02"))
    with refused("allows it from 2026-02-09"):
        order_disconnection(account, Ground.IMBALANCE, reason="", **clerk_at("2026-02-06"))
    order = order_disconnection(account, Ground.IMBALANCE, reason="", **clerk_at("2026-02-09"))
    shut_off(order, "2026-02-09")
    daily(agreement, "2026-02-12")
    assert fresh(agreement).end_date == on("2026-02-10")
