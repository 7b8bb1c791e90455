"""Receipts, as they are exported and proved."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Case, F, Prefetch, When

from billing.models import BatchEntry, Payment, PaymentBatch, Receipt, ReceiptPart, SuspenseRow
from billing.queries.audit import unequal
from billing.queries.balances import sum_for_each
from billing.rules.chart import GL
from common.db.expressions import money
from common.exports import Export, streamed
from common.money import NO_MONEY


def _receipts() -> Iterator[tuple[object, ...]]:
    """A row for each place that a receipt's money is in, so that the amounts add up."""
    live = ReceiptPart.objects.filter(payment__posting__reversal=None).order_by("pk")
    receipts = Receipt.objects.order_by("date", "pk").select_related("utility", "batch")
    parts = Prefetch("parts", live.select_related("payment__account"))
    for each in streamed(receipts.prefetch_related(parts)):
        paid_out = each.refunded + each.cancelled
        places = [
            *(("applied", p.payment.account.number, p.payment.amount) for p in each.parts.all()),
            ("suspense", "", each.waiting),
            ("refunded", "", each.refunded),
            ("cancelled", "", each.cancelled),
            ("returned", "", each.amount - paid_out if each.returned_date else NO_MONEY),
        ]
        about = (each.utility.currency, each.utility.code, str(each.batch or ""), each.method)
        for state, account, amount in places:
            if amount:
                whose = (each.reference, each.payer, each.query if state == "suspense" else "")
                yield each.pk, each.date, state, account, amount, *about, *whose


def _debits_less_credits(gl: GL) -> Any:
    debits = sum_for_each(SuspenseRow.objects.filter(debit=gl), "amount", "receipt")
    return money(debits - sum_for_each(SuspenseRow.objects.filter(credit=gl), "amount", "receipt"))


def _receipts_against_ledger() -> Iterator[str]:
    if not Receipt.objects.exists():
        return
    live = Payment.objects.filter(posting__reversal=None)
    receipts = Receipt.objects.annotate(
        suspense=money(_debits_less_credits(GL.SUSPENSE) * -1),
        cash=money(_debits_less_credits(GL.CASH) + sum_for_each(live, "amount", "part__receipt")),
        in_bank=Case(
            When(returned_date=None, then=money(F("amount") - F("cancelled") - F("refunded"))),
            default=money(F("refunded") * -1),
        ),
    )
    for key, waiting, ledger in unequal(receipts, "pk", "waiting", "suspense"):
        yield f"Receipt {key} has {waiting} waiting, but the ledger has {ledger} in suspense."
    for key, in_bank, cash in unequal(receipts, "pk", "in_bank", "cash"):
        yield f"Receipt {key} leaves {in_bank} in the bank, but the ledger has {cash} in cash."


def _batches_against_receipts() -> Iterator[str]:
    if not PaymentBatch.objects.exists():
        return
    batches = PaymentBatch.objects.annotate(
        received=money(sum_for_each(Receipt.objects.all(), "amount", "batch") + F("repeated")),
        keyed=sum_for_each(BatchEntry.objects.all(), "amount", "batch"),
    )
    posted = batches.filter(status=PaymentBatch.Status.POSTED)
    for key, control, received in unequal(posted, "pk", "control_total", "received"):
        yield f"Batch {key} is for {control}, but its receipts come to {received}."
    for key, control, keyed in unequal(posted.filter(lockbox=""), "pk", "control_total", "keyed"):
        yield f"Batch {key} is for {control}, but its entries come to {keyed}."
    unposted = batches.exclude(status=PaymentBatch.Status.POSTED).exclude(received=0)
    for key, status in unposted.values_list("pk", "status"):
        yield f"Batch {key} is {status}, but has receipts."


EXPORTS = {
    "receipts": Export(
        (
            *("receipt", "date", "state", "account", "amount", "currency", "utility", "batch"),
            *("method", "reference", "payer", "reason"),
        ),
        _receipts,
    )
}
CHECKS = {
    "Receipts against cash and suspense": _receipts_against_ledger,
    "Batches against their receipts": _batches_against_receipts,
}
