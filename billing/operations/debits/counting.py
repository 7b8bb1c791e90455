"""The moment at which a debit becomes a payment. Callers hold the accounts' locks."""

from collections.abc import Sequence
from datetime import date

from django.db import transaction

from billing.models import Debit, Payment
from billing.operations.payments import NewPayment, reverse_payment, take_payments
from billing.queries.arrangements import sums_set_aside
from billing.queries.debits.autopay import left_to_collect
from billing.queries.matching import references_in_the_way
from billing.rules.repeats import unused_reference
from common.db.bulk import update_rows
from common.money import NO_MONEY
from common.refusals import Refusal, refuse_if_any

_NOTHING_OWED = "Nothing was left for autopay to pay."


def count_as_paid(debits: Sequence[Debit], *, actor: str, today: date) -> None:
    """Takes scheduled debits. Each is dated its own day if that has passed, so it is never late."""
    _trim_autopay(debits, today)
    accounts = {each.account_id for each in debits}
    # A recount or a clerk may have used a debit's reference, and a refusal would stop them all.
    used = references_in_the_way([each.reference for each in debits], accounts)
    payable = {
        unused_reference(each.reference, used[each.account_id]): each
        for each in debits
        if each.status == Debit.Status.SCHEDULED
    }
    payments = [
        NewPayment(each.account, min(each.date, today), each.amount, reference, Payment.Method.BANK)
        for reference, each in payable.items()
    ]
    outcomes = take_payments(payments, actor=actor)
    refuse_if_any([str(each) for each in outcomes if isinstance(each, Refusal)])
    for payment in Payment.objects.filter(account__in=accounts, reference__in=payable):
        if (debit := payable[payment.reference]).account_id == payment.account_id:
            debit.status, debit.payment = Debit.Status.PAID, payment
    update_rows(
        Debit,
        ("status", "amount", "payment_id", "ending"),
        [(each.status, each.amount, each.payment_id, each.ending, each.pk) for each in debits],
    )


def recount(debit: Debit, *, actor: str, today: date) -> None:
    """For autopay that counted as paid before it was filed: less may be owed by now."""
    account, key, payment = debit.account, debit.account_id, debit.payment
    assert payment
    has_moved = account.postings.filter(pk__gt=payment.posting_id).exists()
    if not (has_moved or sums_set_aside(account, today)):
        return
    with transaction.atomic():
        Debit.objects.filter(pk=debit.pk).update(status=Debit.Status.SCHEDULED, payment=None)
        # Plans make the amount due too intricate to work out as if this had not been paid.
        reverse_payment(payment, reason="Less was owed when filed.", actor=actor, today=today)
        if left_to_collect([key], today)[key] >= 0:
            transaction.set_rollback(True)
            return
    debit.refresh_from_db()
    count_as_paid([debit], actor=actor, today=today)


def _trim_autopay(debits: Sequence[Debit], today: date) -> None:
    if not (automatic := [each for each in debits if each.is_autopay]):
        return
    left = left_to_collect({each.account_id for each in automatic}, today)
    for debit in automatic:
        excess = min(max(-left[debit.account_id], NO_MONEY), debit.amount)
        left[debit.account_id] += excess
        if excess == debit.amount:
            debit.status, debit.ending = Debit.Status.CANCELLED, _NOTHING_OWED
        else:
            debit.amount -= excess
