"""Cards, bank debits and collections each see what the others have under way."""

import uuid
from decimal import Decimal

import pytest

from billing.models import Debit
from billing.queries.debits.autopay import left_to_collect
from common.refusals import Refusal
from orders.queries.guard import may_disconnect
from orders.rules.orders import Ground
from tests.arithmetic import ohio_bill
from tests.billing import debits_kit
from tests.office import on
from tests.portal.kit import at


@pytest.fixture
def home(office):
    office.price()
    debits_kit.originate()
    return office.open()


def reasons(account, day):
    return " ".join(may_disconnect(account, Ground.NONPAYMENT, at(day)).reasons)


def test_a_card_payment_under_way_is_not_taken_again_and_holds_a_shut_off(office, home):
    office.read_and_bill(home, {"2026-02-05": 1100})
    home.card_attempts.create(
        token=uuid.uuid4(), amount=40, started_at=at("2026-02-10"), state="processing"
    )

    assert left_to_collect([home.pk], on("2026-02-10")) == {home.pk: ohio_bill(100) - Decimal(40)}
    with pytest.raises(Refusal, match="card payment is under way"):
        debits_kit.pay(home, 40, "2026-02-10")
    assert "card payment whose outcome is unknown" in reasons(home, "2026-02-24")


def test_autopay_that_the_company_holds_for_review_holds_a_shut_off(office, home):
    debits_kit.enrol(home, "2026-01-10")
    office.read_and_bill(home, {"2026-02-05": 1900})
    office.daily("2026-02-05")

    assert home.debits.get().status == Debit.Status.HELD
    assert "automatic payment under review" in reasons(home, "2026-02-24")
