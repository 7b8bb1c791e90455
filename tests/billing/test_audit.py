"""`audit` against books that were changed behind the product's back."""

import io
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command
from django.db import transaction
from django.db.models import F

from accounts.models import Read
from billing.models import (
    Allocation,
    Bill,
    BillLine,
    BudgetPlan,
    ClosingBalance,
    Instalment,
    LedgerRow,
    MonthEvent,
    Payment,
    Posting,
)
from billing.operations.budget import join_budget
from billing.operations.corrections import correct_read
from billing.operations.months import close_month
from billing.operations.payments import reverse_payment
from billing.operations.settlements import transfer_balance
from common.db.permanence import remove_guards
from common.periods import month_of
from tests.journeys.money import bill_months, billed, month
from tests.office import Office, by_clerk, why


def more(*fields):
    """By the least that can be stored: a cent, or a millionth."""
    return {field: F(field) + 1 for field in fields}


def misread(bill):
    (reading,) = bill.stored_readings
    return {"stored_readings": [reading | {"closing": [reading["closing"][0], "1201", "actual"]}]}


def mispriced(bill):
    return {"stored_parts": [bill.stored_parts[0] | {"inputs": {"gas_cost": "0.7"}}]}


DELETE, MORE, MOVED = None, more("amount"), {"account": F("account") + 1}
BILL = Bill, {"end_date": month(2)}
LINE = BillLine, {"bill__end_date": month(2), "code": "customer"}
READ = Read, {"date": month(2)}
CHARGE = Posting, {"bill__end_date": month(2), "kind": "bill"}
PAID = Posting, {"payment__reference": "good"}
TRANSFER = Posting, {"kind": "transfer", "amount": 10}
CASH = LedgerRow, {"posting__payment__reference": "good"}
REVENUE = LedgerRow, {"posting__bill__end_date": month(2), "credit": "gas-revenue"}
ALLOCATION = Allocation, {"credit__payment__reference": "good"}
PAYMENT = Payment, {"reference": "good"}
CLOSING = ClosingBalance, {"gl": "receivable"}
PLAN = BudgetPlan, {}
# Each is a record, what is done to it, and what `audit` must then say. `r` is the record as it was.
TAMPERINGS = {
    "bill total": (BILL, more("total", "amount_due"), "Bill {r.pk} totals"),
    "bill other charges": (BILL, more("other_charges", "amount_due"), "Bill {r.pk} moves the"),
    "bill brought forward": (BILL, more("previous_balance", "amount_due"), "Bill {r.pk} brings"),
    "bill payments": (BILL, more("payments", "other_charges"), "Bill {r.pk} shows payments"),
    "bill usage": (BILL, more("usage"), "Bill {r.pk} is for 80.000001 ccf, but its reads give 80"),
    "bill read": (BILL, misread, "Bill {r.pk} is for 80.000000 ccf, but its reads give 81"),
    "bill price": (BILL, mispriced, "Bill {r.pk} has lines that differ"),
    "bill parts": (BILL, {"stored_parts": ["nonsense"]}, "Bill {r.pk} cannot be recomputed"),
    "bill start": (BILL, {"start_date": "2026-02-06"}, "Bill {r.pk} does not start where"),
    "bill end": (BILL, {"end_date": "2026-03-06"}, "Bill {r.pk} ends on 2026-03-06"),
    "bill status": (BILL, {"status": "cancelled"}, "Bill {r.pk} is cancelled, but"),
    "bill deleted": (BILL, DELETE, "is tied to bill {r.pk}, which is missing"),
    "line amount": (LINE, MORE, "Bill {r.bill_id} totals"),
    "line rate": (LINE, {"rate": Decimal(9)}, "Bill {r.bill_id} has lines that differ"),
    "line deleted": (LINE, DELETE, "Bill {r.bill_id} totals"),
    "read value": (READ, more("value"), "has meter {r.meter} at 1200 on 2026-03-05, but no such"),
    "read deleted": (READ, DELETE, "has meter {r.meter} at 1200 on 2026-03-05, but no such"),
    "posting amount": (CHARGE, MORE, "Posting {r.pk} is for"),
    "posting open": (TRANSFER, {"open_amount": Decimal(0)}, "Posting {r.pk} has 0.00 open"),
    "posting account": (CHARGE, MOVED, "Posting {r.pk} is tied to bill {r.bill_id}"),
    "posting deleted": (TRANSFER, DELETE, "Posting {r.pk} is missing"),
    "credit account": (PAID, MOVED, "joins the postings of two accounts"),
    "reversal amount": ((Posting, {"amount": 9}), MORE, "Posting {r.pk} reverses"),
    "transfer amount": (TRANSFER, MORE, "ohio-gas: transfers between accounts come to 0.01"),
    "ledger amount": (CASH, MORE, "Account HOME: its receivable balance"),
    "ledger debit": (CASH, {"debit": "adjustments"}, "Payment good on account HOME is for 50"),
    "ledger credit": (REVENUE, {"credit": "cash"}, "Bill {r.posting.bill_id} should credit"),
    "ledger deleted": (CASH, DELETE, "Posting {r.posting_id} is for -50.00, but its ledger rows"),
    "allocation amount": (ALLOCATION, MORE, "Posting {r.credit_id} has 0.00 open"),
    "allocation deleted": (ALLOCATION, DELETE, "Posting {r.credit_id} has 0.00 open"),
    "payment amount": (PAYMENT, MORE, "Payment good on account HOME is for 50.01"),
    "payment date": (PAYMENT, {"date": "2026-02-09"}, "good on account HOME is dated 2026-02-09"),
    "payment account": (PAYMENT, MOVED, "Payment good on account SHOP was posted to another"),
    "payment deleted": (PAYMENT, DELETE, "Posting {r.posting_id} is a payment that is not on"),
    "closing balance": (CLOSING, MORE, "{r.close.month}: receivable closed at 10.01"),
    "closing deleted": (CLOSING, DELETE, "{r.close.month}: receivable closed at 0.00"),
    "close deleted": ((MonthEvent, {}), DELETE, "{r.month}: receivable closed at 0.00"),
    "budget variance": (PLAN, {"variance": Decimal(0)}, "HOME: its budget-deferred balance"),
    "instalment deleted": ((Instalment, {"number": 12}), DELETE, "HOME: its instalments-deferred"),
    "instalment amount": ((Instalment, {"number": 1}), MORE, "Posting {r.posting_id} is for"),
}


