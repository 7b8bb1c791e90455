import time
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest
import time_machine
from django.db import connection

from billing.models import LateCharge, Receipt
from billing.operations import suspense
from billing.operations.payments import reverse_payment
from billing.operations.returns import return_payment
from billing.operations.suspense import (
    apply_receipt,
    cancel_receipt,
    refund_receipt,
    restore_receipt,
    return_receipt,
)
from billing.queries.receipt_register import CHECKS
from billing.queries.suspense import likely_accounts
from common.refusals import Refusal
from common.staff.sections import list_url, page_url
from tests.arithmetic import ohio_bill
from tests.billing.receipts.kit import by_day, check, load, paid
from tests.installation import race
from tests.office import MGS_SE, RATE_20, by_clerk, on
from tests.orders.screens import NOW, REASON, TODAY, Form, job, job_url, words

DAY = "2026-02-12"
CLERK = {"actor": "clerk", **REASON}
_WAITING_FOR_ME = "SELECT 1 FROM pg_locks WHERE pg_backend_pid() = ANY(pg_blocking_pids(pid))"


@time_machine.travel(NOW)
def test_a_stray_check_is_found_applied_as_of_its_day_and_moved_when_that_was_wrong(office, staff):
    office.price()
    right = office.open(account="100001", name="Robin Quill")
    wrong = office.open(account="555555")
    office.read_and_bill(right, {"2026-02-04": 1100})
    owed = ohio_bill(100)
    load(office, [check(owed, "ACCT 100010 <b>", payer="ROBIN T QUILL")])
    office.daily(TODAY)
    assert office.balance(right) > owed
    receipt, clerk = Receipt.objects.get(), staff("Customer service")

    assert "There is no account 100010" in words(clerk.get(list_url(Receipt)))
    ((suggested, clues),) = likely_accounts(receipt)
    assert (suggested, len(clues)) == (right, 3)
    page = clerk.get(page_url(receipt)).text
    assert "?to=100001" in page
    assert "100010 &lt;b&gt;" in page
    assert clerk.get(job_url(receipt, "refund-it")).status_code == 403

    form = job(clerk, receipt, "apply-to-accounts")
    assert "is waiting" in form.send(account_1="555555", amount_1=owed + 1, **REASON)
    assert "needs an amount" in form.send(amount_1=owed, account_2="100001")
    assert "Applied" in form.send(account_2="")
    form.send()
    assert paid(wrong) == [("1001", owed)]
    assert "is in suspense" in job(clerk, receipt, "undo-a-wrong-match").send(**REASON)
    Form(clerk, f"{job_url(receipt, 'apply-to-accounts')}?to=100001").send(**REASON)

    assert (office.balance(right), office.balance(wrong)) == (0, 0)
    assert LateCharge.objects.get().status == LateCharge.Status.WITHDRAWN
    assert by_day(office, "cash") == {DAY: owed}
    assert sum(by_day(office, "suspense").values()) == 0


@time_machine.travel(NOW)
def test_a_check_that_paid_several_accounts_comes_back_whole_with_one_fee(office, staff):
    one, two = office.open(account="100001"), office.open(account="100002")
    split = check(100, "100001 30.00", "100002 60.00", "999999 10.00")
    load(office, [split, check(5, "100001", number=2), check(8, "100001", number=3)])
    receipt, whole, mistaken = Receipt.objects.order_by("pk")
    bounce = {"insufficient_funds": False, **by_clerk(TODAY), **REASON}

    with pytest.raises(Refusal, match="A bank returns the whole check"):
        return_payment(two.payments.get(), **bounce)
    return_payment(one.payments.get(reference="2"), **bounce)
    reverse_payment(one.payments.get(reference="3"), **by_clerk(TODAY), **REASON)
    cashier = staff("Cashier")
    assert "Refunded $10.00" in job(cashier, receipt, "refund-it").send(check="R1")
    assert "a fee of" in job(cashier, receipt, "returned-by-the-bank").send(cause="funds", **REASON)

    assert (paid(one), paid(two)) == ([], [])
    assert (one.postings.filter(kind="fee").count(), two.postings.filter(kind="fee").count()) == (
        0,
        1,
    )
    assert Receipt.objects.get(waiting=8) == mistaken
    assert by_day(office, "cash") == {DAY: 113, TODAY: -5 - 10 - 100}
    assert by_day(office, "bad-debt") == {TODAY: 10}
    with pytest.raises(Refusal, match="was returned on"):
        return_receipt(whole, **bounce)
    office.run("audit")

    assert "$90.00 is back" in job(cashier, receipt, "put-back-in-suspense").send(**REASON)
    assert "$10.00 is back" in job(cashier, receipt, "put-back-in-suspense").send(**REASON)
    assert "Cancelled $8.00" in job(cashier, mistaken, "cancel-as-a-mistake").send(**REASON)
    assert (by_day(office, "cash"), by_day(office, "bad-debt")) == ({DAY: 105, TODAY: -5}, {})
    states = [(row["state"], row["amount"]) for row in office.export("receipts")]
    assert states == [("suspense", "100.00"), ("returned", "5.00"), ("cancelled", "8.00")]


