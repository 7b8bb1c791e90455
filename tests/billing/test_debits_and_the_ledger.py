"""Where bank debits meet reversals, refunds and other ways of paying."""

from decimal import Decimal

import pytest

from billing.operations.payments import NewPayment, reverse_payment, take_payment
from billing.operations.returns import return_payment
from billing.operations.settlements import refund_credit
from common.refusals import Refusal
from common.staff.sections import page_url
from tests.arithmetic import ohio_bill
from tests.billing import debits_kit as kit
from tests.journeys.money import billed
from tests.office import by_clerk, on
from tests.orders.screens import job_url

BILL = ohio_bill(100)


@pytest.fixture
def account(office):
    kit.originate()
    return billed(office, 100)


def test_a_debits_payment_is_undone_only_with_its_debit(office, account, staff):
    debit = kit.pay(account, BILL, "2026-02-10")
    why = {"reason": "The customer rang", **by_clerk("2026-02-10")}

    for advice in ("Cancel it", "record the return"):
        with pytest.raises(Refusal, match=advice):
            reverse_payment(debit.payment, **why)
        with pytest.raises(Refusal, match=advice):
            return_payment(debit.payment, insufficient_funds=True, **why)
        kit.file_on("2026-02-10")

    assert (office.balance(account), kit.debits(account)) == (0, [("filed", BILL)])
    page = staff("Cashier").get(page_url(debit.payment)).text
    assert page_url(debit) in page
    assert job_url(debit.payment, "returned-by-the-bank") not in page


def test_a_credit_is_refunded_only_as_far_as_it_has_cleared(office, account):
    def refund(day, amount=None):
        return refund_credit(account, amount=amount, reference=day, **by_clerk(day)).amount

    office.pay(account, "2026-02-10", BILL + 30)
    kit.pay(account, 400, "2026-02-11")
    with pytest.raises(Refusal, match="has not gone to the bank"):
        refund("2026-02-11", Decimal("30.01"))
    assert refund("2026-02-11", Decimal(30)) == 30

    # It is drawn on Thursday the 12th, and the banks are shut on the Monday.
    kit.file_on("2026-02-11")
    with pytest.raises(Refusal, match="refunded from 2026-02-18"):
        refund("2026-02-17")
    assert refund("2026-02-18") == 400


def test_another_payment_with_a_debits_reference_stops_nothing(office, account):
    debit = kit.pay(account, 50, "2026-02-10", day="2026-02-12")
    take_payment(NewPayment(account, on("2026-02-11"), Decimal(7), debit.reference), actor="clerk")

    kit.debit_steps("2026-02-12")

    assert (kit.file_on("2026-02-12").total, office.balance(account)) == (50, BILL - 57)
