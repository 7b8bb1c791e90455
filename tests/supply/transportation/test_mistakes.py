"""Stops, corrections and loads that reach an agreement from outside."""

from datetime import timedelta
from decimal import Decimal

import pytest
import time_machine
from django.contrib.auth.models import User

from accounts.models import Customer
from accounts.operations.amendments import change_by_hand
from accounts.operations.schedules import Terms
from billing.operations.approvals import approve
from billing.operations.limits import OverLimit
from billing.operations.reopening import undo_stop
from billing.operations.service import start_service_after, stop_service
from common.periods import Period
from orders.operations.disconnections import order_disconnection
from orders.rules.orders import Ground
from supply.models import TransportAgreement
from supply.operations.transportation import charges, endings
from supply.operations.transportation.groups import form_group
from supply.operations.transportation.waivers import waive_imbalance, withdraw_waiver
from supply.queries.curtailment.requirements import preview
from supply.rules.transportation.agreements import Side
from supply.rules.transportation.meters import Metered, differences
from tests.arithmetic import with_ohio_tax
from tests.office import by_clerk, on
from tests.orders.kit import clerk_at, fresh, refused
from tests.orders.screens import REASON, job, job_url, words
from tests.supply.curtailment import kit as curtailment
from tests.supply.transportation.kit import (
    agree,
    alerts,
    daily,
    flow,
    month_rows,
    plant,
    standing,
    why,
)


@pytest.fixture
def priced(office):
    office.price("0.60")
    office.price("0", series="ufg")
    office.price("0.40", "2026-01-01", "index_per_ccf")
    with time_machine.travel("2026-06-01"):
        yield


def schedules(account):
    return [span.schedule for span in account.spans.order_by("start_date")]


def stop(office, account, day):
    office.read(account, {day: 10_000})
    stop_service(account, on(day), **by_clerk(day))


def test_an_undone_stop_takes_back_the_last_settlement_and_the_agreement_goes_on(
    office, priced, staff
):
    account = plant(office, "T1")
    agreement, rows = (
        agree(account, monthly_balancing=True),
        month_rows("T1", "2026-01", 12_500, 10_000),
    )
    office.load("transport-volumes", rows[:14])
    stop(office, account, "2026-01-15")
    daily(agreement, "2026-01-16")
    form = staff("Gas supply").get(job_url(agreement, "close-out-the-balance"))
    assert "A surplus of 500 Ccf is left. The customer is credited" in words(form)
    charges.close_out(agreement, Decimal("0.10"), **why("2026-01-16"))
    assert office.balance(account) == -560 - 50

    undo_stop(account, **why("2026-01-17"))
    assert schedules(account) == ["transportation"]
    daily(agreement, "2026-01-18")
    assert (office.balance(account), fresh(agreement).end_date) == (0, None)
    office.load("transport-volumes", rows)
    daily(agreement, "2026-02-01")
    assert [(each.closing, each.is_held) for each in standing(agreement)] == [(2500, True)]


def test_a_backdated_stop_settles_the_group_afresh_and_hands_on_no_transportation(office, priced):
    leaver, stayer = plant(office, "T1"), plant(office, "T2")
    first, second = agree(leaver), agree(stayer)
    form_group("Pool", [first, second], on("2026-01-01"), actor="clerk")
    flow(office, "T1", "2026-01", 0)
    flow(office, "T2", "2026-01", 12_500)
    daily(first, "2026-02-01")
    assert office.balance(leaver) == with_ohio_tax("2829.12")  # Half of 7,500 × $0.75443.

    stop(office, leaver, "2026-01-05")
    start = {"start_date": on("2026-01-05"), **by_clerk("2026-02-02")}
    assert schedules(start_service_after(leaver, Customer(name="Next"), **start)) == [
        "general-service"
    ]
    daily(first, "2026-02-02")
    assert (office.balance(leaver), office.balance(stayer)) == (0, -560)


def test_a_termination_falls_with_its_excess_or_its_agreement(office, priced):
    account = plant(office, "T1")
    agreement = agree(account)
    flow(office, "T1", "2026-01", 0)
    daily(agreement, "2026-02-02")
    endings.terminate_for_imbalance(agreement, **why("2026-02-02"))
    order = order_disconnection(account, Ground.IMBALANCE, reason="", **clerk_at("2026-02-09"))

    with pytest.raises(OverLimit) as over:
        waive_imbalance(standing(agreement)[0], **why("2026-02-09"))
    assert fresh(order).status != "cancelled"
    boss = User.objects.create(username="boss", is_superuser=True)
    approve(over.value.refer(), approver=boss, reason="Fair", now=clerk_at("2026-02-09")["now"])
    assert fresh(order).status == "cancelled"

    withdraw_waiver(agreement.waivers.get(), **why("2026-02-10"))
    case = endings.terminate_for_imbalance(agreement, **why("2026-02-10"))
    endings.end_agreement(agreement, on("2026-02-12"), **why("2026-02-10"))
    daily(agreement, "2026-02-12")
    assert fresh(case).outcome == "The transportation agreement has ended."


