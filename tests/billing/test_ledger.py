"""What the database itself refuses, and what holds when clerks work at once."""

from decimal import Decimal

import pytest
from django.db import IntegrityError, connection, transaction

from billing.models import Allocation, Bill, BillLine, LedgerRow, Payment, Posting
from billing.operations.payments import reverse_payment
from billing.operations.rebills import rebill
from billing.operations.settlements import refund_credit, transfer_balance
from common.db.snapshots import snapshot
from common.refusals import Refusal
from tests.arithmetic import ohio_bill
from tests.installation import race
from tests.journeys.money import billed
from tests.office import by_clerk

MAY_CHANGE = {
    Bill: {"status"},
    BillLine: set(),
    Posting: {"open_amount", "due_date", "shown_on_id"},
    LedgerRow: set(),
    Allocation: set(),
    Payment: set(),
}


@pytest.fixture
def account(office):
    account = billed(office, 100)
    office.pay(account, "2026-02-10", "50.00")
    return account


def is_refused(sql):
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(sql)
    except IntegrityError as error:
        return "is permanent" in str(error)
    return False


def test_the_database_refuses_to_change_or_delete_the_books(account):
    for model, expected in MAY_CHANGE.items():
        table = model._meta.db_table
        columns = {field.column for field in model._meta.concrete_fields}
        fixed = {name for name in columns if is_refused(f'UPDATE {table} SET "{name}" = "{name}"')}
        assert columns - fixed == expected
        assert is_refused(f"DELETE FROM {table}")


@pytest.mark.postgres
def test_postgresql_refuses_to_truncate_the_books(db):
    assert all(is_refused(f"TRUNCATE {model._meta.db_table} CASCADE") for model in MAY_CHANGE)


def test_constraints_stop_rows_that_no_operation_would_write(account):
    def copy(model, **changes):
        record = model.objects.earliest("pk")
        vars(record).update(changes, id=None)
        record.save(force_insert=True)

    spare = Posting.objects.get(kind="bill").pk
    for model, changes in [
        (Bill, {}),
        (Bill, {"status": "cancelled", "amount_due": Decimal(1)}),
        (Payment, {"posting_id": spare}),
        (LedgerRow, {"amount": Decimal(-1)}),
        (LedgerRow, {"debit": "cash", "credit": "cash"}),
        (Posting, {"open_amount": Decimal(1000)}),
    ]:
        with pytest.raises(IntegrityError), transaction.atomic():
            copy(model, **changes)


def test_what_several_clerks_try_at_once_is_done_once(installation):
    account = billed(installation, 100)
    mistake = installation.pay(account, "2026-02-10", "10.00")
    installation.pay(account, "2026-02-10", "200.00")
    bill, when = account.bills.get(), by_clerk("2026-02-11")

    for action in (
        lambda _: reverse_payment(mistake, reason="Mistaken", **when),
        lambda _: rebill(bill, reason="Asked", **when),
        lambda number: refund_credit(account, reference=number, **when),
    ):
        outcomes = race(*(lambda n=n, action=action: action(n) for n in "123"))
        assert sum(isinstance(each, Refusal) for each in outcomes) == 2

    assert installation.balance(account) == 0
    assert account.postings.get(kind="refund").amount == 200 - ohio_bill(100)


def test_opposite_transfers_neither_deadlock_nor_disturb_an_audit_under_way(installation):
    owner = {"class": "commercial", "customer_number": "C1"}
    one, other = (installation.open(**owner, opening_balance=debt) for debt in (10, 20))
    because = by_clerk("2026-02-01", reason="Delinquent")

    with snapshot():
        before = Posting.objects.count()
        race(
            lambda: transfer_balance(one, other, **because),
            lambda: transfer_balance(other, one, **because),
        )
        assert Posting.objects.count() == before

    assert (installation.balance(one), installation.balance(other)) == (20, 10)
