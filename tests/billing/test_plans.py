from decimal import Decimal

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from accounts.models import Premises
from billing.documents.bills import bill_view
from billing.operations.arrangement_reviews import end_finished_plans
from billing.operations.charges import charge_fee
from billing.operations.plans import PlanChoice, end_plan, start_plan
from billing.operations.reconnect_order import use_reconnect_order
from billing.operations.runs import bill_chunk, start_run
from billing.operations.service import stop_service
from billing.queries.arrangements import (
    arrangement_of,
    excused_from_late_charges,
    reconnection_fee_limit,
)
from common.refusals import Refusal
from tests.arithmetic import cents, with_ohio_tax
from tests.billing.plans_kit import BILL, behind, bounce, in_debt, join, next_bill
from tests.office import by_clerk, on

SIXTH = PlanChoice("one-sixth")


def on_plan(office, debt=600, choice=SIXTH, **columns):
    account = in_debt(office, debt, **columns)
    start_plan(account, choice, **by_clerk("2026-01-10"))
    return account


def pay_as_asked(office, account, months):
    asked = []
    for _ in range(months):
        bill = next_bill(office, account)
        office.pay(account, bill.due_date, bill.asked.amount)
        asked.append(bill.asked.amount)
    return asked


def reconnect(account, amount, day="2026-01-10", reference="R1"):
    details = {"amount": Decimal(amount), "reference": reference, "method": "check"}
    return use_reconnect_order(account, SIXTH, **details, **by_clerk(day))


def test_six_instalments_clear_the_debt_to_the_cent_and_end_the_plan(office):
    account = on_plan(office, 100)

    instalments = [asked - BILL for asked in pay_as_asked(office, account, 6)]

    assert (instalments[0], sum(instalments)) == (Decimal("16.67"), 100)
    assert set(instalments) == {Decimal("16.66"), Decimal("16.67")}
    assert office.balance(account) == 0
    assert arrangement_of(account, on("2026-07-20")) is None


def test_the_bill_asks_for_the_month_and_still_shows_the_whole_debt(office):
    account = on_plan(office)

    bill = next_bill(office, account)

    view = bill_view(bill.pk)
    assert view.headline.amount == view.stub.details[-1][1] == f"${BILL + 100}"
    assert f"pay ${BILL + 100} by Feb 20, 2026. The other $500.00" in bill.message
    assert Decimal(office.export("balances")[0]["balance"]) == bill.amount_due == BILL + 600


def test_a_plan_defaults_the_day_after_a_short_payment_was_due_and_is_cured(office):
    account = on_plan(office)
    next_bill(office, account)
    office.pay(account, "2026-02-20", BILL + Decimal("99.99"))
    office.pay(account, "2026-02-25", "0.01")

    days = ["2026-02-20", "2026-02-21", "2026-02-25"]
    assert [behind(account, day) for day in days] == [0, Decimal("0.01"), 0]
    assert [bool(excused_from_late_charges([account.pk], on(d))) for d in days] == [1, 0, 1]


def test_a_payment_counts_from_its_date_and_a_returned_one_never_did(office):
    account = on_plan(office)
    next_bill(office, account)
    office.pay(account, "2026-03-01", 200)
    on_time = office.pay(account, "2026-02-19", BILL + 100)
    assert behind(account, "2026-02-21") == 0

    bounce(on_time, "2026-03-02")

    assert behind(account, "2026-02-21") == BILL + 100


def test_the_one_ninth_plan_asks_for_a_ninth_and_the_budget_amount(office):
    account = on_plan(office, 900, PlanChoice("one-ninth", budget_amount=Decimal(70)))

    assert pay_as_asked(office, account, 2) == [170, 170]
    next_bill(office, account)
    assert (behind(account, "2026-04-20"), behind(account, "2026-04-21")) == (0, 170)


def test_the_winter_plan_asks_for_thirds_until_april_15_and_then_for_sixths(office):
    account = on_plan(office, choice=PlanChoice("one-third"))
    balance, expected = Decimal(600), []
    for _ in ("February", "March", "April"):
        expected.append(cents((balance + BILL) / 3))
        balance += BILL - expected[-1]

    assert pay_as_asked(office, account, 4) == [*expected, BILL + cents(balance / 6)]


def test_a_missed_third_is_not_divided_again(office):
    account = on_plan(office, choice=PlanChoice("one-third"))
    missed = cents((600 + BILL) / 3)
    next_bill(office, account)

    assert next_bill(office, account).asked.amount == missed + cents((600 + 2 * BILL - missed) / 3)


