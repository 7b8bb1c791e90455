"""From a notice to the meter: Ohio Gas Sheets 3 to 5."""

from decimal import Decimal

import pytest
import time_machine
from django.core import mail

from accounts.models import Alert, Contact
from accounts.operations.contacts import Person, name_contact
from billing.operations.notices import Recipient, record_postmark
from billing.operations.payments import NewPayment, take_payment
from billing.operations.returns import return_payment
from billing.operations.service import stop_service
from common.models import Message
from common.refusals import Refusal
from orders.models import County, Order
from orders.operations.cases import COMMISSION, give_notice
from orders.operations.completion import apply_report
from orders.operations.field import take_payment_at_the_door
from orders.rules.orders import NOTICED, Ground
from tariffs.models import Utility
from tests.arithmetic import ohio_bill, with_ohio_tax
from tests.installation import race
from tests.office import MGS_SE, by_clerk, on
from tests.orders.arrears import (
    behind,
    disconnect_order,
    go_ahead,
    report_shut_off,
    shut_off,
    under_order,
)
from tests.orders.kit import (
    assign,
    at,
    clerk_at,
    complete,
    do,
    fees,
    fresh,
    open_orders,
    order_for,
    refused,
    turned_away,
)
from tests.servers import PostOffice

DAY = "2026-07-06"
OWED = ohio_bill(100)


def pay_the_crew(order, amount):
    details = {"method": "cash", "reference": f"R{amount}", "done_at": at(DAY)}
    return take_payment_at_the_door(order, Decimal(amount), **details, **clerk_at(DAY))


def county(**addresses):
    County.objects.create(
        utility=Utility.objects.get(code="ohio-gas"), name="Defiance", **addresses
    )


@pytest.mark.parametrize("clock", ["2020-01-01", "2026-06-22 16:00Z", "2030-01-01"])
def test_the_commands_give_one_result_whatever_the_clock_says(office, clock):
    with time_machine.travel(clock):
        account = behind(office, email="pat@example.com")
        for day in ("06-19", "06-22", "06-22", "06-20", "07-05"):
            office.daily(f"2026-{day}")
        assert office.export("orders") == []
        for day in ("07-06", "07-06", "06-25", "07-09"):
            office.daily(f"2026-{day}")
        assert [(o["kind"], o["status"]) for o in office.export("orders")] == [
            ("disconnect", "requested")
        ]
        office.pay(account, "2026-07-01", OWED)
    (notice,) = office.export("notices")
    assert (notice["date"], notice["earliest_date"]) == ("2026-06-22", DAY)
    assert [row["status"] for row in office.export("orders")] == ["cancelled"]


def test_missed_days_do_not_shorten_the_notice(office):
    behind(office)
    office.daily("2026-09-01")
    assert [row["earliest_date"] for row in office.export("notices")] == ["2026-09-15"]
    assert office.export("orders") == []


def test_a_book_with_no_rule_for_nonpayment_permits_none(office):
    account = office.open(**MGS_SE, opening_balance=900)
    office.daily(DAY)
    assert office.export("notices") == []
    with refused("permits no disconnection for nonpayment"):
        order_for(account, "disconnect", DAY, ground="nonpayment")


@pytest.mark.parametrize("ground", sorted(NOTICED))
def test_each_ground_needs_its_own_notice_and_a_go_ahead(office, ground):
    account = behind(office, **{"class": "commercial"})
    if ground is Ground.NO_ACCESS:
        turned_away(
            order_for(account, "read", "2026-06-10"), "2026-06-10", "customer-denied-access"
        )
    with refused("No notice"):
        order_for(account, "disconnect", "2026-06-22", ground=ground)
    copies = [Recipient(COMMISSION, "The commission", "1 Example Plaza")]
    give_notice(account, ground, reason="As we found", also_to=copies, **by_clerk("2026-06-22"))
    with refused("It is first allowed on"):
        order_for(account, "disconnect", "2026-06-23", ground=ground)
    order = order_for(account, "disconnect", "2026-06-29", ground=ground)
    with refused("no valid go-ahead"):
        complete(order, "2026-06-29")
    assert shut_off(order, "2026-06-29").status == "completed"
    assert account.shutoffs.get().ground == ground


def test_a_year_without_a_read_is_a_ground_until_the_meter_is_read(office):
    account = office.open(start_date="2025-09-02")
    with refused("read in time"):
        give_notice(account, Ground.NO_ACCESS, reason="No read", **by_clerk("2026-09-01"))
    give_notice(account, Ground.NO_ACCESS, reason="No read", **by_clerk("2026-09-02"))
    order = order_for(account, "disconnect", "2026-09-16", ground="no-access")
    do(account, "read", "2026-09-16", 1500)
    assert fresh(order).status == "cancelled"


