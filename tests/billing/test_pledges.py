from decimal import Decimal

import pytest

from billing.operations.arrangement_reviews import lapse_pledges
from billing.operations.disputes import open_dispute, resolve_dispute
from billing.operations.pledges import NewPledge, pay_pledge, record_pledge
from billing.queries.arrangement_audit import pledges_against_payments
from billing.queries.arrangements import sums_set_aside
from billing.signals import standing_changed
from common.refusals import Refusal
from tests.billing.plans_kit import bounce, in_debt
from tests.office import by_clerk, on


@pytest.fixture
def account(office):
    return in_debt(office, 300)


@pytest.fixture
def pledge(account):
    record_pledge(NewPledge(account, on("2026-01-10"), Decimal(120), "V1", "An agency"), actor="x")
    return account.pledges.get()


def aside(account, day):
    return [amount for _, amount in sums_set_aside(account, on(day))]


def pay(pledge, reference="V1"):
    day = on("2026-01-20")
    return pay_pledge(
        pledge, amount=Decimal(100), reference=reference, day=day, actor="x", today=day
    )


def test_a_pledge_stands_for_60_days_whether_or_not_daily_runs(office, account, pledge):
    assert (aside(account, "2026-03-11"), aside(account, "2026-03-12")) == ([120], [])
    days = ("2026-03-11", "2026-03-12", "2026-03-12")
    assert [lapse_pledges(account.utility, on(day), "daily") for day in days] == [0, 1, 0]
    assert (office.balance(account), account.notices.get().amount) == (300, 120)


def test_a_pledge_is_paid_once_and_is_promised_again_if_the_money_goes_back(
    office, account, pledge
):
    payment = pay(pledge)
    assert (office.balance(account), aside(account, "2026-01-20")) == (200, [])
    assert list(pledges_against_payments()) == []
    with pytest.raises(Refusal, match="was paid on 2026-01-20"):
        pay(pledge, "V2")

    bounce(payment, "2026-01-25")

    assert (office.balance(account), aside(account, "2026-01-25")) == (300, [120])
    assert list(pledges_against_payments()) == []


def test_a_disputed_sum_is_set_aside_until_resolved_and_each_change_is_announced(office, account):
    heard = []

    def listen(account_ids, **_):
        heard.append(account_ids)

    standing_changed.connect(listen)
    try:
        dispute = open_dispute(account, Decimal(80), subject="A leak", **by_clerk("2026-01-10"))
        resolve_dispute(dispute, resolution="The meter is right.", **by_clerk("2026-01-20"))
    finally:
        standing_changed.disconnect(listen)

    assert [aside(account, f"2026-01-{day:02}") for day in (9, 10, 19, 20)] == [[], [80], [80], []]
    assert (heard, office.balance(account)) == ([{account.pk}] * 2, 300)
    with pytest.raises(Refusal, match="was resolved on"):
        resolve_dispute(dispute, resolution="Again", **by_clerk("2026-01-21"))
