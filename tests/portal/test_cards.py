import uuid
from datetime import timedelta

import pytest
from django.template.loader import render_to_string

from common.models import Message
from portal.throttles import throttle
from tests.billing import debits_kit
from tests.billing.cards_kit import (
    BILL,
    DECLINED,
    GOOD,
    VERIFIED,
    billed_account,
    open_alerts,
    standing,
)
from tests.portal.cards_kit import furnish
from tests.portal.kit import Visitor, at


@pytest.fixture
def account(office, time_machine):
    time_machine.move_to(at("2026-02-10"))
    return billed_account(office)


@pytest.fixture
def pat(account):
    return Visitor(account)


@pytest.fixture
def pay(pat, processor):
    def send(amount="50", number=GOOD, **fields):
        usual = {"amount": amount, "payment_method": processor.card(number), "marker": "0-0"}
        return pat.send("pay_by_card", **usual | fields)

    return send


def test_cards_are_offered_only_when_keys_are_set(office, account, pat, processor, settings, rf):
    def offer():
        request = rf.get("/", {"amount": '12.34"&'})
        return render_to_string("portal/cards/offer.html", {"account": account, "request": request})

    assert f'href="{pat.url("pay_by_card")}?amount=12.34%22%26"' in offer()
    assert 'value="12.34"' in pat.open("pay_by_card", amount="12.34").text
    page = pat.open("pay_by_card", amount="NaN").text
    assert (f'value="{BILL}"' in page, "pk_test" in page, "sk_test" in page) == (True, True, False)
    key = furnish(office, account)["card_attempt"]
    assert "The card has expired." in pat.open("card_payment", key).text
    other = Visitor(office.open(), email="other@example.com")
    assert other.get(other.url("card_payment", key)).status_code == 404

    settings.STRIPE_ACCOUNTS = {}
    assert offer() == ""
    sent = pat.send("pay_by_card", amount=5, payment_method="pm_1", marker="0-0")
    for page in (pat.open("pay_by_card").text, sent.text):
        assert ("We do not take cards online." in page, "<script" in page) == (True, False)
    assert processor.requests == []


def test_bad_input_a_double_click_and_a_second_tab_charge_nothing_more(
    office, account, pay, processor
):
    assert "must be from $0.50 to $999,999.99." in pay("0.49").text
    assert f"The most that we can take is ${BILL + 500}." in pay(BILL + 501).text
    page = pay("1.005", payment_method=GOOD).text
    assert ("We did not get your card" in page, GOOD in page) == (True, False)
    assert "no more than 2 decimal places" in page
    assert processor.requests == []

    token = uuid.uuid4()
    for _ in range(2):
        assert "Thank you for your payment" in pay("$50.10", token=token, currency="jpy").text
    second_tab = pay("50.10")
    assert "A payment was made on this account after you opened this page" in second_tab.text
    assert (processor.charged(), processor.intents()[0].currency) == ([5010], "usd")
    receipt = Message.objects.get(key__startswith="card:")
    assert (receipt.recipient, "$50.10 USD" in receipt.body) == ("pat@example.com", True)

    pay("9.90", marker=second_tab.context["form"]["marker"].value())
    assert office.balance(account) == BILL - 60


def test_the_banks_check_and_processing_are_told_plainly(account, pat, pay, processor):
    def latest():
        return account.card_attempts.latest("pk")

    assert "Your bank needs to check that it is you" in pay(number=VERIFIED).text
    assert "A card payment of $50.00 is under way" in pay().text
    assert processor.intent(latest().intent).client_secret in pat.open("pay_by_card").text
    assert "This payment was cancelled" in pat.send("card_payment", latest().pk).text

    pay(number=VERIFIED)
    processor.answer_bank(latest().intent, success=False)
    assert "could not confirm that it was you" in pat.open("card_payment", latest().pk).text

    pay(number=VERIFIED)
    processor.answer_bank(latest().intent)
    charge = processor.intent(latest().intent).latest_charge
    charge.status = "pending"
    page = pat.send("card_payment", latest().pk).text
    assert ("Your payment is processing" in page, "do not pay again" in page) == (True, True)
    assert standing(account) == []
    charge.status = "succeeded"
    charge.payment_method_details = {"card": {"brand": "visa", "last4": "3184"}}
    assert "Visa 3184" in pat.send("card_payment", latest().pk).text
    assert standing(account) == [("2026-02-10", 50)]
    assert [each.status for each in processor.intents()] == ["canceled", "canceled", "succeeded"]


def test_declines_and_outages_charge_nothing_and_are_limited(
    office, account, pat, pay, processor, time_machine
):
    processor.fail("/v1/")
    assert "We could not take your payment" in pay().text
    processor.faults.clear()
    for _ in range(4):
        furnish(office, account)
    page = pay(number=DECLINED).text
    assert ("Your card was declined." in page, "not been charged" in page) == (True, True)
    assert "Too many cards were declined" in pay().text
    assert [each.status for each in processor.intents()] == ["canceled"]
    assert open_alerts() == ["Many cards declined"]
    time_machine.shift(timedelta(days=1))
    assert "Thank you" in pay().text
    for _ in range(9):
        throttle("card", pat.user.pk, most=10)
    assert "That is too many tries" in pay().text


def test_the_card_page_does_not_ask_for_what_is_scheduled_from_a_bank(account, pat, processor):
    debits_kit.originate()
    debits_kit.pay(account, 30, "2026-02-10", day="2026-02-12")

    page = pat.open("pay_by_card").text

    assert "You have scheduled $30.00" in page
    assert f'value="{BILL - 30}"' in page
