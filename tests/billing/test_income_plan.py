"""Unless a test says otherwise: $480 of arrears, so $20 a month forgiven, and $50 instalments."""

from decimal import Decimal

import pytest

from billing.models import IncomePlanMonth
from billing.operations.arrangement_reviews import review_income_plans
from billing.operations.corrections import correct_read
from billing.operations.income_plans import Household, enrol, graduate, verify_income
from billing.operations.pledges import NewPledge, pay_pledge, record_pledge
from billing.queries.arrangement_audit import CHECKS
from billing.queries.arrangements import excused_from_late_charges, is_on_income_plan
from common.refusals import Refusal
from tests.arithmetic import cents, ohio_bill
from tests.billing.plans_kit import BILL, behind, bounce, in_debt, join, next_bill
from tests.journeys.money import trial_balance
from tests.office import by_clerk, on, why
from tests.orders.screens import job

CREDIT = BILL - 50 + 20


@pytest.fixture
def account(office):
    account = in_debt(office, 480)
    join(account)
    yield account
    assert differences() == []


def differences():
    return [each for check in CHECKS.values() for each in check()]


def credited(office):
    return trial_balance(office).get("income-plan-credits", 0)


def review(account, *days):
    return [review_income_plans(account.utility, on(day), "daily") for day in days]


def verify(account, day, income=1000):
    verify_income(account.income_plans.get(), Household(2, Decimal(income)), **by_clerk(day))


def test_income_may_be_175_percent_of_the_guideline_and_no_more(office):
    account = in_debt(office, 0)
    with pytest.raises(Refusal, match="no poverty guideline"):
        enrol(account, Household(2, Decimal(100)), **by_clerk("2026-01-10"))
    with pytest.raises(Refusal, match=r"\$35,000.04 a year is above .* \$35,000.00"):
        join(account, "2916.67")
    with pytest.raises(Refusal, match="only for residential"):
        join(in_debt(office, 0, **{"class": "commercial"}))

    assert join(account, "2916.66").instalment == Decimal("145.83")
    assert join(in_debt(office, 0), 199).instalment == 10


def test_paying_in_full_earns_the_rest_of_the_bill_and_a_24th(office, account):
    bill = next_bill(office, account)
    office.pay(account, "2026-02-10", "49.99")
    assert credited(office) == 0

    office.pay(account, "2026-03-04", "0.01")

    assert (credited(office), office.balance(account)) == (CREDIT, 460)
    assert "pay $50.00 by Feb 20, 2026" in bill.message
    assert "anniversary is Jan 10, 2027" in bill.message


@pytest.mark.parametrize(("day", "credit"), [("2026-03-04", CREDIT), ("2026-03-05", 0)])
def test_a_payment_entered_after_the_next_bill_is_judged_by_its_date(office, account, day, credit):
    february, _ = next_bill(office, account), next_bill(office, account)

    office.pay(account, day, 50)

    posted = IncomePlanMonth.objects.get(bill=february).credit
    assert (-posted.amount if posted else 0) == credit


def test_a_returned_payment_takes_its_credit_with_it(office, account):
    next_bill(office, account)
    payment = office.pay(account, "2026-02-10", 50)
    next_bill(office, account)

    bounce(payment, "2026-03-06")

    assert (credited(office), office.balance(account)) == (0, 480 + 2 * BILL)
    assert behind(account, "2026-03-06") == 50


def test_a_missed_month_stays_due_and_does_not_cost_the_next_its_credit(office, account):
    next_bill(office, account)
    assert (behind(account, "2026-02-20"), behind(account, "2026-02-21")) == (0, 50)
    assert excused_from_late_charges([account.pk], on("2026-02-21")) == {account.pk}
    assert next_bill(office, account).asked.amount == 100

    office.pay(account, "2026-03-10", 50)

    assert (credited(office), behind(account, "2026-03-21")) == (CREDIT, 50)


def test_an_instalment_paid_ahead_earns_its_credit_with_the_bill(office, account):
    next_bill(office, account)
    office.pay(account, "2026-02-10", 100)

    assert next_bill(office, account).asked.amount == 0
    assert credited(office) == 2 * CREDIT


def test_a_corrected_bill_corrects_its_credit_and_asks_for_no_second_instalment(office, account):
    next_bill(office, account)
    office.pay(account, "2026-02-10", 50)

    correct_read(office.stored_read(account, "2026-02-05"), Decimal(1080), why("2026-02-15"))

    assert (credited(office), office.balance(account)) == (ohio_bill(80) - 30, 460)
    assert office.bills(account)[-1].asked.amount == 0


