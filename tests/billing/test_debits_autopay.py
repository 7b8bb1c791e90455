"""What autopay takes, and when."""

from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.models import Alert
from accounts.operations.passing_over import AccountsPassedOver
from billing.models import Debit, DebitFile
from billing.operations.budget import join_budget
from billing.operations.corrections import correct_read
from billing.operations.debits.autopay import release_debit, stop_autopay
from billing.operations.debits.cancelling import cancel_debit
from billing.operations.debits.counting import count_as_paid
from billing.operations.debits.daily import DEBIT_STEPS
from billing.operations.disputes import open_dispute
from billing.operations.plans import PlanChoice, start_plan
from billing.operations.service import stop_service
from billing.queries.debits.standing import autopay_of
from common.models import Message
from common.refusals import Refusal
from tests.arithmetic import ohio_bill
from tests.billing import debits_kit as kit
from tests.billing import plans_kit
from tests.billing.debits_kit import debit_steps, debits, enrol, entries_in, file_on
from tests.journeys.money import bill_months, billed
from tests.office import by_clerk, on, why

BILL = ohio_bill(100)
WHY = {"reason": "Checked"}


@pytest.fixture
def account(office):
    """On autopay, with its first bill announced."""
    kit.originate()
    enrol(account := billed(office))
    bill_months(office, account, [100])
    debit_steps("2026-02-05")
    return account


def mail(kind):
    return Message.objects.filter(key__startswith=f"{kind}:").latest("pk").body


def test_a_bill_is_announced_once_and_paid_by_its_due_date(office, account):
    assert not any(debit_steps("2026-02-06"))
    assert f"take ${BILL} from your bank on or after Feb 20" in mail("autopay-coming")
    assert file_on("2026-02-18") is None

    file = file_on("2026-02-19")

    assert (file.total, file.effective_date) == (BILL, on("2026-02-20"))
    assert entries_in(file)[0][76:78] == "R "
    assert office.balance(account) == 0


def test_it_takes_only_what_is_left_when_it_is_filed(office, account):
    office.pay(account, "2026-02-10", "10")
    open_dispute(account, Decimal(20), subject="The read", **by_clerk("2026-02-11"))
    kit.pay(account, 5, "2026-02-12", day="2026-02-20")

    file_on("2026-02-19")

    assert debits(account) == [("filed", BILL - 35), ("filed", 5)]
    assert office.balance(account) == 20


@pytest.mark.parametrize(("check", "drawn"), [(Decimal(30), BILL - 30), (BILL + 1, 0)])
def test_a_file_made_late_costs_the_customer_nothing(office, account, check, drawn):
    debit_steps("2026-02-21")
    assert office.balance(account) == 0
    office.pay(account, "2026-02-22", check)

    file = file_on("2026-02-23")

    assert (file.total if file else 0) == drawn
    assert office.balance(account) == BILL - check - drawn
    assert account.payments.filter(debit__isnull=False, date__gt=on("2026-02-20")).count() == 0


def test_the_cap_holds_through_a_rebill_and_a_change_of_mind(office, account):
    enrol(account, "2026-02-06", cap=60)
    assert f"Another ${BILL - 60} is due" in mail("autopay-coming")
    file_on("2026-02-19")
    correct_read(office.stored_read(account, "2026-02-05"), Decimal(1120), why("2026-02-23"))
    debit_steps("2026-02-23")

    assert debits(account) == [("cancelled", BILL), ("filed", 60)]
    # The undercharge itself is left for later bills.
    assert f"Another ${BILL - 60} is due" in mail("autopay-capped")


def test_a_corrected_bill_is_announced_afresh_and_a_skipped_one_goes_with_the_next(office, account):
    correct_read(office.stored_read(account, "2026-02-05"), Decimal(1080), why("2026-02-10"))
    debit_steps("2026-02-10")
    debit = account.debits.latest("pk")
    assert (debit.amount, debit.draw_date) == (ohio_bill(80), on("2026-02-25"))

    cancel_debit(debit, **WHY, **by_clerk("2026-02-11"))
    assert not any(debit_steps("2026-02-12"))
    bill_months(office, account, [70])
    debit_steps("2026-03-05")
    stop_autopay(account, **WHY, **by_clerk("2026-03-06"))

    assert debits(account)[2:] == [("cancelled", ohio_bill(80) + ohio_bill(70))]
    assert file_on("2026-03-20") is None


