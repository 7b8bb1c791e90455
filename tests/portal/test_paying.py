from decimal import Decimal

import pytest

from billing.queries.debits.standing import autopay_of
from tariffs.models import Utility
from tests.arithmetic import ohio_bill
from tests.billing import debits_kit as kit
from tests.billing.debits_kit import NUMBER, ROUTING, debits
from tests.orders.screens import Form, words
from tests.portal.kit import Visitor, at
from tests.portal.payments_kit import furnish

BILL = ohio_bill(100)
BANK = {"routing_number": ROUTING, "account_number": NUMBER}


@pytest.fixture
def account(office, time_machine):
    """With one bill past due, and one due on March 19."""
    time_machine.move_to(at("2026-03-10"))
    office.price()
    account = office.open(name="<script>Pat")
    office.read_and_bill(account, {"2026-02-04": 1100, "2026-03-04": 1200})
    return account


def form(pat, name, *keys, query=""):
    return Form(pat, pat.url(name, *keys) + query)


def test_a_first_payment_saves_the_account_and_the_next_takes_one_button(office, account):
    kit.originate()
    pat = Visitor(account)
    first = form(pat, "pay", query="?amount=12.34")
    assert "not a routing number" in first.send(**BANK | {"routing_number": "123456789"})
    assert NUMBER not in first.answer.text
    assert "far more than you owe" in first.send(**BANK, amount="other", other_amount="18,000")
    assert not account.bank_accounts.exists()
    assert "Thank you. Your payment is on your account." in first.send(amount="12.34")
    assert "<script>Pat" not in first.answer.text
    assert "received that already" in first.send()

    second, other_tab = form(pat, "pay"), form(pat, "pay", query="?amount=NaN")
    assert "Checking ending in 1234" in second.send()
    assert "after you opened this page" in other_tab.send()

    assert debits(account) == [("paid", Decimal("12.34")), ("paid", 2 * BILL - Decimal("12.34"))]
    assert office.balance(account) == 0
    authorization = account.authorizations.latest("pk")
    assert authorization.words.split("\n")[0] in words(second.page)
    assert (authorization.source, authorization.entry_class) == ("127.0.0.1", "WEB")
    assert "Thank you" in other_tab.again().send(amount="other", other_amount="1")


def test_a_payment_is_scheduled_shown_and_cancelled(office, account):
    kit.originate()
    pat = Visitor(account)
    paying = form(pat, "pay")
    assert f"${BILL} · past due" in words(paying.page)
    assert "today to Mar 19" in paying.send(**BANK, day="2026-03-20")
    assert "is scheduled" in paying.send(day="2026-03-19")
    assert f"scheduled ${2 * BILL} for Mar 19" in words(pat.open("account"))

    assert "is cancelled" in form(pat, "cancel_payment", account.debits.get().pk).send()
    form(pat, "pay").send(amount=str(BILL))
    paid = account.debits.latest("pk")
    cancelling = form(pat, "cancel_payment", paid.pk)
    kit.file_on("2026-03-10")

    assert "too late" in cancelling.send()
    assert f"Mar 10, 2026 Bank account ${BILL}" in words(pat.open("payments"))


def test_autopay_is_started_changed_and_stopped(office, account):
    kit.originate()
    pat = Visitor(account)
    assert f"will pay up to ${2 * BILL} on Mar 19" in form(pat, "autopay").send(**BANK)
    assert f"${2 * BILL - 50} is due that no automatic" in form(pat, "autopay").send(cap="$50")
    assert "Autopay is off." in form(pat, "stop_autopay").send()
    form(pat, "autopay").send()

    assert "have removed" in form(pat, "remove_bank", account.bank_accounts.get().pk).send()
    assert autopay_of(account) is None
    assert {status for status, _ in debits(account)} == {"cancelled"}


def test_with_bank_debit_off_the_page_says_where_to_pay(office, account):
    Utility.objects.update(payment_address="P.O. Box 7")
    pat = Visitor(account)

    assert "P.O. Box 7" in words(pat.open("pay"))
    refused = pat.send("pay", amount="5", bank="new", kind="checking", holder="Pat", **BANK)
    assert "not taking payments" in words(refused)
    assert not account.bank_accounts.exists()


def test_another_customer_cannot_reach_a_payment_or_a_bank_account(office, account):
    keys = furnish(office, account)
    sam = Visitor(office.open(), email="sam@example.com")

    for name, key in (
        ("receipt", "debit"),
        ("cancel_payment", "debit"),
        ("remove_bank", "bank_account"),
    ):
        assert sam.get(sam.url(name, keys[key])).status_code == 404
    assert "no longer be used" in words(sam.send("pay", amount="5", bank=keys["bank_account"]))
    assert not sam.accounts[0].debits.exists()
