"""Proving bills against their lines, their postings and one another."""

from collections.abc import Iterator

from django.db.models import F, Q, Window
from django.db.models.functions import Coalesce, Lag

from billing.models import Bill, Posting
from billing.queries.audit import total, unequal
from billing.queries.balances import sum_for_each
from billing.queries.recomputing import bills_recomputed
from billing.rules.chart import Kind
from common.db.expressions import money
from common.exports import streamed


def _against_lines() -> Iterator[str]:
    bills = Bill.objects.values("pk", "total").annotate(summed=total("lines__amount"))
    for key, stated, lines in unequal(bills, "pk", "total", "summed"):
        yield f"Bill {key} totals {stated}, but its lines come to {lines}."


def _against_charges() -> Iterator[str]:
    bills = Bill.objects.values_list("pk", "status", "total").annotate(
        posted=total("postings__amount", Q(postings__kind=Kind.BILL))
    )
    issued = Q(status=Bill.Status.ISSUED)
    wrong = bills.exclude(issued & Q(posted=F("total")) | ~issued & Q(posted=0))
    for key, status, stated, posted in streamed(wrong):
        state = f"totals {stated}" if status == Bill.Status.ISSUED else "is cancelled"
        yield f"Bill {key} {state}, but {posted} stands posted."


def _against_what_they_show() -> Iterator[str]:
    amount = "shown_postings__amount"
    is_payment = Q(shown_postings__kind=Kind.PAYMENT, shown_postings__amount__lt=0)
    bills = Bill.objects.values_list("pk", "payments", "previous_balance", "amount_due").annotate(
        paid=money(total(amount, is_payment) * -1),
        shown=total(amount, ~Q(shown_postings__kind=Kind.OPENING)),
    )
    wrong = bills.exclude(payments=F("paid"), amount_due=F("previous_balance") + F("shown"))
    for key, stated, previous, due, paid, shown in streamed(wrong):
        if stated != paid:
            yield f"Bill {key} shows payments of {stated}, but {paid} was paid."
        if (moved := due - previous) != shown:
            yield f"Bill {key} moves the balance by {moved}, but its postings come to {shown}."


def _against_lines_and_postings() -> Iterator[str]:
    yield from _against_lines()
    yield from _against_charges()
    yield from _against_what_they_show()


def _in_sequence() -> Iterator[str]:
    opening = sum_for_each(Posting.objects.filter(kind=Kind.OPENING), "amount", "shown_on")
    last_due = Window(Lag("amount_due", default=0), partition_by="account_id", order_by="pk")
    bills = Bill.objects.annotate(due_before=money(last_due + opening))
    for key, previous, due in unequal(bills, "pk", "previous_balance", "due_before"):
        yield f"Bill {key} brings forward {previous}, but {due} was due before it."
    last_end = Window(Lag("end_date"), partition_by="account_id", order_by="start_date")
    issued = Bill.objects.filter(status=Bill.Status.ISSUED)
    follows = issued.annotate(expected=Coalesce(last_end, "account__start_date"))
    for key, *_ in unequal(follows, "pk", "start_date", "expected"):
        yield f"Bill {key} does not start where another ended."


CHECKS = {
    "Bills against their lines and postings": _against_lines_and_postings,
    "Bills in sequence": _in_sequence,
    "Bills recomputed": bills_recomputed,
}