def test_the_winter_plan_and_standard_plans_for_a_business_are_refused(office):
    home, shop = in_debt(office, 600), in_debt(office, 600, **{"class": "commercial"})

    for account, code, day in [
        (home, "one-third", "2026-04-16"),
        (shop, "one-sixth", "2026-04-15"),
    ]:
        with pytest.raises(Refusal, match="not open to this account"):
            start_plan(account, PlanChoice(code), **by_clerk(day))
    start_plan(home, PlanChoice("one-third"), **by_clerk("2026-04-15"))
    start_plan(shop, PlanChoice(instalments=4), **by_clerk("2026-01-10"))
    assert next_bill(office, shop).asked.amount == BILL + 150
    with pytest.raises(Refusal, match="End that first"):
        start_plan(home, SIXTH, **by_clerk("2026-04-15"))


def test_bills_of_one_date_take_one_instalment(office):
    account = on_plan(office)
    office.read(account, {"2026-02-05": 1100, "2026-03-05": 1200})

    office.bill("2026-03-05")

    assert office.bills(account)[-1].asked.amount == 2 * BILL + 100


def test_a_plan_paid_off_early_is_back_if_that_payment_is_returned(office):
    account = on_plan(office)
    payment = office.pay(account, "2026-01-15", 600)
    assert arrangement_of(account, on("2026-01-15")) is None

    bounce(payment, "2026-01-20")

    assert arrangement_of(account, on("2026-01-20")) == ("One-sixth plan", 0)


def test_a_plan_ends_by_hand_or_with_its_account(office):
    ended, moved = on_plan(office), on_plan(office)
    day = on("2026-01-25")
    end_plan(ended.payment_plans.get(), reason="Asked to", **by_clerk(day))
    stop_service(moved, day, reads={office.meter(moved).number: Decimal(1050)}, **by_clerk(day))

    assert [arrangement_of(each, day) for each in (ended, moved)] == [None, None]
    assert [end_finished_plans(moved.utility, day, "daily") for _ in range(2)] == [1, 0]
    assert [each.kind for each in ended.notices.order_by("pk")] == ["plan", "plan-ended"]


def test_the_queries_for_a_chunk_do_not_depend_on_how_many_are_on_plans(office):
    counts = []
    for copies in (1, 3):
        with transaction.atomic():
            for _ in range(copies):
                member = join(in_debt(office, 480)).account
                office.pay(member, "2026-01-20", 50)
                for account in (member, on_plan(office)):
                    office.read(account, {"2026-02-05": 1100})
            chunk = start_run(on("2026-02-05"), actor="clerk").chunks.get()
            with CaptureQueriesContext(connection) as queries:
                bill_chunk(chunk.pk)
            counts.append(len(queries))
            transaction.set_rollback(copies == 1)

    assert counts[0] == counts[1]


def test_the_reconnect_order_takes_175_once_and_puts_the_rest_on_a_plan(office):
    account = on_plan(office, 775)
    for day in ("2025-10-12", "2026-04-16"):
        with pytest.raises(Refusal, match="no reconnect order in season"):
            reconnect(account, 175, day)
    with pytest.raises(Refusal, match=r"takes \$175.00, not \$170.00"):
        reconnect(account, 170)

    use = reconnect(account, 175)

    assert (use.plan.arrears, behind(account, "2026-01-10")) == (600, 0)
    with pytest.raises(Refusal, match="once is the most"):
        reconnect(account, 175, "2026-04-15", "R2")
    bounce(use.payment, "2026-01-15")
    assert behind(account, "2026-01-15") == 175
    assert reconnection_fee_limit(account, since=on("2026-01-10")) is None


@pytest.mark.parametrize("debt", [775, 181])
def test_with_the_gas_off_the_reconnection_charge_is_paid_once(office, debt):
    account = in_debt(office, debt)
    Premises.objects.update(gas="off")

    reconnect(account, 175 + 36)
    charge_fee(account, "reconnection", **by_clerk("2026-01-12"))
    Premises.objects.update(gas="on")

    assert reconnection_fee_limit(account, since=on("2026-01-10")) == 36
    assert reconnection_fee_limit(account, since=on("2026-01-11")) is None
    rest_of_fee = with_ohio_tax(40) - 36
    assert next_bill(office, account).asked.amount == BILL + (debt - 175) // 6 + rest_of_fee


def test_a_member_who_uses_the_order_stays_on_the_income_plan(office):
    account = in_debt(office, 480)
    join(account, 2400)
    next_bill(office, account)
    next_bill(office, account)
    assert behind(account, "2026-03-21") == 240

    reconnect(account, 175, "2026-03-21")

    assert arrangement_of(account, on("2026-03-21")) == ("PIPP Plus", 0)
    assert next_bill(office, account).asked.amount == 120