def test_a_third_party_and_a_guarantor_each_get_the_letter(office):
    account = behind(office, email="pat@example.com")
    for role in Contact.Role:
        person = Person(role.label, "2 Elm Street", f"{role}@example.com")
        name_contact(account, role, person, writing="On file", **by_clerk("2026-06-10"))
    office.daily("2026-06-22")
    letters = [each for each in mail.outbox if "Jul 6, 2026" in each.body]
    assert sorted(each.to[0].split("@")[0] for each in letters) == [
        "guarantor",
        "pat",
        "third-party",
    ]
    assert all(each.attachments[0].content.startswith(b"%PDF") for each in letters)


def test_a_late_postmark_cancels_the_order_and_starts_the_days_again(office):
    account, order = under_order(office)
    record_postmark(account.cases.get().notice, on("2026-06-24"), **by_clerk(DAY))
    office.daily("2026-07-07")
    assert (fresh(order).status, disconnect_order(account)) == ("cancelled", None)
    office.daily("2026-07-08")
    assert disconnect_order(account).not_before == at("2026-07-08 08:00")


def test_no_notice_runs_while_the_mail_is_down(office, settings):
    accounts = [behind(office, email=f"{name}@example.com") for name in ("pat", "lee", "kim")]
    post = PostOffice()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", post.port
    for day in ("2026-06-22", DAY):
        with time_machine.travel(at(day)):
            office.daily(day)
    assert (Order.objects.count(), Alert.objects.filter(closed_at=None).count()) == (0, 3)

    post.open()
    try:
        for day in ("2026-07-07", "2026-07-08", "2026-07-21"):
            with time_machine.travel(at(day)):
                office.daily(day)
    finally:
        post.close()
    assert (Order.objects.count(), Alert.objects.filter(closed_at=None).count()) == (0, 0)
    office.daily("2026-07-22")
    assert all(map(disconnect_order, accounts))


def test_an_order_left_over_from_october_waits_for_the_winter_contact(office):
    account = behind(office, "2026-07-30")
    for day in ("2026-10-14", "2026-10-28"):
        office.daily(day)
    order = disconnect_order(account)
    with refused("winter contact"):
        assign(order, "2026-11-02")
    office.daily("2026-11-02")
    assert fresh(order).status == "cancelled"
    assert account.notices.get(kind="winter-contact").earliest_date == on("2026-11-16")


def test_paying_the_notice_is_enough_though_an_older_check_came_back(office):
    account = behind(office)
    older = office.pay(account, "2026-06-10", 40)
    office.daily("2026-06-22")
    return_payment(older, reason="R01", insufficient_funds=True, **by_clerk("2026-06-23"))
    office.daily(DAY)
    office.pay(account, DAY, OWED - 40)
    assert open_orders(account) == []


def test_the_crew_takes_the_notices_sum_and_fifteen_dollars_is_charged_once(office):
    account, order = under_order(office)
    order = assign(order, DAY)
    with refused("far more than is owed"):
        pay_the_crew(order, 999_999_999_999)
    pay_the_crew(order, 10)
    assert (fresh(order).is_open, fees(account)) == (True, [])
    for _ in range(2):
        pay_the_crew(order, OWED - 10)
    assert fresh(order).status == "cancelled"
    assert fees(account) == [("field-collection", with_ohio_tax(15))]


@pytest.mark.parametrize(
    ("asked", "done", "wrongful"),
    [
        ("06 10:00", "06 10:15", False),
        ("06 10:00", "06 10:16", True),
        ("09 12:25", "09 12:30", False),
        ("09 12:25", "09 12:31", True),
    ],
)
def test_a_go_ahead_lasts_fifteen_minutes_and_never_past_the_cutoff(office, asked, done, wrongful):
    account, order = under_order(office)
    go_ahead(order, f"2026-07-{asked}")
    report_shut_off(order, f"2026-07-{done}")
    assert account.shutoffs.get().wrongful == wrongful
    assert open_orders(account) == ["reconnect"] * wrongful


