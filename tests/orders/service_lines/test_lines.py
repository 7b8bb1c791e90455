from decimal import Decimal

import pytest
from django.core.management import CommandError

from accounts.models import Customer
from accounts.operations.premises import set_owner
from billing.operations.payments import reverse_payment
from billing.operations.service import stop_service
from orders.models import Order, WorkAgreement
from orders.operations.applications import withdraw_application
from orders.operations.construction import record_winter_decision
from orders.operations.service_lines.agreements import cancel_agreement, order_work
from orders.operations.service_lines.billing import start_by_invoice
from orders.queries.arrears import debts_due_before
from tests.journeys.money import bill_months, billed, to_come, trial_balance
from tests.office import by_clerk, on
from tests.orders.kit import (
    apply,
    assign,
    clerk_at,
    complete,
    fresh,
    new_meter,
    refused,
    start_order,
)
from tests.orders.service_lines.kit import (
    ASKED,
    BUILT,
    ask,
    ask_as_newcomer,
    build,
    last_letter,
    price_line,
    register,
    sign,
)

GAS_ON = "2026-06-05"


@pytest.fixture
def home(office):
    return billed(office, start_date="2026-05-01")


def monthly(home, cost=1000, months=3):
    return build(sign(price_line(ask(home, "service-line"), cost, months=months)), 1234)


def turn_on(application):
    found = {"leak_test_passed": True, "piping_inspected_by": "County", "new_meter": new_meter()}
    return complete(start_order(application), GAS_ON, **found).account


def sell(account, day, *, sold=True):
    set_owner(account, Customer(name="Blair Buyer"), sold=sold, **by_clerk(day))


def test_a_lump_sum_is_paid_before_the_work_and_is_the_whole_price(office, home):
    line = sign(price_line(ask(home, "service-line"), "1850.00"))
    assert "Please pay $1,850.00 by May 4, 2026" in last_letter(line.invoice_account)
    with refused("$1,850.00 must be paid first"):
        build(line, 1)

    office.pay(line.invoice_account, ASKED, 1850)
    assert register(line) == {"held": "1850.00"}
    build(line, 2100)

    assert register(line) == {}
    assert trial_balance(office) == {"cash": 1850, "contributions-in-aid": -1850}
    assert not home.postings.exists()


def test_a_returned_payment_holds_the_order(office, home):
    line = sign(price_line(ask(home, "service-line"), 500))
    payment = office.pay(line.invoice_account, ASKED, 500)
    order = order_work(line, **clerk_at(ASKED))
    reverse_payment(payment, reason="Stopped", **by_clerk("2026-05-06"))
    with refused("$500.00 must be paid first"):
        assign(order, BUILT)


def test_monthly_payments_ride_on_the_bills_and_count_toward_disconnection(office, home):
    line = monthly(home)
    bill_months(office, home, [10, 10, 10, 10])

    payments = debts_due_before(home, on("2027-01-01")).filter(kind="instalment").order_by("pk")
    assert [(str(each.amount), each.bill.date.month) for each in payments] == [
        ("333.33", 6),
        ("333.33", 7),
        ("333.34", 8),
    ]
    assert (register(line), line.invoice_account) == ({}, None)


def test_payments_run_for_three_years_at_most(home):
    line = ask(home, "service-line")
    with refused("up to 36 monthly payments, not 37"):
        price_line(line, 3600, months=37)
    build(sign(price_line(line, 3600, months=36)), 1)
    assert to_come(home) == [100] * 36


def test_only_the_owner_can_sign(home):
    set_owner(home, Customer(name="Lee Landlord"), **by_clerk(ASKED))
    line = price_line(ask(home, "service-line"), 900, months=9)
    with refused("The owner of the premises, Lee Landlord, must sign"):
        sign(line)
    assert sign(line, by="lee  landlord").stage == "signed"


def test_a_paved_street_needs_a_decision(home):
    line = ask(home, "service-line")
    with refused("crosses a paved street"):
        price_line(line, 900, crosses_pavement=True)
    price_line(line, 900, crosses_pavement=True, decision="It can be bored")
    assert "Decided: It can be bored" in line.events.last().summary


def test_winter_needs_a_decision_whoever_raised_the_order(home):
    day = "2026-12-01"
    own = order_work(sign(price_line(ask(home, "service-line"), 9, months=1)), **clerk_at(ASKED))
    applied_for = start_order(apply(ASKED, GAS_ON, needs_line=True)).waits_for
    for order in (own, applied_for):
        with refused("needs a recorded decision"):
            complete(order, day)
        record_winter_decision(order, decision="No frost yet", **clerk_at(day))
        assert complete(order, day).status == "completed"


def test_a_sale_makes_the_balance_due_once_and_a_corrected_record_does_not(office, home):
    line = monthly(home)
    bill_months(office, home, [10])
    set_owner(home, Customer(name="P. Example"), **by_clerk("2026-06-09"))
    assert register(line) == {"to_come": "666.67"}

    sell(home, "2026-06-10")
    set_owner(home, Customer(name="A third"), sold=True, **by_clerk("2026-06-11"))

    assert to_come(home) == []
    assert "Please pay $666.67 by Jun 25, 2026" in last_letter(home)
    assert home.postings.filter(amount=Decimal("666.67"), regulated=True).count() == 1


def test_a_new_tenant_pays_nothing_and_the_applicant_is_invoiced_monthly(office, home):
    monthly(home)
    tenant = complete(start_order(apply("2026-05-20", "2026-06-01", home)), "2026-06-01", 1010)
    office.bill("2026-06-01")
    assert to_come(home) == [Decimal("333.33"), Decimal("333.34")]

    office.daily("2026-07-01")
    office.daily("2026-07-01")

    assert to_come(home) == [Decimal("333.34")]
    assert [each.amount for each in home.notices.filter(kind="invoice")] == [Decimal("333.33")]
    assert not tenant.account.postings.exists()


