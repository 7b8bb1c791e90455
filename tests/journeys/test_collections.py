"""From an unpaid bill to a shut-off and back: Ohio Gas Sheets 3 and 5."""

from decimal import Decimal

from accounts.models import Alert
from billing.operations.returns import return_payment
from orders.queries.restoring import what_restores
from tests.arithmetic import ohio_bill, with_ohio_tax
from tests.office import by_clerk, on
from tests.orders.arrears import behind, disconnect_order, report_shut_off, shut_off, under_order
from tests.orders.kit import assign, at, complete, fees, fresh


def notices(office):
    return [(row["kind"], row["date"], row["earliest_date"]) for row in office.export("notices")]


def test_a_home_gets_notice_only_once_its_second_bill_is_past_due(office):
    behind(office)

    office.daily("2026-06-19")
    assert notices(office) == []

    office.daily("2026-06-22")
    office.daily("2026-06-22")
    assert notices(office) == [("disconnection", "2026-06-22", "2026-07-06")]
    assert Decimal(office.export("notices")[0]["amount"]) == ohio_bill(100)


def test_winter_adds_a_mailed_contact_and_thirteen_days(office):
    account = behind(office, "2025-10-19")
    for day in ("2026-01-06", "2026-01-20", "2026-02-01"):
        office.daily(day)
    assert disconnect_order(account) is None

    office.daily("2026-02-02")

    assert notices(office) == [
        ("disconnection", "2026-01-06", "2026-02-02"),
        ("winter-contact", "2026-01-20", "2026-02-02"),
    ]
    assert disconnect_order(account).not_before == at("2026-02-02 08:00")


def test_paying_the_notice_cancels_the_order_and_a_returned_check_brings_it_back(office):
    account, order = under_order(office)
    office.pay(account, "2026-07-06", ohio_bill(100) - Decimal("0.01"))
    assert fresh(order).is_open

    last_cent = office.pay(account, "2026-07-06", "0.01")
    assert [row["status"] for row in office.export("orders")] == ["cancelled"]

    return_payment(last_cent, reason="R01", insufficient_funds=False, **by_clerk("2026-07-07"))
    office.daily("2026-07-08")
    assert disconnect_order(account).not_before == at("2026-07-08 08:00")


def test_paying_what_restores_service_raises_the_reconnection(office):
    account, order = under_order(office)
    shut_off(order, "2026-07-06 10:00", 1160)
    fee = with_ohio_tax(40)
    assert what_restores(fresh(account), on("2026-07-07")).to_pay == ohio_bill(100) + fee

    office.pay(account, "2026-07-07", ohio_bill(100))
    assert not account.orders.filter(kind="reconnect").exists()
    office.pay(account, "2026-07-07", fee)

    reconnection = account.orders.get(kind="reconnect")
    assert reconnection.due_at == at("2026-07-07 16:30")
    complete(reconnection, "2026-07-07 14:00", 1160, leak_test_passed=True)
    assert (fresh(account).premises.gas, fees(account)) == ("on", [("reconnection", fee)])


def test_a_shut_off_with_no_go_ahead_is_recorded_and_undone_free(office):
    account, order = under_order(office)

    report_shut_off(assign(order, "2026-07-06"), "2026-07-06 10:00")

    assert account.shutoffs.get().wrongful
    assert Alert.objects.filter(topic="Gas was shut off wrongly").exists()
    reconnection = account.orders.get(kind="reconnect", priority="urgent")
    complete(reconnection, "2026-07-06 18:00", 1160, leak_test_passed=True)
    assert (fresh(account).premises.gas, fees(account)) == ("on", [])
