from decimal import Decimal

import pytest
from django.core import mail
from django.utils import timezone

from accounts.models import Alert
from accounts.queries import meters_on_site
from billing.documents.notices import notice_document
from common import outbox
from tests import pdfs
from tests.arithmetic import ohio_bill, with_ohio_tax
from tests.journeys.metering import open_steady
from tests.journeys.money import billed, totals
from tests.office import RATE_20
from tests.orders.kit import (
    apply,
    assign,
    at,
    complete,
    do,
    fees,
    fresh,
    new_meter,
    open_orders,
    order_for,
    refused,
    start_order,
)

TESTED = {"leak_test_passed": True}


@pytest.fixture
def home(office):
    """Billed for 105 Ccf, to 1105 on February 5."""
    return billed(office, 105, email="pat@example.com")


def prove(account, day, read, percent, **more):
    more = {"customer_asked": True, **more}
    return do(account, "meter-test", day, read, error_percent=percent, **more)


def letter(account):
    return pdfs.text(notice_document(account.notices.latest("pk").copies.get().pk).pdf)


def numbers(account):
    return [meter.number for meter in meters_on_site(fresh(account))]


@pytest.mark.parametrize(
    ("percent", "accurate"), [("3", True), ("-3", True), ("3.01", False), ("-3.01", False)]
)
def test_a_second_test_is_charged_only_if_the_meter_is_within_3_percent(home, percent, accurate):
    prove(home, "2026-02-10", 1120, 0)
    assert fees(home) == []
    order = prove(home, "2026-02-20", 1150, percent)
    assert order.meter_test.accurate is accurate
    assert fees(home) == [("meter-test", with_ohio_tax(40))] * accurate
    assert open_orders(home) == ["meter-exchange"] * (not accurate)


@pytest.mark.parametrize(("day", "charges"), [("2027-02-09", 1), ("2027-02-10", 0)])
def test_a_test_is_free_again_after_twelve_months_to_the_day(home, day, charges):
    prove(home, "2026-02-10", 1120, 1)
    prove(home, day, 2000, 1)
    assert len(fees(home)) == charges


def test_failed_tests_and_the_companys_own_do_not_use_up_the_free_one(home):
    prove(home, "2026-02-05", 1105, 0, customer_asked=False)
    prove(home, "2026-02-10", 1120, 5, new_meter=new_meter())
    prove(home, "2026-02-20", 30, 0)
    assert fees(home) == []


def test_the_result_is_mailed_with_its_letter(home):
    assert prove(home, "2026-03-02", 1200, "-1.5").due_at == at("2026-04-13 16:30")
    prove(home, "2026-03-03", 1204, "1.5")
    outbox.send_waiting(now=timezone.now())
    free, charged = sorted(mail.outbox, key=lambda message: "41.99" in message.body)
    assert (free.to, "Result: 1.5% slow" in free.body) == (["pat@example.com"], True)
    text = pdfs.text(charged.attachments[0][1])
    assert all(each in text for each in ("Your meter is accurate.", "1.5% fast", "41.99"))


def test_a_fast_meter_is_replaced_and_its_bills_corrected(office, home):
    prove(home, "2026-02-15", 1147, 5, new_meter=new_meter())
    assert f"overcharged you by {ohio_bill(105) - ohio_bill(100)}" in letter(home).replace("$", "")
    office.read_and_bill(home, {"2026-03-05": 60})
    assert totals(office, home) == [ohio_bill(100), ohio_bill(40 + 60)]
    assert (numbers(home), open_orders(home), fees(home)) == (["NEW-1"], [], [])


def test_a_slow_meter_is_corrected_until_the_day_it_is_taken_out(office):
    account = billed(office, 96)
    prove(account, "2026-02-10", 1120, -4)
    complete(account.orders.get(kind="meter-exchange"), "2026-02-20", 1168, new_meter=new_meter())
    office.read_and_bill(account, {"2026-03-05": 30})
    assert totals(office, account) == [ohio_bill(100), ohio_bill(75 + 30)]
    assert account.instalments.count() == 12


def test_a_meter_that_has_stopped_is_replaced_and_left_to_a_person_to_back_bill(home):
    order = order_for(home, "meter-test", "2026-02-10")
    with refused("from -100%"):
        complete(order, "2026-02-10", 1105, error_percent=-101)
    complete(order, "2026-02-10", 1105, error_percent=-100, new_meter=new_meter())
    assert (numbers(home), Alert.objects.get().topic) == (["NEW-1"], "A meter had stopped")


def test_a_customer_who_has_moved_out_still_gets_their_test_and_their_own_refund(office, home):
    order = order_for(home, "meter-test", "2026-02-06", customer_asked=True)
    newcomer = complete(
        start_order(apply("2026-02-06", "2026-02-15", home)), "2026-02-15", 1147
    ).account
    office.read_and_bill(newcomer, {"2026-03-15": 1231})
    complete(order, "2026-03-16", 1234, error_percent=5, new_meter=new_meter())
    assert totals(office, home) == [ohio_bill(100), ohio_bill(40)]
    assert (totals(office, newcomer), numbers(newcomer)) == ([ohio_bill(80)], ["NEW-1"])
    refund = ohio_bill(105) + ohio_bill(42) - ohio_bill(100) - ohio_bill(40)
    assert f"overcharged you by {refund}" in letter(home).replace("$", "")