def test_a_buyer_who_takes_the_service_makes_the_sellers_balance_due(home):
    monthly(home)
    application = apply("2026-05-20", "2026-06-01", home, is_owner=True)
    buyer = complete(start_order(application), "2026-06-01", 1010).account
    assert "Please pay $1,000.00" in last_letter(home)
    assert not buyer.postings.exists()


def test_a_line_sold_before_it_is_laid_falls_due_whole_when_it_is(home):
    line = sign(price_line(ask(home, "service-line"), 1000, months=3))
    sell(home, "2026-05-05")
    build(line, 1)
    assert (to_come(home), "Please pay $1,000.00" in last_letter(home)) == ([], True)


def test_an_application_and_its_agreement_share_one_order_and_one_customer(office):
    application = apply(ASKED, GAS_ON, needs_line=True, is_owner=True)
    line = price_line(application.work_agreements.get(), 1200, months=24)
    with refused("Work needs a signed agreement"):
        complete(line.order, BUILT)
    line = sign(line)
    with refused("is raised for this work already"):
        order_work(line, **clerk_at(ASKED))
    complete(line.order, BUILT)
    assert register(line) == {"to_come": "1200.00"}

    account = turn_on(application)

    assert to_come(account) == [50] * 24
    assert (Customer.objects.count(), Order.objects.filter(kind="construction").count()) == (1, 1)


@pytest.mark.parametrize("progress", ["signed", "ordered", "laid"])
def test_an_application_finds_the_line_that_was_asked_for_first(office, progress):
    line = sign(price_line(ask_as_newcomer("service-line"), 1200, months=24))
    if progress == "ordered":
        order_work(line, **clerk_at(ASKED))
    if progress == "laid":
        build(line, 1)
    application = apply(BUILT, GAS_ON, address="9 NEW ROAD", is_owner=True, short_notice=True)
    (order,) = Order.objects.filter(kind="construction")
    if order.is_open:
        complete(order, BUILT)

    account = turn_on(application)

    assert start_order(application).waits_for == order
    assert (to_come(account), account.customer) == ([50] * 24, line.customer)


@pytest.mark.parametrize(
    ("is_owner", "figures"),
    [(False, {"to_come": "1200.00"}), (True, {"unpaid": "1200.00"})],
    ids=["a tenant", "a buyer"],
)
def test_a_builder_is_invoiced_when_another_takes_the_gas(office, is_owner, figures):
    line = build(
        sign(price_line(ask_as_newcomer("service-line", "Bo Builder"), 1200, months=24)), 1
    )
    account = turn_on(apply(BUILT, GAS_ON, is_owner=is_owner))
    assert register(line) == figures
    assert (office.balance(fresh(line).invoice_account), office.balance(account)) == (1200, 0)


def test_a_line_that_takes_no_gas_can_be_billed_by_invoice(office):
    line = build(sign(price_line(ask_as_newcomer("service-line"), 1200, months=24)), 1)
    start_by_invoice(line, **by_clerk("2026-08-03"))
    office.daily("2026-08-03")
    assert register(line) == {"unpaid": "50.00", "to_come": "1150.00"}
    with refused("has been charged since 2026-08-03"):
        start_by_invoice(line, **by_clerk("2026-08-04"))


def test_a_line_laid_before_it_was_priced_is_charged_on_signing(office):
    application = apply(ASKED, GAS_ON, needs_line=True)
    complete(start_order(application).waits_for, BUILT)
    line = sign(price_line(application.work_agreements.get(), 700, day=BUILT), day=BUILT)
    assert register(line) == {"unpaid": "700.00"}


def test_a_withdrawn_application_takes_its_request_with_it(office, home):
    application = apply(ASKED, GAS_ON, needs_line=True)
    withdraw_application(application, reason="Went electric", **clerk_at(BUILT))
    office.daily(BUILT)
    assert application.work_agreements.get().stage == "cancelled"


def test_cancelling_leaves_only_what_was_paid_to_refund(office, home):
    line = sign(price_line(ask(home, "service-line"), 500))
    office.pay(line.invoice_account, ASKED, 200)
    assert register(line) == {"held": "200.00", "unpaid": "300.00"}
    cancel_agreement(line, reason="Changed their mind", **clerk_at(BUILT))
    assert register(line) == {"to_refund": "200.00"}


def test_a_request_needs_an_open_account_and_is_not_made_twice(office, home):
    ask(home, "service-line")
    with refused("is under way at 1 Sample Street already"):
        ask(home, "service-line")
    stop_service(home, on(ASKED), reads={office.meter(home).number: 1001}, **by_clerk(ASKED))
    with refused("is not taking gas"):
        ask(home, "excess-flow-valve")


def test_a_loaded_agreement_is_billed_and_falls_due_on_a_sale(office, home):
    row = {"account": home.number, "date": "2025-06-17", "balance": 1250, "months_left": 25}
    office.load("service-lines", [row])
    bill_months(office, home, [10])
    (exported,) = office.export("work-agreements")
    assert (exported["price"], exported["to_come"]) == ("1250.00", "1200.00")
    sell(home, "2026-06-10")
    assert "Please pay $1,200.00" in last_letter(home)


@pytest.mark.parametrize("change", [{"price": 999}, {"stage": "signed", "deposit": 5}])
def test_audit_finds_a_register_that_differs_from_the_ledger(office, home, change):
    line = monthly(home)
    WorkAgreement.objects.update(**change)
    with pytest.raises(CommandError):
        office.run("audit")
    line.save()
