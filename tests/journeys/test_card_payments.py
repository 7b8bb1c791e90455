"""Card payments with real commits: races, localstripe's own webhooks, and its script."""

import uuid
from functools import partial

from django.db import connection
from django.utils import timezone
from playwright.sync_api import expect

from billing.operations.cards.settling import settle_attempt
from billing.processor import Merchant
from common.models import Message
from tests.billing.cards_kit import (
    BILL,
    DECLINED,
    VERIFIED,
    billed_account,
    open_alerts,
    pay,
    standing,
)
from tests.installation import race
from tests.portal.kit import at, browse_as, login_for
from tests.servers import wait_until


def test_races_charge_and_credit_once_and_webhooks_arrive_signed(
    installation, site, processor, time_machine, monkeypatch
):
    time_machine.move_to(at("2026-02-10"))
    account, in_transaction, request = billed_account(installation), set(), Merchant._request

    def watched(*arguments, **options):
        in_transaction.add(connection.in_atomic_block)
        return request(*arguments, **options)

    monkeypatch.setattr(Merchant, "_request", watched)
    tokens = [uuid.uuid4(), uuid.uuid4()] * 2
    race(*(partial(pay, processor, account, 30, VERIFIED, token) for token in tokens))
    (intent,) = processor.intents()
    processor.answer_bank(intent.id)
    settle = partial(settle_attempt, actor="racer", now=timezone.now())
    race(*(partial(settle, account.card_attempts.get()) for _ in range(3)))
    assert standing(account) == [("2026-02-10", 30)]
    assert Message.objects.filter(key__startswith="card:").count() == 1

    processor.send_webhooks_to(site)
    processor.answer_bank(pay(processor, account, 20, VERIFIED).intent)
    processor.refund(intent.id, 500)
    processor.charge_a_stranger(700)
    wait_until(lambda: len(open_alerts()) == len(standing(account)) == 2, "webhooks", seconds=30)
    assert installation.balance(account) == BILL - 45
    assert sorted(open_alerts()) == ["Card payment refunded", "Unknown card payment"]
    assert in_transaction == {False}


def test_a_customer_is_declined_then_pays_past_the_banks_check(
    installation, site, page, processor, time_machine
):
    time_machine.move_to(at("2026-02-10"))
    account, sent = billed_account(installation), []
    browse_as(page, login_for(account))
    page.on("request", lambda request: sent.append((request.url, request.post_data or "")))

    def pay_with(number):
        for name, value in {"number": number, "exp_month": "12", "exp_year": "40"}.items():
            page.get_by_placeholder(name).fill(value)
        page.get_by_placeholder("cvc").fill("123")
        page.get_by_role("button", name="Pay now").dblclick()

    page.goto(f"/my/{account.pk}/pay/card/")
    pay_with(DECLINED)
    expect(page.get_by_text("Your card was declined.")).to_be_visible(timeout=30_000)
    page.get_by_role("button", name="Try again").click()
    pay_with(VERIFIED)
    page.get_by_role("button", name="Complete authentication").click()
    expect(page.get_by_text("Thank you for your payment")).to_be_visible(timeout=30_000)

    assert standing(account) == [("2026-02-10", BILL)]
    assert len(processor.intents()) == 2
    assert all(url.startswith((site, processor.url)) for url, _ in sent)
    with_numbers = {url for url, body in sent if DECLINED in url + body or VERIFIED in url + body}
    assert with_numbers == {f"{processor.url}/v1/tokens"}