def test_skipped_days_shorten_no_notice_and_bring_no_late_charge(office):
    kit.originate()
    enrol(account := billed(office))
    bill_months(office, account, [100])

    office.daily("2026-02-24")

    assert (office.balance(account), account.payments.get().date) == (0, on("2026-02-20"))
    assert file_on("2026-03-04") is None
    bill_months(office, account, [100])
    assert file_on("2026-03-05").effective_date == on("2026-03-06")
    assert account.payments.get().debit.status == "filed"


def test_a_high_bill_waits_for_review_at_no_cost_to_the_customer(office, account):
    file_on("2026-02-19")
    bill_months(office, account, [260])
    debit_steps("2026-03-05")
    assert account.notices.get().kind == "autopay-held"
    assert file_on("2026-03-20") is None
    office.daily("2026-03-23")
    assert office.balance(account) > ohio_bill(260)
    assert Alert.objects.filter(account=account, topic__contains="held").count() == 1

    release_debit(account.debits.latest("pk"), **WHY, **by_clerk("2026-03-23"))

    assert office.balance(account) == 0
    assert file_on("2026-03-23").total == ohio_bill(260)


def test_a_bill_that_was_never_released_does_not_slip_through_with_the_next(office, account):
    file_on("2026-02-19")
    for day, usage in (("2026-03-05", 260), ("2026-04-05", 100)):
        bill_months(office, account, [usage])
        debit_steps(day)

    assert debits(account)[1:] == [("cancelled", ohio_bill(260)), ("held", ohio_bill(260) + BILL)]
    assert account.debits.latest("pk").date == on("2026-03-20")


def test_plans_and_budgets_pay_what_their_bills_ask(office):
    kit.originate()
    on_plan = plans_kit.in_debt(office, 600)
    start_plan(on_plan, PlanChoice("one-sixth"), **by_clerk("2026-01-10"))
    plans_kit.join(member := plans_kit.in_debt(office, 600), income=1000)
    join_budget(level := office.open(), amount=Decimal(70), **by_clerk("2026-01-10"))
    for each in (on_plan, member, level):
        enrol(each, "2026-01-10")
        bill_months(office, each, [100])
    debit_steps("2026-02-05")

    file_on("2026-02-19")

    assert [debits(each) for each in (on_plan, member, level)] == [
        [("filed", BILL + 100)],
        [("filed", 50)],
        [("filed", 70)],
    ]


def test_autopay_pays_the_final_bill_and_ends(office, account):
    file_on("2026-02-19")
    reads = {office.meter(account).number: Decimal(1150)}
    account = stop_service(account, on("2026-03-01"), reads=reads, **by_clerk("2026-03-01"))
    debit_steps("2026-03-01")
    office.bill("2026-03-02")
    debit_steps("2026-03-02")
    assert autopay_of(account)

    assert file_on("2026-03-16").total == ohio_bill(50)
    debit_steps("2026-03-17")

    assert autopay_of(account) is None
    with pytest.raises(Refusal, match="no more bills"):
        enrol(account, "2026-03-17")


def test_the_daily_steps_and_the_file_do_not_query_for_each_account(office):
    def queries(work, day):
        with CaptureQueriesContext(connection) as captured:
            work(day)
        return len(captured)

    kit.originate()
    office.price()
    assert queries(debit_steps, "2026-01-05") == 1 + len(DEBIT_STEPS)
    costs = []
    for count, month in ((1, "02"), (4, "03")):
        for account in [office.open() for _ in range(count)]:
            enrol(account)
            office.read(account, {f"2026-{month}-05": 1100})
        office.bill(f"2026-{month}-05")
        costs.append(
            (queries(debit_steps, f"2026-{month}-05"), queries(file_on, f"2026-{month}-19"))
        )
        DebitFile.objects.update(fetched_at=kit.at("2026-03-19"))

    assert costs[0] == costs[1]
    assert Debit.objects.filter(status="filed").count() == 5


def test_a_fault_in_one_account_keeps_no_other_debit_from_counting(office, account, monkeypatch):
    def count_all_but_the_first(some, **particulars):
        if any(each.account == account for each in some):
            raise Refusal("Damaged.")
        count_as_paid(some, **particulars)

    other = kit.pay(office.open(), "10", "2026-02-19", day="2026-02-20").account
    monkeypatch.setattr("billing.operations.debits.daily.count_as_paid", count_all_but_the_first)

    with pytest.raises(AccountsPassedOver):
        debit_steps("2026-02-20")

    assert (debits(account), debits(other)) == ([("scheduled", BILL)], [("paid", 10)])
