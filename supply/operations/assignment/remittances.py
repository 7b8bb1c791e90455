"""Paying suppliers what was billed in their names."""

from datetime import date
from decimal import Decimal

from django.db import transaction

from accounts.models import Account
from accounts.operations.parties import open_party_account
from accounts.operations.records import lock_keys
from billing.models import Posting
from billing.operations.charges import post_charge
from billing.operations.ledger import Ledger
from billing.rules.chart import GL, Entry, Kind
from common.money import format_money, to_money
from common.refusals import Refusal, refuse_if_any, require_reason
from supply.models import Remittance, Supplier
from supply.operations.assignment.suppliers import lock_supplier, note_supplier
from supply.queries.assignment.remittances import payable_to


@transaction.atomic
def remit(
    supplier: Supplier, amount: Decimal, reference: str, *, day: date, actor: str, today: date
) -> Remittance:
    """At most what is owed. A negative amount is an overpayment that the supplier sent back."""
    supplier = lock_supplier(supplier)
    amount, reference = to_money(amount, "The remittance"), reference.strip()
    if known := supplier.remittances.filter(reference=reference).first():
        if (known.amount, known.date) == (amount, day) and not hasattr(known.posting, "reversal"):
            return known
        raise Refusal(f"{known} is on record for {known.date}. Another needs its own reference.")
    owed, reasons = payable_to(supplier).owed, []
    if not reference:
        reasons.append("A remittance needs a reference, such as its check's number.")
    if day > today:
        reasons.append(f"{day} is in the future.")
    if not (0 < amount <= owed or owed <= amount < 0):
        reasons.append(
            f"{supplier} is owed {format_money(owed)}, so cannot be sent {format_money(amount)}."
        )
    refuse_if_any(reasons)
    description = f"Remittance {reference} of {format_money(amount)} to {supplier}"
    entries = [Entry(GL.SUPPLIER_PAYABLE, -amount, supplier.name), Entry(GL.CASH, amount)]
    account = _account_of(supplier, actor, day)
    posting = post_charge(
        account, Kind.REMITTANCE, description, entries, today=day, actor=actor, regulated=False
    )
    note_supplier(supplier, f"{description}, on {day}.", actor=actor)
    return supplier.remittances.create(
        posting=posting, date=day, amount=amount, reference=reference
    )


@transaction.atomic
def reverse_remittance(remittance: Remittance, *, reason: str, actor: str, today: date) -> None:
    require_reason(reason)
    supplier, posting = lock_supplier(remittance.supplier), remittance.posting
    lock_keys([posting.account_id])
    ledger = Ledger([posting.account_id], today=today, actor=actor, reason=reason)
    if not (reversals := ledger.prepare_reversals(Posting.objects.filter(pk=posting.pk))):
        raise Refusal(f"{remittance} has been reversed already.")
    ledger.reverse(reversals[0], f"Reversed: {posting.description}")
    ledger.save()
    note_supplier(supplier, f"Reversed: {remittance}.", actor=actor, reason=reason)


def _account_of(supplier: Supplier, actor: str, day: date) -> Account:
    """Every posting is on an account. A remittance passes through this one, and leaves nothing."""
    if supplier.account is None:
        address = supplier.address or "No address given"
        supplier.account = open_party_account(
            supplier.utility, supplier.name, address, actor=actor, today=day
        )
        supplier.save(update_fields=["account"])
    return supplier.account
