"""Webhooks, the sweep and staff screens, against localstripe."""

import uuid
from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.management import CommandError
from django.utils import timezone

from accounts.models import Alert
from billing import tasks
from billing.models import CardAttempt, CardSweep
from billing.operations.cards import paying
from billing.operations.cards.recording import record_intent
from billing.operations.payments import reverse_payment
from billing.processor import Merchant
from billing.queries.cards import card_payments_against_payments, merchant_of
from common.models import Message
from common.refusals import Refusal
from common.staff.sections import page_url
from tests.billing.cards_kit import (
    BILL,
    KEYS,
    VERIFIED,
    billed_account,
    open_alerts,
    pay,
    signed,
    standing,
)
from tests.billing.plans_kit import bounce
from tests.gasworks.reports.kit import report
from tests.office import by_clerk
from tests.portal.kit import at


class CrashError(Exception):
    pass


def crash(*_, **__):
    raise CrashError


@pytest.fixture
def account(office, time_machine):
    time_machine.move_to(at("2026-02-10"))
    return billed_account(office)


@pytest.fixture
def tell(client):
    def send(kind, intent, **options):
        subject = {"id": intent, "payment_intent": intent, "amount": 1, "status": "canceled"}
        return client.post(**signed(kind, subject, **options)).status_code

    return send


def test_only_a_fresh_signature_of_the_right_account_is_heard(
    account, processor, client, tell, settings
):
    intent = pay(processor, account, 50, VERIFIED).intent
    processor.answer_bank(intent)
    good = signed("payment_intent.succeeded", {"id": intent})
    for change in (
        {"headers": {}},
        {"headers": {"Stripe-Signature": "t=1,v1=é"}},
        {"data": good["data"] + " "},
        {"data": b"\xff"},
    ):
        assert client.post(**good | change).status_code == 400
    assert tell("payment_intent.succeeded", intent, secret="whsec_wrong") == 400
    assert tell("payment_intent.succeeded", intent, age=301) == 400
    assert client.get(good["path"]).status_code == 405
    assert client.post(**signed("payout.paid", {"id": "po_1"})).status_code == 200
    other = {**KEYS, "secret_key": "sk_test_other", "webhook_secrets": ("whsec_other",)}
    settings.STRIPE_ACCOUNTS = {"_ENBRIDGE_OHIO": other, "": KEYS}
    assert tell("payment_intent.succeeded", intent, secret="whsec_other") == 200
    processor.fail("/v1/")
    assert tell("payment_intent.succeeded", intent) == 503
    assert standing(account) == []

    processor.faults.clear()
    for kind in ("payment_failed", "succeeded", "created", "succeeded"):
        assert tell(f"payment_intent.{kind}", intent, secret="whsec_old") == 200
    assert standing(account) == [("2026-02-10", 50)]
    assert Message.objects.filter(key__startswith="card:").count() == 1
    settings.STRIPE_ACCOUNTS = {}
    assert tell("payment_intent.succeeded", intent) == 404


def test_refunds_and_disputes_are_followed_by_linked_reversals(
    office, account, processor, tell, time_machine, staff
):
    attempt = pay(processor, account, BILL + 20)
    intent, due_date = attempt.intent, account.bills.get().due_date
    stale = merchant_of(account.utility).fetch(intent)
    time_machine.move_to(at("2026-03-02"))

    def after(kind):
        assert tell(kind, intent) == 200
        return standing(account)

    processor.refund(intent, 2000)
    assert after("charge.refunded") == after("charge.refunded") == [("2026-02-10", BILL)]
    assert office.balance(account) == 0
    assert attempt.adjustments.get().reason.endswith("paid by card, $20.00 is refunded.")
    cash = report(office, "cash-receipts", "--from", "2026-02-01", "--table", "by-method")
    assert cash == [f"card,{BILL + 20},0.00,-20.00,0.00,0.00,{BILL}"]
    assert not record_intent(attempt, stale, actor="slow worker", now=timezone.now())

    second = processor.refund(intent, 1001)
    assert after("charge.refunded") == [("2026-02-10", BILL - Decimal("10.01"))]
    reopened = account.postings.get(kind="bill")
    assert (reopened.open_amount, reopened.due_date) == (Decimal("10.01"), due_date)
    second.status = "failed"
    assert after("refund.failed") == [("2026-02-10", BILL)]

    cents = int((BILL + 20) * 100)
    processor.dispute(intent, cents, "needs_response")
    assert after("charge.dispute.created") == []
    processor.dispute(intent, cents, "won")
    assert after("charge.dispute.created") == [("2026-02-10", BILL)]
    assert office.balance(account) == 0
    assert open_alerts() == ["Card payment refunded"] * 3 + ["Card payment disputed"] * 2
    assert Message.objects.filter(subject="Your card payment has changed").count() == 5

    cashier, page = staff("Cashier"), f"/admin/billing/cardattempt/{attempt.pk}/"
    assert "Partly refunded" in cashier.get("/admin/billing/cardattempt/").text
    assert f"{intent}-5" in cashier.get(f"{page}change/").text
    assert staff("Dispatcher").get(f"{page}change/").status_code == 403
    CardAttempt.objects.update(refunded=5)
    assert list(card_payments_against_payments()) == [
        f"Card payment {intent} has {BILL + 15} left at Stripe, but {BILL} stands credited."
    ]
    CardAttempt.objects.update(refunded=20)

    for payment in (account.payments.earliest("pk"), account.payments.latest("pk")):
        with pytest.raises(Refusal, match="cannot return a card payment"):
            bounce(payment, "2026-03-02")
    assert "Refund it at Stripe" in cashier.get(page_url(payment)).text
    reverse_payment(account.payments.latest("pk"), reason="Refunding", **by_clerk("2026-03-02"))
    processor.refund(intent, 500)
    cashier.post(f"{page}do/check-with-stripe/", {"token": uuid.uuid4()})
    assert standing(account) == []
    assert "nothing was posted" in Alert.objects.latest("pk").text


