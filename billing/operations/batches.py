"""A cashier's batch: keyed against a control total, and posted only when it balances."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction
from django.utils import timezone

from accounts.models import Account
from accounts.queries import ByNumber
from billing.models import BatchEntry, Payment, PaymentBatch, Receipt
from billing.operations.receipts import NewReceipt, record_receipts
from billing.queries.batches import keyed_so_far
from billing.queries.matching import Directory, belongs_elsewhere
from billing.rules.matching import claims_in
from billing.rules.repeats import fingerprint
from common.db.expressions import WithoutLeadingZeros
from common.db.locks import lock_bulk_work
from common.money import format_money, to_money
from common.refusals import Refusal, refuse_if_any, require_reason
from tariffs.models import Utility

_MOST_ENTRIES = 999
TENDERS = (Payment.Method.CHECK, Payment.Method.CASH)


class Control(NamedTuple):
    """What the cashier counted before keying anything."""

    date: date
    total: Decimal
    items: int


class Keyed(NamedTuple):
    account: str
    """An account's number or a stub's scan line. Empty if it is unidentified."""
    amount: Decimal | None
    """None for the amount on the stub."""
    method: str = Payment.Method.CHECK
    reference: str = ""
    payer: str = ""


def open_batch(
    utility: Utility, control: Control, *, description: str = "", actor: str, today: date
) -> PaymentBatch:
    batch = PaymentBatch(utility=utility, description=description, opened_by=actor)
    _set_control(batch, control, today)
    batch.save()
    return batch


@transaction.atomic
def correct_control(batch: PaymentBatch, control: Control, *, today: date) -> None:
    batch = _lock_open(batch)
    _set_control(batch, control, today)
    batch.save(update_fields=PaymentBatch.changeable)


@transaction.atomic
def key_entry(batch: PaymentBatch, keyed: Keyed, *, actor: str) -> BatchEntry:
    return _fill(BatchEntry(batch=_lock_open(batch)), keyed, actor)


@transaction.atomic
def correct_entry(entry: BatchEntry, keyed: Keyed, *, actor: str) -> BatchEntry:
    if (fresh := _lock_open(entry.batch).entries.filter(pk=entry.pk).first()) is None:
        raise Refusal("That entry has been removed.")
    return _fill(fresh, keyed, actor)


@transaction.atomic
def remove_entry(entry: BatchEntry) -> None:
    _lock_open(entry.batch).entries.filter(pk=entry.pk).delete()


@transaction.atomic
def post_batch(batch: PaymentBatch, *, actor: str) -> Decimal:
    """All of it or nothing, once. Returns the sum that had been taken by hand before."""
    lock_bulk_work(shared=True)
    batch = _lock_open(batch)
    refuse_if_any(keyed_so_far(batch).differences())
    entries = batch.entries.select_related("account__utility").order_by("pk")
    keyed = record_receipts([_receipt_for(entry, batch) for entry in entries], actor=actor)
    _close(batch, PaymentBatch.Status.POSTED, actor)
    return keyed


@transaction.atomic
def abandon_batch(batch: PaymentBatch, *, reason: str, actor: str) -> None:
    require_reason(reason)
    batch = _lock_open(batch)
    batch.reason = reason
    _close(batch, PaymentBatch.Status.ABANDONED, actor)


def _lock_open(batch: PaymentBatch) -> PaymentBatch:
    batch = PaymentBatch.objects.select_for_update().get(pk=batch.pk)
    if batch.status != PaymentBatch.Status.OPEN:
        raise Refusal(f"{batch} has been {batch.status} already, by {batch.closed_by}.")
    return batch


def _close(batch: PaymentBatch, status: str, actor: str) -> None:
    batch.status, batch.closed_at, batch.closed_by = status, timezone.now(), actor
    batch.save(update_fields=PaymentBatch.changeable)


def _set_control(batch: PaymentBatch, control: Control, today: date) -> None:
    total = to_money(control.total, "The control total")
    faults = {
        f"{control.date} is in the future.": control.date > today,
        "The control total must be more than zero.": total <= 0,
        f"A batch has 1 to {_MOST_ENTRIES} items.": not 0 < control.items <= _MOST_ENTRIES,
    }
    refuse_if_any([fault for fault, holds in faults.items() if holds])
    batch.date, batch.control_total, batch.control_count = control.date, total, control.items


def _fill(entry: BatchEntry, keyed: Keyed, actor: str) -> BatchEntry:
    entry.account, on_the_stub = _identify(keyed.account.strip())
    if (amount := on_the_stub if keyed.amount is None else keyed.amount) is None:
        raise Refusal("Enter the amount.")
    entry.amount, entry.method = to_money(amount, "The amount"), keyed.method
    entry.reference, entry.payer = keyed.reference.strip(), keyed.payer.strip()
    is_check = keyed.method == Payment.Method.CHECK
    faults = {
        "The amount must be more than zero.": entry.amount <= 0,
        "A batch holds checks and cash.": keyed.method not in TENDERS,
        "Enter the check's number.": is_check and not entry.reference,
        "With no account, say who paid, or all that is known.": not (entry.account or entry.payer),
    }
    refuse_if_any([fault for fault, holds in faults.items() if holds])
    if is_check:
        _refuse_second_keying(entry)
    entry.keyed_by = actor
    entry.save()
    return entry


def _identify(text: str) -> tuple[Account | None, Decimal | None]:
    if not text:
        return None, None
    numbered = ByNumber(Account.objects.all(), [text])
    stubs = [claim for claim in claims_in([text]) if claim.is_scanned]
    if text in numbered.exact or len(stubs) != 1:
        return numbered.get(text), None
    return Directory(stubs).account(stubs[0]), stubs[0].amount


def _refuse_second_keying(entry: BatchEntry) -> None:
    same = entry.batch.entries.alias(bare=WithoutLeadingZeros("reference")).filter(
        account=entry.account,
        amount=entry.amount,
        method=entry.method,
        payer=entry.payer,
        bare=entry.reference.lstrip("0"),
    )
    if same.exclude(pk=entry.pk).exists():
        raise Refusal(
            f"Check {entry.reference} of {format_money(entry.amount)} is in this batch already. "
            "If this is another, say who paid it."
        )


def _receipt_for(entry: BatchEntry, batch: PaymentBatch) -> NewReceipt:
    receipt = Receipt(
        utility=batch.utility,
        batch=batch,
        fingerprint=fingerprint("entry", entry.pk),
        date=batch.date,
        amount=entry.amount,
        method=entry.method,
        reference=entry.reference,
        payer=entry.payer,
    )
    if (account := entry.account) is None:
        receipt.query = "The cashier could not identify it."
    elif account.utility_id != batch.utility_id:
        receipt.remarks, receipt.query = account.number, belongs_elsewhere(account, batch.utility)
    else:
        receipt.remarks = account.number
        return NewReceipt(receipt, {account: entry.amount})
    return NewReceipt(receipt, {})
