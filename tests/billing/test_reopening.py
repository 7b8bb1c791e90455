"""A stop that was entered by mistake."""

from decimal import Decimal

from accounts.models import Customer
from billing.operations.reopening import undo_stop
from billing.operations.service import start_service_after, stop_service
from tests.arithmetic import ohio_bill
from tests.journeys.money import billed, totals
from tests.office import by_clerk, on
from tests.orders.kit import at, do, refused
from tests.orders.screens import REASON, job


def test_the_month_that_was_cut_short_is_billed_once(office, staff, time_machine):
    account = billed(office, 100)
    stop_service(account, on("2026-02-15"), **by_clerk("2026-02-15"))
    office.bill("2026-02-15")
    office.pay(account, "2026-02-16", 100)
    time_machine.move_to(at("2026-02-17"))

    assert "in service again" in job(staff("Billing"), account, "undo-the-stop").send(**REASON)

    office.read_and_bill(account, {"2026-03-05": 1180})
    assert totals(office, account) == [ohio_bill(100), ohio_bill(80)]
    assert office.balance(account) == ohio_bill(100) + ohio_bill(80) - 100


def test_a_whole_month_keeps_its_prices_and_a_followed_account_stays_stopped(office):
    account, day = billed(office, 100), on("2026-02-05")
    stop_service(account, day, **by_clerk("2026-02-06"))
    office.price("0.9", "2026-02-07")
    undo_stop(account, **REASON, **by_clerk("2026-02-08"))
    assert [(bill.total, bill.final) for bill in office.bills(account)] == [(ohio_bill(100), False)]
    with refused("has not stopped"):
        undo_stop(account, **REASON, **by_clerk("2026-02-08"))

    stop_service(account, day, **by_clerk("2026-02-09"))
    reads = {office.meter(account).number: Decimal(1100)}
    after = start_service_after(
        account, Customer(name="Bo"), day, reads=reads, **by_clerk("2026-02-09")
    )
    with refused("Another account has followed"):
        undo_stop(account, **REASON, **by_clerk("2026-02-10"))
    do(after, "turn-off", "2026-02-11", 1110)
    with refused("The gas is off"):
        undo_stop(after, **REASON, **by_clerk("2026-02-12"))