@pytest.fixture(scope="module")
def _unguarded_books(django_db_setup, django_db_blocker, tmp_path_factory):
    """Made once, in a transaction whose end takes them away and puts the triggers back."""
    with django_db_blocker.unblock(), transaction.atomic():
        office = Office(tmp_path_factory.mktemp("books"))
        home = billed(office, 100, account="HOME")
        office.pay(home, "2026-02-10", "50.00", "good")
        bounced = office.pay(home, "2026-02-10", "9.00", "bounced")
        reverse_payment(bounced, **by_clerk("2026-02-11", reason="Returned"))
        correct_read(office.stored_read(home, month(1)), Decimal(1120), why("2026-02-12"))
        join_budget(home, amount=Decimal(50), **by_clerk("2026-02-13"))
        bill_months(office, home, [80])
        owner = {"class": "commercial", "customer_number": "C1"}
        shop = office.open(**owner, account="SHOP", opening_balance=10)
        transfer_balance(shop, office.open(**owner), **by_clerk("2026-03-01", reason="Delinquent"))
        close_month(home.utility, month_of(month(0)), **by_clerk("2026-03-01", reason="Agreed"))
        office.run("audit")
        remove_guards()
        yield
        transaction.set_rollback(True)


@pytest.mark.usefixtures("_unguarded_books")
@pytest.mark.parametrize(("which", "change", "words"), TAMPERINGS.values(), ids=TAMPERINGS)
def test_audit_fails_and_names_the_record_that_was_tampered_with(which, change, words):
    model, conditions = which
    record = model.objects.filter(**conditions).latest("pk")
    expected, row, out = words.format(r=record), model.objects.filter(pk=record.pk), io.StringIO()

    with transaction.atomic():
        if change is DELETE:
            row._raw_delete(row.db)  # As SQL would, whatever points to it.
        else:
            row.update(**(change(record) if callable(change) else change))
        with pytest.raises(CommandError, match="The books do not balance"):
            call_command("audit", stdout=out)
        transaction.set_rollback(True)

    assert expected in out.getvalue()
