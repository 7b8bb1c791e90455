"""Sums over the limit, which is $500.00 until it is changed."""

import uuid
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest
import time_machine
from django.contrib.auth.models import User
from django.core.management import CommandError

from billing.models import Approval, Posting
from billing.operations.approvals import approve, withdraw_request
from billing.operations.charges import adjust, reverse_charge
from billing.operations.limits import OverLimit, set_limit
from billing.operations.service import stop_service
from billing.operations.settlements import refund_credit, write_off
from billing.queries.approvals import waiting_approvals
from billing.rules.limits import Limited
from common.models import Change
from common.refusals import Refusal
from common.staff.sections import list_url, page_url, record_url
from tests.installation import race
from tests.journeys.money import billed
from tests.office import by_clerk, on

NOW = datetime(2026, 3, 9, 15, tzinfo=UTC)


def credit(account, amount, day="2026-03-02"):
    words = {"description": "Goodwill", "reason": "A long outage"}
    return adjust(account, -Decimal(amount), **words, **by_clerk(day))


def ask(operation, *args, **kwargs):
    with pytest.raises(OverLimit) as over:
        operation(*args, **kwargs)
    return over.value.refer()


def boss(name="boss"):
    return User.objects.create(username=name, is_superuser=True)


def do(client, url, slug, **values):
    values = {"token": uuid.uuid4(), "reason": "Checked", **values}
    return client.post(f"{url.removesuffix('change/')}do/{slug}/", values, follow=True)


def test_a_large_refund_waits_for_a_second_person_and_is_posted_once_in_both_names(office, staff):
    account = office.open()
    office.pay(account, "2026-02-01", "900.00")
    ann, bob, cashier = staff("Billing", "ann"), staff("Billing", "bob"), staff("Cashier")
    User.objects.filter(username="ann").update(is_superuser=True)

    asked = do(ann, page_url(account), "refund-the-credit", reference="77")
    again = do(ann, page_url(account), "refund-the-credit", reference="77")
    assert "$900.00 is over the refund limit of $500.00" in asked.text
    assert "waiting for approval already" in again.text
    page = page_url(waiting_approvals().get())
    assert "do/approve/" not in ann.get(page).text
    assert "somebody else must decide" in do(ann, page, "approve").text
    assert "Only ann" in do(bob, page, "withdraw").text
    assert do(cashier, page, "approve").status_code == 403
    assert "Refund 77" in bob.get(list_url(Approval)).text
    assert office.balance(account) == -900
    assert "Waiting for a second person" in bob.get(page_url(account)).text
    assert page not in staff("Dispatcher").get(page_url(account)).text

    later = datetime.now(UTC).replace(hour=17) + timedelta(days=3)
    with time_machine.travel(later):
        bob.force_login(bob.user)
        do(bob, page, "approve")
        do(bob, page, "approve")
        assert "Waiting for a second person" not in bob.get(page_url(account)).text
        assert page in bob.get(f"{record_url(account)}tab/ledger/").text
    refund = account.postings.get(kind="refund")
    assert (refund.amount, refund.date, refund.actor) == (900, later.date(), "ann, approved by bob")


def test_sums_on_one_account_are_added_up_for_thirty_days_whichever_way_they_go(office):
    account, other = office.open(), office.open()
    first = credit(account, "300.00")
    credit(account, "200.00")
    credit(other, "500.00")

    with pytest.raises(OverLimit, match=r"\$0.01, with \$500.00 in the last 30 days, is over"):
        credit(account, "0.01", "2026-03-31")
    with pytest.raises(OverLimit):
        credit(account, "-0.01")
    request = ask(reverse_charge, first, reason="Wrong account", **by_clerk("2026-03-03"))
    assert office.balance(account) == -500

    approve(request, approver=boss(), reason="So it was", now=NOW)
    credit(account, "500.00", "2026-04-01")
    assert office.balance(account) == -700


def test_an_opening_balance_cannot_stand_in_for_an_adjustment_once_bills_have_begun(office):
    plain, owing = billed(office, 100), billed(office, 100, opening_balance=30)

    with pytest.raises(CommandError):
        office.open(account=plain.number, opening_balance=-5000)
    assert "too late for an opening balance" in office.messages
    office.open(account=owing.number, opening_balance=30)
    assert Posting.objects.get(kind="opening-balance").account == owing


def test_approval_looks_at_the_account_afresh_and_a_closed_request_stays_closed(office):
    office.price()
    spent, debtor = office.open(), office.open(opening_balance="800.00")
    office.pay(spent, "2026-02-01", "600.00")
    final = {office.meter(debtor).number: Decimal(1000)}
    stop_service(debtor, on("2026-02-04"), reads=final, **by_clerk("2026-02-04"))
    office.bill("2026-02-04")
    refund = ask(refund_credit, spent, reference="1", amount=Decimal(600), **by_clerk("2026-03-02"))
    loss = ask(write_off, debtor, reason="Gone away", **by_clerk("2026-03-02"))
    refund_credit(spent, reference="2", amount=Decimal(100), **by_clerk("2026-03-03"))
    office.pay(debtor, "2026-03-03", "50.00")
    deciding = {"approver": boss(), "reason": "Fine", "now": NOW}

    with pytest.raises(Refusal, match=r"at most \$500.00"):
        approve(refund, **deciding)
    with pytest.raises(Refusal, match=f"would now come to .{loss.amount - 50}"):
        approve(loss, **deciding)
    with pytest.raises(Refusal, match="may not decide"):
        approve(loss, **deciding | {"approver": User.objects.create(username="nobody")})
    assert waiting_approvals().count() == 2
    assert not Posting.objects.filter(kind="write-off")

    withdraw_request(loss, reason="They are paying", actor="clerk", now=NOW)
    with pytest.raises(Refusal, match="withdrawn already"):
        approve(loss, **deciding)


def test_only_an_administrator_changes_a_limit_and_only_for_one_utility(office, staff):
    account = office.open()
    billing = staff("Billing")
    change = {"utility": account.utility_id, "kind": "adjustment", "amount": "20"}
    assert do(billing, list_url(Approval), "change-a-limit", **change).status_code == 403
    do(staff("Administrator"), list_url(Approval), "change-a-limit", **change)
    assert "from $500.00 to $20.00" in Change.objects.get(actor="administrator").details
    set_limit(account.utility, Limited.REFUND, Decimal(9000), reason="Another kind", actor="admin")

    request = ask(credit, account, "20.01")
    do(billing, page_url(request), "decline", reason="Not owed")
    request.refresh_from_db()
    assert (request.status, request.decision, office.balance(account)) == (
        "declined",
        "Not owed",
        0,
    )


def test_two_approvers_at_once_post_it_once(installation):
    account = installation.open()
    request = ask(credit, account, "700.00")
    one, other = boss("one"), boss("other")

    race(
        lambda: approve(request, approver=one, reason="Fine", now=NOW),
        lambda: approve(request, approver=other, reason="Fine", now=NOW),
    )

    assert installation.balance(account) == -700