def test_applying_respects_currencies_utilities_and_what_was_keyed_meanwhile(office):
    home, sister, abroad = office.open(), office.open(**MGS_SE), office.open(**RATE_20)
    checks = [check(50), check(50, number=2), check(50, number=3)]
    load(office, checks, options=["--utility", "ohio-gas"])
    keyed, passed_on, unsure = Receipt.objects.order_by("pk")
    office.pay(home, "2026-02-16", 50, "1001")
    office.pay(home, "2026-02-16", 50, "3")

    assert likely_accounts(keyed)[0].account == home
    assert apply_receipt(keyed, {home: Decimal(50)}, **CLERK) == 50
    with pytest.raises(Refusal, match="nothing in suspense"):
        refund_receipt(keyed, payee="Pat", check="1", **by_clerk(TODAY))
    with pytest.raises(Refusal, match="may repeat payment 3"):
        apply_receipt(unsure, {home: Decimal(20)}, **CLERK)
    apply_receipt(unsure, {home: Decimal(20)}, is_separate=True, **CLERK)
    assert cancel_receipt(unsure, **CLERK) == 30
    assert restore_receipt(unsure, **by_clerk(TODAY), **REASON) == 30
    assert paid(home) == [("1001", 50), ("3", 50), ("3/2", 20)]

    with pytest.raises(Refusal, match="Refund it instead"):
        apply_receipt(passed_on, {abroad: Decimal(50)}, is_passed_on=True, **CLERK)
    with pytest.raises(Refusal, match="Pass it on"):
        apply_receipt(passed_on, {sister: Decimal(50)}, **CLERK)
    apply_receipt(passed_on, {sister: Decimal(50)}, is_passed_on=True, **CLERK)
    assert paid(sister) == [("2", 50)]


def test_audit_is_free_without_receipts_and_finds_what_differs(office, django_assert_num_queries):
    def differences():
        return [each for audit in CHECKS.values() for each in audit()]

    with django_assert_num_queries(len(CHECKS)):
        assert differences() == []
    load(office, [check(50)], options=["--utility", "ohio-gas"])
    receipt = Receipt.objects.get()
    Receipt.objects.update(waiting=Decimal(40), refunded=Decimal(10))
    receipt.batch.control_total += 1
    receipt.batch.save(update_fields=["control_total"])

    assert differences() == [
        f"Receipt {receipt.pk} has 40.00 waiting, but the ledger has 50.00 in suspense.",
        f"Receipt {receipt.pk} leaves 40.00 in the bank, but the ledger has 50.00 in cash.",
        f"Batch {receipt.batch_id} is for 51.00, but its receipts come to 50.00.",
    ]


@pytest.mark.postgres
def test_a_return_waits_for_no_account_while_it_holds_the_receipt(installation, monkeypatch):
    account = installation.open()
    load(installation, [check("50.00", "ACCT 999999")])
    receipt, clerk = Receipt.objects.get(), {"today": on(DAY), **CLERK}
    lock_receipt, reversals = suspense.lock_receipt, []

    def lock_between_two_clerks(receipt):
        """One applies it just before the lock, and the other undoes that just after."""
        monkeypatch.undo()
        race(lambda: apply_receipt(receipt, {account: Decimal(50)}, **CLERK))
        locked, payment = lock_receipt(receipt), account.payments.get()
        reversals.append(pool.submit(race, lambda: reverse_payment(payment, **clerk)))
        with connection.cursor() as cursor:
            while not cursor.execute(_WAITING_FOR_ME).fetchone() and not reversals[0].done():
                time.sleep(0.01)
        return locked

    monkeypatch.setattr(suspense, "lock_receipt", lock_between_two_clerks)
    with ThreadPoolExecutor(1) as pool:
        return_receipt(receipt, insufficient_funds=False, **clerk)

    assert reversals[0].result() == [None]
    receipt.refresh_from_db()
    assert (receipt.returned_date, receipt.waiting, paid(account)) == (on(DAY), 0, [])
