from decimal import Decimal

import pytest
from django.core.management import CommandError

from accounts.models import Alert
from common.refusals import Refusal
from orders.operations.completion import complete_order
from orders.rules.work import Work
from supply.models import Deliverer, ReceiptPoint
from supply.operations.deliverers.accounts import change_contact
from supply.operations.deliverers.costs import record_cost
from supply.operations.deliverers.points import accept_gas, record_progress
from supply.operations.deliverers.stoppages import (
    bar_deliverer,
    refuse_deliveries,
    resume_deliveries,
)
from supply.rules.contacts import Contact
from supply.rules.deliverers.points import Expense
from tests.office import on
from tests.orders.kit import at
from tests.supply.deliverers.kit import (
    CLERK,
    NOW,
    ROW,
    TODAY,
    applicant,
    deliver,
    delivering,
    fresh,
    last_letter,
    ready,
    refused,
)


def orders_of(point):
    return list(point.orders.order_by("pk").values_list("kind", "status"))


def test_a_bare_application_is_refused_with_every_reason(office):
    with pytest.raises(Refusal) as refusal:
        accept_gas(applicant(), on(TODAY), **CLERK)

    expected = ("bear the cost", "studies", "equipment", "agreement", "no meter", "end user")
    assert all(word in said for word, said in zip(expected, refusal.value.reasons, strict=True))


def test_gas_is_accepted_only_once_every_condition_holds(office):
    point = applicant(ready(office, end_user=office.open(), shutoff_required=True))
    with refused("shut-off .* not fitted.\n.* is not a transportation customer"):
        accept_gas(point, on(TODAY), **CLERK)

    record_progress(point, ready(office, shutoff_required=True, has_shutoff=True), **CLERK)
    with refused("No interconnection agreement was signed by 2026-02-01"):
        accept_gas(point, on("2026-02-01"), **CLERK)

    assert accept_gas(point, on("2026-02-02"), **CLERK).is_flowing
    assert "no obligation to buy" in last_letter(point)
    with refused("No end user"):
        record_progress(point, ready(office, end_user=None), **CLERK)


def test_four_columns_load_an_applicant_once(office):
    rows = [ROW, ROW | {"point": "W-1", "deliverer": "EXAMPLE LANDFILL", "origin": "Waste-water"}]

    assert office.load("receipt-points", rows).startswith("2 added")
    assert office.load("receipt-points", rows).startswith("0 added, 2 loaded before")

    stored = ReceiptPoint.objects.order_by("code").values_list("origin", "status")
    assert list(stored) == [("landfill", "applied"), ("wastewater", "applied")]
    assert Deliverer.objects.count() == 1
    with pytest.raises(CommandError):
        deliver(office, {"2026-03-01": 5})
    assert "Gas has not been accepted" in office.messages


def test_resuming_before_the_crew_comes_cancels_the_shut_in(office):
    point = delivering(office)
    refuse_deliveries(point, reason="Sour gas", **NOW)
    assert "Sour gas" in last_letter(point)
    with refused("No gas is being accepted"):
        refuse_deliveries(point, reason="Again", **NOW)

    resume_deliveries(point, reason="The retest passed", **NOW)

    assert orders_of(point) == [("shut-in", "cancelled")]
    assert fresh(point).is_flowing


def test_a_point_that_was_shut_in_stays_owed_a_reopening(office):
    point = delivering(office)
    order = refuse_deliveries(point, reason="Sour gas", **NOW).order
    complete_order(order, Work(done_at=NOW["now"]), **NOW)

    resume_deliveries(point, reason="It passed", **NOW)
    refuse_deliveries(point, reason="It failed again", **NOW)
    resume_deliveries(point, reason="It passed again", **NOW)

    assert orders_of(point) == [
        ("shut-in", "completed"),
        ("reopen", "cancelled"),
        ("shut-in", "cancelled"),
        ("reopen", "requested"),
    ]


def test_gas_over_a_partial_refusal_raises_one_alert(office):
    point = delivering(office)
    stamp = {"actor": "clerk", "now": at("2026-06-01 10:00")}
    refuse_deliveries(point, reason="Too lean to blend", daily_limit=Decimal(100), **stamp)

    deliver(office, {"2026-06-01": 400, "2026-06-02": 100})
    assert not Alert.objects.exists()
    deliver(office, {"2026-06-03": 101, "2026-06-04": 300})

    assert "101 Mcf on 2026-06-03" in Alert.objects.get().text


def test_a_bar_covers_every_point_for_good(office):
    point, waiting = delivering(office), applicant(ready(office), code="LF-2")

    bar_deliverer(point.deliverer, reason="Sour gas, three times", **NOW)

    assert (orders_of(point), orders_of(waiting)) == ([("shut-in", "requested")], [])
    for attempt in (
        lambda: resume_deliveries(point, reason="Sorry", **NOW),
        lambda: accept_gas(waiting, on(TODAY), **CLERK),
        lambda: applicant(code="LF-3"),
    ):
        with refused("barred for good"):
            attempt()


def test_gas_can_be_refused_without_an_address_but_nothing_invoiced(office):
    point = delivering(office, address="")

    refuse_deliveries(point, reason="Sour gas", **NOW)
    with refused("has no address"):
        record_cost(point, Expense.STUDY, "A study", Decimal(10), **CLERK)
    change_contact(point.deliverer, Contact("2 Tip Road"), actor="clerk")
    record_cost(point, Expense.STUDY, "A study", Decimal(10), **CLERK)
    change_contact(point.deliverer, Contact("3 Tip Road"), actor="clerk")

    assert fresh(point).deliverer.account.mailing_address == "3 Tip Road"


def test_only_the_first_btu_determination_is_the_companys(office):
    point = applicant()

    first, second = (
        record_cost(point, Expense.BTU_DETERMINATION, "Calorimeter", Decimal(180), **CLERK)
        for _ in range(2)
    )

    assert first.posting is None
    assert office.balance(second.posting.account) == 180
    assert "Please pay $180.00 by Jun 30, 2026" in last_letter(point)


def test_an_unpaid_invoice_never_touches_the_deliverers_gas_service(office):
    gas = office.open(name="Example Landfill")
    cost = record_cost(applicant(), Expense.METER, "A meter", Decimal("9100.50"), **CLERK)
    party = cost.posting.account

    for day in ("2026-07-20", "2026-08-20", "2026-10-20"):
        office.daily(day)

    assert party.customer != gas.customer
    assert (office.balance(party), office.balance(gas)) == (Decimal("9100.50"), 0)
    assert [row["kind"] for row in office.export("notices")] == ["invoice"]
    assert office.export("orders") == []
    assert cost.posting.rows.get().credit == "contributions-in-aid"
