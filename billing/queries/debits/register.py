"""The export of bank debits, and their audit."""

from collections.abc import Iterator

from django.db.models import Count, F, Q, Sum

from billing.models import Debit, DebitFile
from common.exports import Export, columns_of

_SENT = Q(status__in=[Debit.Status.FILED, Debit.Status.RETURNED])
_UNDONE = Q(status__in=[Debit.Status.CANCELLED, Debit.Status.RETURNED])
_FAULTS = {
    "is marked as filed, but is in no file": _SENT & Q(entry=None),
    "is in a file, but is not marked as filed": ~_SENT & Q(entry__isnull=False),
    "differs from its payment": Q(payment__isnull=False)
    & ~Q(payment__amount=F("amount"), payment__account=F("account")),
    "was cancelled or returned, but its payment stands": _UNDONE
    & Q(payment__isnull=False, payment__posting__reversal=None),
    "is live, but its payment was reversed": ~_UNDONE & Q(payment__posting__reversal__isnull=False),
    "is over the customer's cap": Q(amount__gt=F("authorization__cap")),
    "was drawn before its day": Q(entry__file__effective_date__lt=F("draw_date")),
}


def _debits_against_payments_and_files() -> Iterator[str]:
    for fault, condition in _FAULTS.items():
        yield from (f"{debit} {fault}." for debit in Debit.objects.filter(condition))
    files = DebitFile.objects.values_list("pk", "count", "total").annotate(
        Count("entries"), Sum("entries__debit__amount", default=0)
    )
    for key, count, total, entries, amount in files:
        if (count, total) != (entries, amount):
            yield f"ACH file {key} states {count} debits of {total}, not {entries} of {amount}."


CHECKS = {"Bank debits against payments and files": _debits_against_payments_and_files}

EXPORTS: dict[str, Export] = {
    "debits": columns_of(
        Debit.objects.order_by("pk"),
        debit="pk",
        account="account__number",
        date="date",
        amount="amount",
        status="status",
        bill="bill",
        entry_class="authorization__entry_class",
        last_four="authorization__bank_account__last_four",
        payment="payment__reference",
        file="entry__file",
        effective_date="entry__file__effective_date",
        trace="entry__trace",
        ending="ending",
    )
}