def test_a_failed_meters_exchange_passes_to_the_next_occupant(office, home):
    prove(home, "2026-02-05", 1105, 5)
    newcomer = complete(
        start_order(apply("2026-02-06", "2026-02-15", home)), "2026-02-15", 1147
    ).account
    exchange = newcomer.orders.get(kind="meter-exchange")
    complete(exchange, "2026-02-20", 1168, new_meter=new_meter())
    office.read_and_bill(newcomer, {"2026-03-15": 70})
    assert totals(office, home) == [ohio_bill(100), ohio_bill(40)]
    assert totals(office, newcomer) == [ohio_bill(20 + 70)]


def test_a_special_read_does_not_add_a_customer_charge(office, home):
    do(home, "read", "2026-02-18", 1150)
    office.bill("2026-02-18")
    office.read_and_bill(home, {"2026-03-05": 1200})
    assert totals(office, home) == [ohio_bill(105), ohio_bill(95)]


def test_the_crews_read_replaces_the_customers_and_corrects_its_bill(office, home):
    office.read(home, {"2026-03-05": 1215}, type="customer")
    office.bill("2026-03-05")
    do(home, "read", "2026-03-05", 1205)
    assert totals(office, home) == [ohio_bill(105), ohio_bill(100)]


def test_an_exchange_reported_after_the_bill_run_corrects_the_estimate(office):
    account = open_steady(office, cycle="5", read_day=5)
    order = order_for(account, "meter-exchange", "2026-02-02")
    office.bill("2026-02-15")
    complete(order, "2026-02-03", 1100, new_meter=new_meter(), reported="2026-02-16")
    assert totals(office, account) == [ohio_bill(100 + 2 * 4)]


def test_an_order_for_a_meter_that_has_gone_is_not_dispatched(home):
    order = order_for(home, "meter-test", "2026-02-09")
    do(home, "meter-exchange", "2026-02-10", 1120, new_meter=new_meter())
    with refused("no longer at these premises"):
        assign(order, "2026-02-11")


def test_the_only_meter_comes_out_with_the_gas_off_and_reconnection_needs_another(office, home):
    with refused("The gas is on"):
        order_for(home, "meter-removal", "2026-02-10")
    with refused("each meter is an account of its own"):
        order_for(home, "meter-set", "2026-02-10")
    do(home, "disconnect", "2026-02-10", 1120)
    do(home, "meter-removal", "2026-02-10", 1120)
    order = order_for(home, "reconnect", "2026-02-20")
    with refused("Give the new meter"):
        complete(order, "2026-02-20", **TESTED)
    complete(order, "2026-02-20", new_meter=new_meter(), **TESTED)
    office.read_and_bill(home, {"2026-03-05": 50})
    assert totals(office, home)[-1] == ohio_bill(15 + 50)


@pytest.mark.parametrize("on_an_order", [True, False])
def test_an_idle_meter_set_elsewhere_leaves_its_old_premises_needing_one(office, home, on_an_order):
    (number,) = numbers(home)
    do(home, "turn-off", "2026-02-10", 1120)
    if on_an_order:
        do(home, "meter-removal", "2026-02-11", 1120)
    moved = {"new_meter": new_meter(number, 1120), "piping_inspected_by": "The county", **TESTED}
    elsewhere = complete(start_order(apply("2026-02-09", "2026-02-12")), "2026-02-12", **moved)
    order = start_order(apply("2026-02-12", "2026-02-17", home, name="Sam Second"))
    with refused(f"serves account {elsewhere.account.number}"):
        complete(order, "2026-02-17", new_meter=new_meter(number, 1120), **TESTED)
    assert numbers(complete(order, "2026-02-17", new_meter=new_meter(), **TESTED).account) == [
        "NEW-1"
    ]
    office.read_and_bill(elsewhere.account, {"2026-03-12": 1190})
    assert totals(office, home)[-1] == ohio_bill(15)
    assert totals(office, elsewhere.account) == [ohio_bill(70)]


def test_a_plant_with_several_meters_gains_one_and_hands_both_on(office):
    plant = office.open(**RATE_20, meter="FIRST")
    order = order_for(plant, "meter-set", "2026-01-12")
    second = new_meter("SECOND", dials=8, unit="m3")
    with refused("leak test"):
        complete(order, "2026-01-12", new_meter=second)
    complete(order, "2026-01-12", new_meter=second, **TESTED)
    with refused("Say which meter"):
        order_for(plant, "meter-test", "2026-01-13")

    stop = order_for(plant, "turn-off", "2026-02-05")
    with refused("Give the read of meter SECOND"):
        complete(stop, "2026-02-05", reads={"FIRST": 201_000})
    reads = {"FIRST": Decimal(201_000), "SECOND": Decimal(100_000)}
    complete(stop, "2026-02-05", reads=reads)
    order = start_order(apply("2026-02-05", "2026-02-09", plant))
    assert numbers(complete(order, "2026-02-09", reads=reads, **TESTED).account) == list(reads)