def test_no_credit_is_earned_in_credit_or_beyond_the_debt(office):
    account = in_debt(office, 24)
    join(account)
    next_bill(office, account, 0)
    office.pay(account, "2026-02-10", 50)
    assert (credited(office), office.balance(account)) == (0, 24 + ohio_bill(0) - 50)

    next_bill(office, account)
    office.pay(account, "2026-03-10", 50)

    assert office.balance(account) == 0


def test_heap_money_goes_to_arrears_and_not_to_the_instalment(office, account):
    next_bill(office, account)
    record_pledge(NewPledge(account, on("2026-02-06"), Decimal(200), "H", "A", "heap"), actor="x")

    pledge, day = account.pledges.get(), on("2026-02-10")
    pay_pledge(pledge, amount=Decimal(200), reference="H", day=day, actor="x", today=day)

    assert (credited(office), office.balance(account)) == (0, 280 + BILL)
    assert behind(account, "2026-02-21") == 50


def test_heap_money_from_a_payment_file_goes_to_arrears_too(office, account, staff):
    next_bill(office, account)
    for reference in ("H1", "H2"):
        promised = NewPledge(account, on("2026-02-06"), Decimal(100), reference, "A", "heap")
        record_pledge(promised, actor="x")
    office.pay(account, "2026-02-10", 100, "H1")
    assert (credited(office), behind(account, "2026-02-21")) == (0, 50)

    payment = office.pay(account, "2026-02-11", 100, "H2-other")
    assert credited(office) == CREDIT
    pledge = account.pledges.get(status="promised")
    job(staff("Cashier"), pledge, "match-a-payment-already-taken").send(payment=payment.pk)

    assert (credited(office), behind(account, "2026-02-21")) == (0, 50)
    assert office.balance(account) == 280 + BILL


def test_a_member_who_does_not_verify_income_is_reminded_and_then_leaves(account):
    assert review(account, "2026-12-10", "2026-12-11", "2026-12-11") == [0, 1, 0]
    review(account, "2027-03-11")
    assert is_on_income_plan(account, on("2027-03-11"))

    review(account, "2027-03-12")

    assert not is_on_income_plan(account, on("2027-03-12"))


def test_nobody_leaves_within_30_days_of_a_reminder_that_went_out_late(account):
    review(account, "2027-06-01", "2027-06-01", "2027-07-01")
    assert is_on_income_plan(account, on("2027-07-01"))

    verify(account, "2027-07-01", 1200)

    assert review(account, "2027-07-02") == [0]
    assert account.income_plans.get().instalment == 60


@pytest.mark.parametrize("pays", [True, False])
def test_missed_instalments_are_due_within_30_days_of_the_anniversary(office, account, pays):
    next_bill(office, account)
    verify(account, "2026-12-01")
    review(account, "2026-12-11", "2027-02-09")
    assert account.notices.get(kind="income-plan-reminder").amount == 50
    if pays:
        office.pay(account, "2027-02-09", 50)

    review(account, "2027-02-10")

    assert is_on_income_plan(account, on("2027-02-10")) == pays
    assert account.income_plans.get().anniversary == on("2028-01-10" if pays else "2027-01-10")


def test_a_graduate_pays_the_mean_and_earns_a_twelfth_for_a_year(office, account):
    next_bill(office, account)
    terms = {"budget_amount": Decimal(90), **by_clerk("2026-02-25")}
    with pytest.raises(Refusal, match=r"\$50.00 must be paid first"):
        graduate(account.income_plans.get(), **terms)
    office.pay(account, "2026-02-25", 50)
    graduate(account.income_plans.get(), **terms)

    assert next_bill(office, account).asked.amount == 70
    office.pay(account, "2026-03-10", 70)

    assert office.balance(account) == 460 - cents(Decimal(460) / 12)
    review(account, "2027-02-25")
    assert not is_on_income_plan(account, on("2027-02-25"))


def test_the_audit_finds_a_credit_that_was_not_earned(office, account):
    next_bill(office, account)
    office.pay(account, "2026-02-10", 50)

    IncomePlanMonth.objects.update(arrears_credit=Decimal(19))
    (found,) = differences()
    IncomePlanMonth.objects.update(arrears_credit=Decimal(20))

    assert f"credit of {CREDIT - 1}, but has {CREDIT}" in found
