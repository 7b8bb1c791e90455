"""Any sequence of operations leaves the balance that a tally kept on the side says it should."""

from contextlib import suppress
from datetime import timedelta
from decimal import Decimal
from itertools import count

import pytest
from django.db import transaction
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from accounts.operations.reads import NewRead, record_read
from accounts.rules.reads import Review
from billing.operations import budget, charges, corrections, service, settlements
from billing.operations.daily import post_instalments
from billing.operations.payments import NewPayment, reverse_payment, take_payment
from billing.operations.rebills import rebill
from billing.operations.runs import bill_account
from common.refusals import Refusal
from tests.arithmetic import ohio_bill, with_ohio_tax
from tests.journeys.money import START, billed
from tests.office import by_clerk, on, why

AMOUNTS = st.integers(1, 30_000).map(lambda cents: Decimal(cents) / 100)
USAGES = st.integers(0, 300)
PICKS = st.integers(0, 50)
MONTH = timedelta(days=30)


class Books(RuleBasedStateMachine):
    """No history here is a year long, so no undercharge is waived.

    When a written-off debt comes back is the ledger's to say. The tally only bounds it.
    """

    def __init__(self, office, account, beginning):
        super().__init__()
        self.savepoint = transaction.savepoint()
        self.office, self.account, self.meter = office, account, office.meter(account)
        self.today, self.references = on(START), map(str, count(1))
        self.usages, self.multiplier, self.is_open = [], 1, True
        self.besides_gas = self.written_off = Decimal(0)
        self.payments, self.charges = [], []
        if beginning == "on a budget":
            self.join_or_leave_the_budget(Decimal(70))
        for usage in (120, 90):
            self.bill(usage)
        if beginning == "written off":
            self.stop(months_back=0)
            self.chase_a_closed_account(give_up=True)

    def teardown(self):
        try:
            self.office.run("audit")
        finally:
            transaction.savepoint_rollback(self.savepoint)

    @property
    def owed(self):
        gas = sum(ohio_bill(usage * self.multiplier) for usage in self.usages)
        return gas + self.besides_gas - self.written_off

    def because(self):
        return by_clerk(self.today, reason="A test")

    def last_read_day(self):
        return on(START) + MONTH * len(self.usages)

    @precondition(lambda self: self.is_open and len(self.usages) < 8)
    @rule(usage=USAGES)
    def bill(self, usage):
        self.usages.append(usage)
        self.today = max(self.today, self.last_read_day())
        value = Decimal(1000 + sum(self.usages))
        read = NewRead(self.meter, self.last_read_day(), value, review=Review.ACCEPTED)
        record_read(read, actor="reader")
        bill_account(self.account, **by_clerk(self.today))

    @rule(amount=AMOUNTS, days=st.integers(-40, 40))
    def pay(self, amount, days):
        reference, day = next(self.references), self.today + timedelta(days=days)
        take_payment(NewPayment(self.account, day, amount, reference), actor="cashier")
        self.payments.append((reference, amount))
        self.besides_gas -= amount

    @precondition(lambda self: self.payments)
    @rule(pick=PICKS)
    def reverse_a_payment(self, pick):
        reference, amount = self.payments.pop(pick % len(self.payments))
        reverse_payment(self.account.payments.get(reference=reference), **self.because())
        self.besides_gas += amount

    @rule(amount=AMOUNTS, kind=st.sampled_from(["credit", "charge", "fee"]))
    def charge(self, amount, kind):
        if kind == "fee":
            posting = charges.charge_fee(self.account, "tie-in", cost=amount, **self.because())
            amount = with_ohio_tax(amount)
        else:
            amount = -amount if kind == "credit" else amount
            posting = charges.adjust(self.account, amount, description=kind, **self.because())
        self.charges.append((posting, amount))
        self.besides_gas += amount

    @precondition(lambda self: self.charges)
    @rule(pick=PICKS)
    def reverse_a_charge(self, pick):
        posting, amount = self.charges.pop(pick % len(self.charges))
        charges.reverse_charge(posting, **self.because())
        self.besides_gas -= amount

    @rule(pick=PICKS)
    def rebill(self, pick):
        rebill(self.office.bills(self.account)[pick % len(self.usages)], **self.because())

    @rule(usage=USAGES, theft=st.booleans())
    def correct_the_last_read(self, usage, theft):
        self.usages[-1] = usage
        read = self.office.stored_read(self.account, self.last_read_day())
        corrections.correct_read(
            read, Decimal(1000 + sum(self.usages)), why(self.today, theft=theft)
        )

    @rule()
    def correct_the_multiplier(self):
        self.multiplier = 3 - self.multiplier
        factors = {"multiplier": Decimal(self.multiplier), "correction_factor": Decimal(1)}
        corrections.correct_meter_factors(self.meter, why(self.today), **factors)
        self.meter.refresh_from_db()

    @precondition(lambda self: self.is_open)
    @rule(amount=AMOUNTS)
    def join_or_leave_the_budget(self, amount):
        if self.account.budget_plans.filter(end_date=None):
            budget.leave_budget(self.account, **by_clerk(self.today))
        else:
            budget.join_budget(self.account, amount=amount, **by_clerk(self.today))

    @precondition(lambda self: self.owed < 0)
    @rule()
    def refund(self):
        # A budget plan may be holding the credit for later bills.
        with suppress(Refusal):
            reference = next(self.references)
            paid = settlements.refund_credit(
                self.account, reference=reference, **by_clerk(self.today)
            )
            assert paid.amount <= -self.owed
            self.besides_gas += paid.amount

    @precondition(lambda self: self.is_open and len(self.usages) > 2)
    @rule(months_back=st.integers(0, 1))
    def stop(self, months_back):
        del self.usages[len(self.usages) - months_back :]
        self.is_open = False
        service.stop_service(self.account, self.last_read_day(), **by_clerk(self.today))

    @precondition(lambda self: not self.is_open)
    @rule(give_up=st.booleans())
    def chase_a_closed_account(self, give_up):
        self.today += timedelta(days=3)
        post_instalments(self.account.utility, self.today, "daily")
        if give_up and self.owed > 0:
            assert settlements.write_off(self.account, **self.because()) == self.owed
            self.written_off += self.owed

    @invariant()
    def the_ledger_agrees_with_the_tally(self):
        postings = list(self.account.postings.values_list("kind", "amount", "open_amount"))
        standing = -sum(amount for kind, amount, _ in postings if kind in ("write-off", "recovery"))
        assert 0 <= standing <= self.written_off
        self.written_off = standing
        balance = self.office.balance(self.account)
        assert balance == self.owed
        assert balance >= 0 or not standing
        assert len({left > 0 for *_, left in postings if left}) < 2


@pytest.mark.parametrize("beginning", ["plain", "on a budget", "written off"])
def test_the_ledger_matches_the_tally_and_audit_passes_after_any_sequence(office, beginning):
    account = billed(office)

    run_state_machine_as_test(
        lambda: Books(office, account, beginning),
        settings=settings(max_examples=3, stateful_step_count=15),
    )