def test_a_loaded_agreement_is_balanced_in_dth_and_checked_against_the_meter(office, priced):
    account = plant(office, "T1", schedule="transportation")
    row = {"account": "T1", "start_date": "2026-01-01", "service": "interruptible"}
    row |= {"delivery_point": "Gate", "term_start": "2023-10-01", "opening_imbalance": -120}
    office.load("transport-agreements", [row])
    agreement = account.transport_agreements.get()
    office.price("1025", series="index_heat_content")
    # 1,025 Dth at 1,025 Btu/cf is a million cubic feet.
    days = month_rows("T1", "2026-01", 1025, 1025)
    office.load("transport-volumes", [each | {"unit": "dth"} for each in days])
    office.read_and_bill(account, {"2026-02-01": 10_400})

    daily(agreement, "2026-02-02")
    assert [(each.net, each.closing) for each in standing(agreement)] == [(10_000, -120)]
    (alert,) = alerts(account)
    assert "billed 10,400 Ccf, but the daily figures add up to 10,000 Ccf" in alert
    office.load("transport-volumes", [days[9] | {"delivered": "", "consumed": 10_400, **REASON}])
    daily(agreement, "2026-06-01")
    assert not any("meter billed" in each for each in alerts(account))
    notice = (agreement, Side.CUSTOMER, on("2026-02-02"))
    assert endings.give_notice_to_end(*notice, **by_clerk("2026-06-01")) == on("2026-10-01")


def test_only_its_own_jobs_move_an_account_and_cancelling_restores_its_terms(office, priced, staff):
    account = plant(office, "T1", schedule="transportation", negotiated="customer=5")
    agreement = agree(account, monthly_balancing=True)
    for terms, pointer in (
        (Terms(schedule="general-service"), "Take an account off transportation"),
        (Terms(schedule="transportation", inputs={"balancing": False}), "Change the balancing"),
    ):
        with refused(pointer):
            change_by_hand(account, terms, start_date=on("2026-03-01"), actor="clerk", reason="x")
    offered = job(staff("Customer service"), account, "change-schedule-or-inputs").values
    assert not [name for name in offered if "index" in name]

    endings.end_agreement(agreement, on("2026-01-01"), **why("2026-01-02"))
    assert Terms.of(account.spans.get()) == Terms(
        schedule="transportation", negotiated={"customer": "5"}
    )
    form = job(staff("Gas supply"), TransportAgreement, "take-an-account-off-transportation")
    form.send(account="T1", end="2026-03-01", **REASON)
    assert schedules(account) == ["transportation", "general-service"]
    with refused("does not take transportation"):
        endings.leave_transportation(account, on("2026-04-01"), **why("2026-04-01"))


def test_a_curtailment_counts_nominations_as_own_gas(office, priced):
    accounts = [plant(office, number) for number in ("T1", "T2", "T3")]
    members = [agree(each) for each in accounts]
    form_group("Pool", members[1:], on("2026-01-01"), actor="clerk")
    office.price("0.2", "2026-01-10", "ufg")
    curtailment.require(office, "2026-01-01", T1=(1000, 0, 0, 100), T2=(300,), T3=(100,))
    sent = [("T1", 13, 750), ("T2", 13, 250), ("T3", 13, 0), ("T1", 14, 1000)]
    rows = [{"account": n, "date": f"2026-01-{d}", "nominated": ccf} for n, d, ccf in sent]
    office.load("transport-volumes", rows, "--unit", "ccf")

    def own_gas(day):
        return [each.own_gas for each in preview(accounts[0].utility, on(day), 1).volumes[:3]]

    assert (own_gas("2026-01-12"), own_gas("2026-01-13")) == ([100, 300, 100], [600, 150, 50])
    declared = curtailment.declare("2026-01-12", "2026-01-13", 600)
    curtailment.use(accounts[0], "2026-01-14", 800, "2026-01-15")
    with refused("brought all the gas that it used"):
        curtailment.notify(declared, accounts[0], "2026-01-15")


@pytest.mark.parametrize(
    ("first", "second", "is_estimated", "flagged"),
    [(1134, 880, False, 0), (1135, 873, False, 2), (1500, 500, True, 0), (1500, 900, True, 1)],
)
def test_a_meter_may_differ_by_its_tolerance_and_a_day(first, second, is_estimated, flagged):
    start, middle, end = on("2026-01-01"), on("2026-01-11"), on("2026-01-21")
    bills = [
        Metered(Period(start, middle), Decimal(first), is_estimated),
        Metered(Period(middle, end), Decimal(second)),
        Metered(Period(end, on("2026-01-31")), Decimal(9999)),
    ]
    consumed = {start + timedelta(days=n): Decimal(100) for n in range(25)}

    assert len(list(differences(bills, consumed, Decimal(3)))) == flagged
