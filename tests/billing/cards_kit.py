import hashlib
import hmac
import json
import time
import uuid
from decimal import Decimal

from django.utils import timezone

from accounts.models import Alert
from billing.operations.cards.paying import CardPayment, pay_by_card
from billing.queries.dues import payment_marker
from tests.arithmetic import ohio_bill

BILL = ohio_bill(100)
KEYS = {
    "secret_key": "sk_test_example",
    "publishable_key": "pk_test_example",
    "webhook_secrets": ("whsec_old", "whsec_example"),
}
GOOD, DECLINED, VERIFIED = "4242424242424242", "4000000000000341", "4000002760003184"


def signed(kind, subject, *, secret="whsec_example", age=0):
    """Arguments for the test client's `post`, signed as Stripe's manual describes."""
    body = json.dumps({"id": f"evt_{uuid.uuid4().hex}", "type": kind, "data": {"object": subject}})
    moment = int(time.time()) - age
    digest = hmac.new(secret.encode(), f"{moment}.{body}".encode(), hashlib.sha256).hexdigest()
    return {
        "path": "/webhooks/stripe/",
        "data": body,
        "content_type": "application/json",
        "headers": {"Stripe-Signature": f"t={moment},v1={digest}"},
    }


def billed_account(office):
    """It owes `BILL`, from a bill of 2026-02-04."""
    office.price()
    account = office.open()
    office.read_and_bill(account, {"2026-02-04": 1100})
    return account


def pay(processor, account, amount, number=GOOD, token=None):
    seen = payment_marker(account)
    payment = CardPayment(
        Decimal(amount), processor.card(number), token or uuid.uuid4(), seen, "pat@example.com"
    )
    return pay_by_card(account, payment, actor="pat", now=timezone.now())


def standing(account):
    payments = account.payments.filter(posting__reversal=None).order_by("pk")
    return [(str(each.date), each.amount) for each in payments]


def open_alerts():
    return list(Alert.objects.filter(closed_at=None).order_by("pk").values_list("topic", flat=True))
