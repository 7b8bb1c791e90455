from unittest.mock import patch

import pytest
from django.core.management import CommandError
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from kombu.exceptions import OperationalError as BrokerError

from accounts.models import Account, Alert, Premises
from accounts.operations.chunks import in_chunks
from accounts.operations.passing_over import AccountsPassedOver
from common import outbox
from common.refusals import Refusal
from gasworks.daily import run_daily
from orders.documents import collections as letters
from orders.models import Case, Order
from orders.operations.collections import give_notices, raise_disconnections, review_open_cases
from orders.operations.daily import COLLECTION_STEPS
from tariffs.models import Utility
from tariffs.queries import utilities
from tests.office import RATE_20, on
from tests.orders.arrears import behind, certify, disconnect_order


def test_a_fault_stops_its_own_utility_but_not_the_others_or_the_mail(
    office, monkeypatch, mailoutbox
):
    office.load("accounts", [office.account_row(), office.account_row(**RATE_20)])
    outbox.queue([outbox.Mail("hello", "pat@example.com", "", "Hello", "Hello")])
    reached = []

    def first(utility, today, actor):
        if utility.code == RATE_20["utility"]:
            raise Refusal("Something is wrong.")
        return 0

    def second(utility, today, actor):
        reached.append(utility.code)
        return 1

    monkeypatch.setattr("gasworks.daily.DAILY_STEPS", {"First": first, "Second": second})

    with pytest.raises(CommandError, match="Something is wrong"):
        office.daily("2026-02-01")

    assert reached == ["ohio-gas"]
    assert len(mailoutbox) == 1


def test_a_fault_on_one_account_is_reported_and_stops_no_other(office, monkeypatch):
    first, broken, last = (behind(office) for _ in range(3))
    write = letters.for_nonpayment

    def fail_for_one(account, *details):
        if account == broken:
            raise ZeroDivisionError
        return write(account, *details)

    with monkeypatch.context() as faulty:
        faulty.setattr(letters, "for_nonpayment", fail_for_one)
        with pytest.raises(CommandError, match="passed over for a fault: 1"):
            office.daily("2026-06-22")

    assert [case.account for case in Case.objects.order_by("pk")] == [first, last]
    assert Alert.objects.get().account == broken
    assert give_notices(first.utility, on("2026-06-23"), "daily") == 1


def test_an_account_passed_over_is_not_ordered_off_until_the_next_day(office, time_machine):
    broken, sound = behind(office), behind(office)
    utility = sound.utility
    give_notices(utility, on("2026-06-22"), "daily")
    time_machine.move_to("2026-07-06 12:00Z")
    with pytest.raises(AccountsPassedOver):
        in_chunks([broken.pk], lambda keys: 1 // 0)

    raise_disconnections(utility, on("2026-07-06"), "daily")
    assert Order.objects.get().account == sound

    time_machine.move_to("2026-07-07 12:00Z")
    raise_disconnections(utility, on("2026-07-07"), "daily")
    assert Order.objects.latest("pk").account == broken


def test_more_accounts_take_no_more_queries_and_each_is_judged_on_its_own_facts(office):
    def queries_to_the_orders():
        counts = []
        for day in ("2026-01-05", "2026-01-20", "2026-02-03"):
            with CaptureQueriesContext(connection) as queries:
                for step in COLLECTION_STEPS.values():
                    step(utility, on(day), "daily")
            counts.append(len(queries))
        return counts

    first, ill = behind(office, "2025-10-15"), behind(office, "2025-10-15")
    certify(ill, "2026-01-05 08:00")
    utility = utilities().get(pk=first.utility_id)
    with transaction.atomic():
        before = queries_to_the_orders()
        transaction.set_rollback(True)
    second = behind(office, "2025-10-15")

    assert queries_to_the_orders() == before
    assert [order.account for order in Order.objects.order_by("pk")] == [first, second]


def test_cases_that_end_together_each_get_their_own_outcome_and_mark(office):
    accounts = [behind(office) for _ in range(3)]
    office.daily("2026-06-22")
    office.daily("2026-07-06")
    gone, kept, off = accounts
    Account.objects.filter(pk=gone.pk).update(end_date=on("2026-07-06"))
    Premises.objects.filter(pk=off.premises_id).update(gas="off")

    assert review_open_cases(kept.utility, on("2026-07-07"), "daily") == 2

    assert [each.cases.get().status for each in accounts] == ["closed", "open", "closed"]
    assert [bool(disconnect_order(each)) for each in accounts] == [False, True, False]
    assert gone.cases.get().outcome != off.cases.get().outcome
    for account in (gone, off):
        case = account.cases.get()
        assert case.closed_date == on("2026-07-07")
        assert case.ledger_mark == account.postings.latest("pk").pk
        assert account.events.filter(summary=f"{case}: closed. {case.outcome}").exists()


@pytest.mark.parametrize(
    ("ping", "sent_here"),
    [({"return_value": ["pong"]}, 0), ({"return_value": []}, 1), ({"side_effect": BrokerError}, 1)],
    ids=["a worker answers", "none does", "the broker is down"],
)
def test_mail_is_left_to_the_workers_only_if_one_answers(db, settings, mailoutbox, ping, sent_here):
    settings.REDIS_URL = "set"
    outbox.queue([outbox.Mail("hello", "pat@example.com", "", "Hello", "Hello")])

    with patch("common.tasks.current_app") as app, patch("gasworks.daily.send_outbox") as task:
        app.control.ping.configure_mock(**ping)
        run_daily(Utility.today, actor="daily")

    assert (len(mailoutbox), task.delay.call_count) == (sent_here, 1 - sent_here)
