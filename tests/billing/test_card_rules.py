from decimal import Decimal

import pytest
from django.core.exceptions import ImproperlyConfigured

from billing.queries.cards import merchant_of, takes_cards
from billing.rules import cards
from billing.rules.cards import Dispute, Intent, State
from gasworks.settings.cards import stripe_accounts
from tariffs.models import Utility

INTENT = Intent("pi_1", "succeeded", Decimal("50.00"), "USD", "key")


def keys(ending="", name="a", **changes):
    usual = {
        "SECRET_KEY": f"sk_test_{name}",
        "PUBLISHABLE_KEY": f"pk_test_{name}",
        "WEBHOOK_SECRET": "whsec_1, whsec_2",
    }
    return {f"STRIPE_{stem}{ending}": value for stem, value in (usual | changes).items()}


def test_each_utility_has_its_own_keys_or_the_common_ones_or_none(settings):
    north, south = Utility(code="north-gas", currency="CAD"), Utility(code="s", currency="USD")
    settings.STRIPE_ACCOUNTS = stripe_accounts({"STRIPE_SECRET_KEY": " ", "STRIPE_LOG": "info"})
    assert not takes_cards(north)
    settings.STRIPE_ACCOUNTS = stripe_accounts(keys("_NORTH_GAS"))
    assert (takes_cards(north), takes_cards(south)) == (True, False)
    settings.STRIPE_ACCOUNTS = stripe_accounts(keys("_NORTH_GAS") | keys(name="b"))
    assert [merchant_of(each).secret_key for each in (north, south)] == ["sk_test_a", "sk_test_b"]
    assert merchant_of(north).webhook_secrets == ("whsec_1", "whsec_2")
    assert "sk_" not in repr(merchant_of(north))
    assert not takes_cards(Utility(code="east", currency="JPY"))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"WEBHOOK_SECRET": ""}, "set STRIPE_WEBHOOK_SECRET_X"),
        ({"PUBLISHABLE_KEY": "sk_test_a"}, "set STRIPE_PUBLISHABLE_KEY_X"),
        ({"SECRET_KEY": "sk_live_a"}, "is live and the other is not"),
    ],
)
def test_wrong_keys_are_named_but_never_quoted(changes, words):
    with pytest.raises(ImproperlyConfigured, match=words) as raised:
        stripe_accounts(keys("_X", **changes))
    assert "_a" not in str(raised.value)


@pytest.mark.parametrize(
    ("status", "was_declined", "state"),
    [
        ("requires_confirmation", False, State.STARTED),
        ("requires_action", False, State.VERIFYING),
        ("requires_payment_method", True, State.STARTED),
        ("processing", False, State.PROCESSING),
        ("succeeded", True, State.PAID),
        ("canceled", True, State.DECLINED),
        ("canceled", False, State.CANCELLED),
        ("something_new", False, State.STARTED),
    ],
)
def test_an_attempt_is_open_while_its_intent_can_still_be_charged(status, was_declined, state):
    assert cards.state_of(INTENT._replace(status=status), was_declined=was_declined) == state


@pytest.mark.parametrize(
    "change", [{}, {"amount": Decimal("50.01")}, {"currency": "CAD"}, {"attempt_key": ""}]
)
def test_stripes_answer_must_match_our_record(change):
    found = cards.differences(INTENT._replace(**change), amount=50, currency="USD", key="key")
    assert len(found) == len(change)


@pytest.mark.parametrize(
    ("status", "held"),
    [
        *[(each, 20) for each in ("needs_response", "under_review", "lost")],
        *[(each, 0) for each in ("won", "warning_needs_response", "warning_closed")],
    ],
)
def test_an_inquiry_or_a_won_dispute_holds_no_money(status, held):
    assert INTENT._replace(disputes=[Dispute("dp", Decimal(20), status, "")]).disputed == held


def test_no_more_is_taken_back_than_was_paid():
    assert cards.kept(Decimal(50), refunded=Decimal(20), disputed=Decimal(50)) == 0