def test_a_payment_revokes_the_go_ahead_and_a_shut_off_after_it_is_wrongful(office):
    account, order = under_order(office)
    granted = go_ahead(order, DAY)
    office.pay(account, DAY, OWED)
    assert fresh(granted).revoked_at
    assert Alert.objects.get().topic == "Stop a shut-off"
    for _ in range(2):
        report_shut_off(order, "2026-07-06 10:05")
    assert (account.shutoffs.get().wrongful, open_orders(account)) == (True, ["reconnect"])


def test_a_shut_off_whose_report_was_waiting_is_not_lost_when_the_order_is_cancelled(office):
    account, order = under_order(office)
    kept = shut_off(order, DAY, read=99_999)
    office.pay(account, DAY, OWED)
    assert Alert.objects.filter(topic="The gas may be off").exists()
    apply_report(kept, kept.work, **clerk_at(DAY))
    assert (fresh(account).premises.gas, open_orders(account)) == ("off", ["reconnect"])


def test_stopping_the_account_leaves_the_gas_on_and_the_order_dead(office):
    account, order = under_order(office)
    stop_service(account, on(DAY), may_estimate=True, **by_clerk(DAY))
    with refused("not in service"):
        go_ahead(order, DAY)
    assert fresh(account).premises.gas == "on"


@pytest.mark.parametrize("kind", ["cut-and-plug", "meter-removal"])
def test_cutting_the_line_or_taking_the_meter_is_no_way_round_the_guard(office, kind):
    account, order = under_order(office)
    with refused("The gas is on"):
        order_for(account, kind, DAY)
    shut_off(order, DAY)
    work = assign(order_for(account, kind, DAY), DAY)
    office.pay(account, DAY, OWED + with_ohio_tax(40))
    assert fresh(work).status == "cancelled"
    with refused("to go back on"):
        order_for(account, kind, DAY)

    complete(account.orders.get(kind="reconnect"), "2026-07-06 11:00", 1160, leak_test_passed=True)
    report_shut_off(work, "2026-07-06 12:00", 1160)
    repairs = account.orders.filter(status="requested")
    assert open_orders(account) == ["tie-in"] * (kind == "cut-and-plug") + ["reconnect"]
    assert all(each.waiver and each.priority == "urgent" for each in repairs)


@pytest.mark.parametrize("address", ["welfare@example.org", ""])
def test_the_welfare_department_is_told_at_once_or_staff_are(office, address):
    county(welfare_email=address)
    _, order = under_order(office, county="defiance")
    shut_off(order, DAY)
    told = Message.objects.filter(recipient="welfare@example.org", body__contains="Pat Example")
    alerted = Alert.objects.filter(topic="A county must be told")
    assert (told.count(), alerted.count()) == ((1, 0) if address else (0, 1))


@pytest.mark.parametrize(
    ("start", "day", "listed"),
    [
        ("2026-07-20", "2026-10-19", 1),  # Its earliest day is November 16.
        ("2026-07-20", "2026-10-16", 0),
        ("2026-01-20", "2026-04-15", 1),
        ("2026-01-20", "2026-04-16", 0),
    ],
)
def test_a_county_that_asked_hears_beforehand_in_its_season(office, start, day, listed):
    county(services_email="services@example.org")
    behind(office, start, county="Defiance")
    behind(office, start, county="Elsewhere", name="Lee Other")
    for _ in range(2):
        office.daily(day)
    lists = Message.objects.filter(recipient="services@example.org")
    assert [("Pat" in each.body, "Lee" in each.body) for each in lists] == [(True, False)] * listed


@pytest.mark.postgres
@pytest.mark.parametrize("reported", [False, True])
def test_a_payment_racing_the_crew_ends_consistently(installation, reported):
    accounts = [behind(installation) for _ in range(4)]
    installation.daily("2026-06-22")
    installation.daily(DAY)
    for account in accounts:
        order, crews_move = assign(disconnect_order(account), DAY), go_ahead
        if reported:
            go_ahead(order, DAY)
            crews_move = report_shut_off
        payment = NewPayment(account, on(DAY), OWED + with_ohio_tax(40), "1001")
        answer, _ = race(
            lambda o=order, move=crews_move: move(o, DAY),
            lambda p=payment: take_payment(p, actor="bank"),
        )
        status = fresh(order).status
        if reported:
            assert (status, account.shutoffs.get().wrongful) in [
                ("completed", False),
                ("cancelled", True),
            ]
            assert open_orders(account) == ["reconnect"]
        else:
            assert (status, order.go_aheads.filter(revoked_at=None).count()) == ("cancelled", 0)
            warned = Alert.objects.filter(topic="Stop a shut-off", account=account).exists()
            assert warned != isinstance(answer, Refusal)
