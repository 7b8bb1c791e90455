"""`audit` against books that were changed behind the product's back."""

import io
from decimal import Decimal

from django.core.management import CommandError, call_command
from django.db import transaction
from django.db.models import F

from billing.models import (
    Allocation,
    Bill,
    BillLine,
    BudgetPlan,
    Instalment,
    LedgerRow,
    Payment,
    Posting,
)
from billing.operations.budget import join_budget
from billing.operations.corrections import correct_read
from billing.operations.payments import reverse_payment
from billing.operations.settlements import transfer_balance
from common.db.permanence import remove_guards
from tests.journeys.money import bill_months, billed, month
from tests.office import by_clerk, why

# Amounts are stored in cents, so these expressions move a figure by one cent.
MORE = {"amount": F("amount") + 1}


def eventful_books(office):
    account = billed(office, 100)
    office.pay(account, "2026-02-10", "50.00", "good")
    bounced = office.pay(account, "2026-02-10", "9.00", "bounced")
    reverse_payment(bounced, **by_clerk("2026-02-11", reason="Returned"))
    correct_read(office.stored_read(account, month(1)), Decimal(1120), why("2026-02-12"))
    join_budget(account, amount=Decimal(50), **by_clerk("2026-02-13"))
    bill_months(office, account, [80])
    owner = {"class": "commercial", "customer_number": "C1"}
    shop, other = office.open(**owner, opening_balance=10), office.open(**owner)
    transfer_balance(shop, other, **by_clerk("2026-03-01", reason="Delinquent"))
    return account, other


def tamperings(account, other):
    """Each is the rows, what is done to them, and words that `audit` must then say."""
    last = account.bills.latest("pk")
    bill, lines = Bill.objects.filter(pk=last.pk), BillLine.objects.filter(bill=last)
    payment = Payment.objects.filter(reference="good")
    paid = Posting.objects.filter(pk=payment.get().posting_id)
    cash = LedgerRow.objects.filter(posting=paid.get())
    arrived = Posting.objects.filter(account=other)
    due, (reading,), (part,) = F("amount_due") + 1, last.stored_readings, last.stored_parts
    misread = reading | {"closing": [reading["closing"][0], "1201", "actual"]}
    mispriced = part | {"inputs": part["inputs"] | {"gas_cost": "0.7"}}
    return [
        (bill, {"total": F("total") + 1, "amount_due": due}, "but its lines come to"),
        (bill, {"other_charges": F("other_charges") + 1, "amount_due": due}, "moves the balance"),
        (
            bill,
            {"previous_balance": F("previous_balance") + 1, "amount_due": due},
            "brings forward",
        ),
        (bill, {"payments": Decimal("0.01"), "other_charges": F("other_charges") + 1}, "payments"),
        (bill, {"usage": Decimal(81)}, "its reads give 80"),
        (bill, {"stored_readings": [misread]}, "its reads give 81"),
        (bill, {"stored_parts": [mispriced]}, "differ from its tariff's"),
        (bill, {"stored_parts": ["nonsense"]}, "cannot be recomputed"),
        (bill, {"start_date": "2026-02-06"}, "does not start where another ended"),
        (bill, {"end_date": "2026-03-06"}, "was priced until 2026-03-05"),
        (bill, {"status": "cancelled"}, "is cancelled, but"),
        (lines.filter(code="customer"), MORE, "but its lines come to"),
        (lines.filter(code="customer"), {"rate": Decimal(9)}, "differ from its tariff's"),
        (lines.filter(code="customer"), None, "but its lines come to"),
        (LedgerRow.objects.filter(credit="gas-revenue"), {"credit": "cash"}, "to gas-revenue"),
        (cash, MORE, "but the ledger has"),
        (cash, None, "its ledger rows come to 0"),
        (cash, {"debit": "adjustments"}, "cash was debited 0"),
        (payment, MORE, f"Payment good on account {account.number} is for 50.01"),
        (payment, {"date": "2026-02-09"}, "is dated 2026-02-09"),
        (payment, {"account": other}, "posted to another account"),
        (payment, None, "not on record"),
        (paid, {"account": other}, "joins the postings of two accounts"),
        (Posting.objects.filter(bill=last), {"account": other}, "record of another account"),
        (Posting.objects.filter(kind="payment", amount=9), MORE, "but the original is for"),
        (arrived, {"open_amount": Decimal(0)}, "its allocations leave 10"),
        (arrived, MORE, "transfers between accounts come to 0.01"),
        (Allocation.objects.filter(credit=paid.get()), MORE, "its allocations leave"),
        (BudgetPlan.objects.all(), {"variance": Decimal(0)}, "budget-deferred balance"),
        (Instalment.objects.filter(number=12), None, "instalments-deferred balance"),
        (Instalment.objects.filter(number=1), MORE, "but its instalment is for"),
    ]


def complaints():
    out = io.StringIO()
    try:
        call_command("audit", stdout=out)
    except CommandError:
        return [line for line in out.getvalue().splitlines() if line.startswith("  ")]
    return []


def test_audit_fails_and_names_each_kind_of_tampered_figure(office):
    books = eventful_books(office)
    assert complaints() == []
    remove_guards()  # The test's own transaction puts them back.

    missed = []
    for rows, changes, words in tamperings(*books):
        with transaction.atomic():
            assert rows.update(**changes) if changes else rows.delete()[0]
            if not any(words in line for line in complaints()):
                missed.append((rows.model, changes, words))
            transaction.set_rollback(True)

    assert missed == []
