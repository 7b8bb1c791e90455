"""One account's fault stops no other, whichever way a daily step takes its locks."""

import pytest
from django.core.management import CommandError
from django.db import OperationalError

from accounts.models import Alert, Contact
from accounts.operations.contacts import Person
from accounts.operations.passing_over import (
    AccountsPassedOver,
    act_in_turn,
    batches_in_turn,
    passed_over_today,
)
from billing.operations import guarantors
from billing.operations.debits import daily as debits_daily
from billing.operations.service import stop_service
from billing.queries.debits.standing import autopay_of
from tests.billing import debits_kit
from tests.journeys.money import START, billed, month
from tests.office import by_clerk


def break_for(broken, monkeypatch, module, name):
    sound = getattr(module, name)

    def faulty(record, *arguments, **options):
        result = sound(record, *arguments, **options)
        if getattr(record, "account", record) == broken:
            raise ZeroDivisionError
        return result

    monkeypatch.setattr(module, name, faulty)


def passed_over():
    return [each.account for each in Alert.objects.filter(key__startswith="passed-over:")]


def test_other_guarantors_are_released(office, monkeypatch):
    accounts = _, broken, _ = [billed(office) for _ in range(3)]
    aunt = Person("Robin Example", "2 Sample Street", "robin@example.com")
    for account in accounts:
        guarantors.accept_guarantor(account, aunt, writing="Signed", **by_clerk(START))
    break_for(broken, monkeypatch, guarantors, "release_guarantor")

    with pytest.raises(CommandError, match="passed over for a fault: 1"):
        office.daily("2027-01-05")

    assert Contact.objects.get(end_date=None).account == broken
    assert passed_over() == [broken]


def test_autopay_ends_on_other_closed_accounts(office, monkeypatch):
    debits_kit.originate()
    accounts = _, broken, _ = [billed(office, 100) for _ in range(3)]
    for account in accounts:
        office.pay(account, month(1), office.balance(account))
        debits_kit.enrol(account, month(1))
        stop_service(account, month(1), **by_clerk(month(1)))
    break_for(broken, monkeypatch, debits_daily, "stop_autopay")

    with pytest.raises(CommandError, match="passed over for a fault: 1"):
        office.daily("2026-02-06")

    assert [each for each in accounts if autopay_of(each)] == passed_over() == [broken]


@pytest.mark.parametrize(
    "take_turns",
    [
        lambda keys, work: act_in_turn(keys, lambda key: work([key]), lambda key: key),
        lambda keys, work: batches_in_turn([keys[:3], keys[3:]], work),
    ],
    ids=["rows", "batches"],
)
def test_work_done_in_turn_goes_on_past_an_account_but_not_past_the_database(office, take_turns):
    keys = [office.open().pk for _ in range(4)]
    fault = OperationalError

    def work(some):
        if keys[1] in some:
            raise fault
        return len(some)

    with pytest.raises(OperationalError):
        take_turns(keys, work)
    assert not passed_over()

    fault = ZeroDivisionError
    with pytest.raises(AccountsPassedOver) as raised:
        take_turns(keys, work)
    assert raised.value.done == 3
    assert passed_over_today(keys) == {keys[1]}


def test_a_fault_that_is_no_accounts_is_not_hidden():
    with pytest.raises(ZeroDivisionError):
        act_in_turn([0], lambda row: 1 // row, lambda row: None)