def test_a_crash_after_the_charge_is_credited_on_the_day_it_was_paid(
    office, account, processor, time_machine, monkeypatch
):
    time_machine.move_to(at("2026-02-11", hour=3))
    with monkeypatch.context() as patch:
        patch.setattr(paying, "settle_attempt", crash)
        with pytest.raises(CrashError):
            pay(processor, account, BILL)
    assert (len(processor.charged()), standing(account)) == (1, [])
    with pytest.raises(Refusal, match="is under way"):
        pay(processor, account, BILL)

    time_machine.move_to(at("2026-03-02"))
    processor.fail("/v1/", 401)
    processor.requests.clear()
    assert "Late charges posted: 1" in office.daily("2026-03-02")
    assert len(processor.requests) == 1
    with pytest.raises(CommandError, match="Stripe refused the secret key"):
        office.run("sweep_cards")
    assert open_alerts() == ["Card payments are failing", "Card payment unsettled"]

    processor.faults.clear()
    assert "Card payments settled: 1" in office.daily("2026-03-02")
    assert standing(account) == [("2026-02-10", BILL)]
    assert office.balance(account) == 0
    assert open_alerts() == ["Card payments are failing"]


def test_what_was_abandoned_is_cancelled_and_never_charged(
    office, account, processor, time_machine, monkeypatch, tell, staff, django_assert_num_queries
):
    utility = account.utility
    with django_assert_num_queries(1):
        tasks.sweep_cards_daily(utility, None, "clerk")
    for owner, step in (
        (Merchant, "create_intent"),
        (paying, "record_intent"),
        (Merchant, "confirm"),
    ):
        with monkeypatch.context() as patch:
            patch.setattr(owner, step, crash)
            with pytest.raises(CrashError):
                pay(processor, account, 50)
        assert office.run("sweep_cards") == "Card payments settled: 0\n"
        time_machine.shift(timedelta(minutes=30))
        assert office.run("sweep_cards") == "Card payments settled: 1\n"
    pay(processor, account, 50, VERIFIED)
    time_machine.shift(timedelta(minutes=30))
    tasks.sweep_cards_now.delay()
    tell("payment_intent.created", processor.intents()[0].id)
    assert [each.status for each in processor.intents()] == ["canceled"] * 3
    assert [each.state for each in account.card_attempts.all()] == ["cancelled"] * 4
    assert (standing(account), open_alerts()) == ([], [])

    attempt = pay(processor, account, 50, VERIFIED)
    job = f"/admin/billing/cardattempt/{attempt.pk}/do/cancel-the-payment/"
    staff("Billing").post(job, {"token": uuid.uuid4()})
    assert processor.intent(attempt.intent).status == "canceled"


def test_a_lost_answer_to_the_confirmation_is_looked_up(account, processor):
    processor.fail("/confirm")
    assert pay(processor, account, 40).state == "cancelled"
    processor.fail("/confirm", after_acting=True)
    attempt = pay(processor, account, 50)
    assert (attempt.state, processor.charged()) == ("paid", [5000])
    keys = [key for line, key in processor.requests if line.startswith("POST")]
    assert keys[-2:] == [f"{attempt.key}-create", f"{attempt.key}-confirm"]


def test_the_sweep_finds_what_missed_webhooks_would_have_told(
    office, account, processor, tell, time_machine
):
    attempt = pay(processor, account, 50)
    processor.refund(attempt.intent, 5000)
    stranger = processor.charge_a_stranger(1234)
    time_machine.shift(timedelta(days=4))
    processor.fail(attempt.intent, 500)
    with pytest.raises(CommandError, match="error 500"):
        office.run("sweep_cards")
    assert CardSweep.objects.get().read_at == attempt.started_at
    processor.faults.clear()
    assert office.run("sweep_cards") == "Card payments settled: 1\n"
    assert tell("payment_intent.succeeded", stranger) == 200
    assert standing(account) == []
    assert open_alerts() == ["Unknown card payment", "Card payment refunded"]
    alert = Alert.objects.earliest("pk")
    assert (alert.utility, f"12.34 USD as {stranger}" in alert.text) == (account.utility, True)
    processor.requests.clear()
    office.run("sweep_cards")
    assert [line for line, _ in processor.requests] == ["GET /v1/events"]


def test_an_answer_that_differs_from_our_record_is_held_for_staff(office, account, processor, tell):
    intent = pay(processor, account, 50, VERIFIED).intent
    processor.intent(intent).amount = 50
    processor.answer_bank(intent)
    tell("payment_intent.succeeded", intent)
    assert "Stripe has 0.50 USD, not 50.00 USD." in Alert.objects.get().text
    with pytest.raises(Refusal, match="checking your last card payment"):
        pay(processor, account, 50)
    Alert.objects.update(closed_at=timezone.now())
    pay(processor, account, 50, VERIFIED)
    processor.reset()
    office.run("sweep_cards")
    assert [each.state for each in account.card_attempts.all()] == ["under-review"] * 2
    assert (standing(account), open_alerts()) == ([], ["Card payment not credited"])
