import pytest
from django.core.management import CommandError

from common import outbox
from common.refusals import Refusal
from tests.office import RATE_20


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
