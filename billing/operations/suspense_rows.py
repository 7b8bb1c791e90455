"""The one way in which money enters and leaves suspense."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.db.models import F

from billing.models import Payment, Posting, Receipt, ReturnedPayment, SuspenseRow
from billing.operations.months import OpenBooks
from billing.rules.chart import GL
from billing.rules.suspense import DEBIT_AND_CREDIT, Move
from common.refusals import Refusal


def lock_receipt(receipt: Receipt) -> Receipt:
    """As it now stands. Lock any accounts first."""
    return Receipt.objects.select_for_update().get(pk=receipt.pk)


def draft_move(
    receipt: Receipt,
    move: Move,
    amount: Decimal,
    books: OpenBooks,
    *,
    day: date,
    actor: str,
    reason: str,
) -> SuspenseRow:
    """Changes what is waiting, but saves neither the receipt nor the row."""
    debit, credit = DEBIT_AND_CREDIT[move]
    receipt.waiting += amount * ((credit is GL.SUSPENSE) - (debit is GL.SUSPENSE))
    return SuspenseRow(
        receipt=receipt,
        date=max(day, receipt.date),
        booked_date=books.day_for(receipt.utility_id, max(day, receipt.date)),
        move=move,
        debit=debit,
        credit=credit,
        amount=amount,
        actor=actor,
        reason=reason,
    )


def post_move(
    receipt: Receipt, move: Move, amount: Decimal, *, day: date, actor: str, reason: str
) -> None:
    """Saves the locked receipt too. An amount of nothing makes no row."""
    if amount:
        row = draft_move(receipt, move, amount, OpenBooks(), day=day, actor=actor, reason=reason)
        row.booked_date = max([row.booked_date, *_days_moved_to(receipt)])
        row.save()
    receipt.save(update_fields=Receipt.changeable)


def follow_reversal(payment: Payment, *, reason: str, actor: str, today: date) -> None:
    """Money that was deposited is still in the bank, unless the bank has taken it back."""
    if (found := Receipt.objects.filter(parts__payment=payment).first()) is None:
        return
    receipt = lock_receipt(found)
    if not ReturnedPayment.objects.filter(payment=payment).exists():
        receipt.query = f"Taken off account {payment.account.number}: {reason}"
        day = max(today, payment.date)
        post_move(receipt, Move.UNMATCHED, payment.amount, day=day, actor=actor, reason=reason)
    elif receipt.returned_date is None:
        if payment.amount != receipt.amount:
            raise Refusal(
                f"{payment} is only a part of {receipt}. A bank returns the whole check, so record "
                "the return on that receipt's page."
            )
        receipt.returned_date = today
        receipt.save(update_fields=["returned_date"])


def _days_moved_to(receipt: Receipt) -> Iterator[date]:
    """Where a close has put its money. A move must not come before that, if the month reopens."""
    for rows in (receipt.rows.all(), Posting.objects.filter(payment__part__receipt=receipt)):
        yield from rows.filter(booked_date__gt=F("date")).values_list("booked_date", flat=True)
