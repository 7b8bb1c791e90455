from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction

from accounts.models import Account
from accounts.operations.records import lock_account, lock_keys
from billing.models import Debit, Payment, Posting
from billing.operations.ledger import Ledger
from billing.operations.standing import close_pledges_now_paid, undo_what_it_paid
from billing.operations.suspense_rows import follow_reversal
from billing.rules.chart import GL, Entry, Kind
from billing.rules.items import Item
from common.db.bulk import insert_rows
from common.db.expressions import WithoutLeadingZeros
from common.money import format_money, to_money
from common.outcomes import Outcome, Stored, attempt_each, only
from common.refusals import Refusal, require_reason

_LONGEST_REFERENCE = 64
_ByReference = dict[str, tuple[date, Decimal]]


class NewPayment(NamedTuple):
    account: Account
    date: date
    amount: Decimal
    reference: str
    method: str = Payment.Method.OTHER
    programme: str = ""
    """For an agency's money, the program that it comes from."""


def enter_payment(payment: NewPayment, *, actor: str, today: date) -> Stored:
    """One whose date a person or a program chose."""
    if payment.date > today:
        raise Refusal(f"A payment cannot be dated in the future: {payment.date}.")
    return take_payment(payment, actor=actor)


def take_payment(payment: NewPayment, *, actor: str) -> Stored:
    return only(take_payments([payment], actor=actor))


@transaction.atomic
def take_payments(payments: Sequence[NewPayment], *, actor: str) -> list[Outcome]:
    """Each goes to its account's oldest regulated debts first. What is over stays as credit."""
    if not payments:
        return []
    keys = {payment.account.pk for payment in payments}
    lock_keys(keys)
    ledger = Ledger(keys, today=max(payment.date for payment in payments), actor=actor)
    known = _payments_like(payments)
    taken: list[tuple[NewPayment, Item]] = []

    def take(payment: NewPayment) -> Stored:
        account, day, amount, reference, _, code = payment
        check_payment(amount, reference)
        alike = known[account.pk, reference.lstrip("0")]
        if _is_repeat(payment, alike):
            return Stored.ALREADY_THERE
        alike[reference] = (day, amount)
        entries = [Entry(GL.CASH, -amount)]
        description = f"Payment {reference}"
        item = ledger.post(account.pk, Kind.PAYMENT, description, entries, day=day, code=code)
        taken.append((payment, item))
        return Stored.ADDED

    outcomes = attempt_each(take, payments)
    ledger.save()
    insert_rows(
        Payment,
        ("account_id", "date", "amount", "reference", "method", "posting_id"),
        [(e.account.pk, e.date, e.amount, e.reference, e.method, item.id) for e, item in taken],
    )
    close_pledges_now_paid(keys, actor=actor)
    ledger.announce()
    return outcomes


@transaction.atomic
def reverse_payment(payment: Payment, *, reason: str, actor: str, today: date) -> None:
    """The debts that it paid are open again, with their original due dates.

    Money from a lockbox, a batch or suspense goes to suspense, unless the bank has returned it.
    """
    require_reason(reason)
    account = lock_account(payment.account)
    _refuse_if_debited(payment)
    ledger = Ledger([account.pk], today=today, actor=actor, reason=reason)
    reversals = ledger.prepare_reversals(Posting.objects.filter(pk=payment.posting_id))
    if not reversals:
        raise Refusal(f"{payment} has been reversed already.")
    ledger.reverse(reversals[0], f"Payment {payment.reference} reversed")
    ledger.save()
    follow_reversal(payment, reason=reason, actor=actor, today=today)
    undo_what_it_paid(payment, actor=actor)
    ledger.announce()


def _refuse_if_debited(payment: Payment) -> None:
    """Its debit must end first, or the customer's money would be drawn and not credited."""
    live = Debit.objects.filter(status__in=[Debit.Status.PAID, Debit.Status.FILED])
    if (debit := live.filter(payment=payment).first()) is None:
        return
    if debit.is_unfiled:
        raise Refusal(f"{debit} has not gone to the bank. Cancel it on the debit's page.")
    raise Refusal(
        f"{debit} has gone to the bank, which will draw the money. If the bank returns or "
        "recalls it, record the return on the debit's page."
    )


def _payments_like(payments: Sequence[NewPayment]) -> dict[tuple[int, str], _ByReference]:
    """Those on record, by account and by reference without its leading zeros."""
    stored = Payment.objects.annotate(bare=WithoutLeadingZeros("reference")).filter(
        account__in={payment.account.pk for payment in payments},
        bare__in={payment.reference.lstrip("0") for payment in payments},
    )
    known: dict[tuple[int, str], _ByReference] = defaultdict(dict)
    for each in stored:
        known[each.account_id, each.bare][each.reference] = (each.date, each.amount)
    return known


def check_payment(amount: Decimal, reference: str) -> None:
    if to_money(amount, "amount") <= 0:
        raise Refusal(f"A payment must be more than zero, not {amount}.")
    if not reference.strip():
        raise Refusal("A payment needs a reference, such as a check or receipt number.")
    if len(reference) > _LONGEST_REFERENCE:
        raise Refusal(f"A payment's reference has at most {_LONGEST_REFERENCE} characters.")


def _is_repeat(payment: NewPayment, alike: _ByReference) -> bool:
    """Refuses one that may or may not be."""
    account, day, amount, reference, *_ = payment
    if alike.get(reference) == (day, amount):
        return True
    advice = "If it is another payment, give it another reference."
    if before := alike.get(reference):
        raise Refusal(
            f"Account {account.number} already has payment {reference}, of "
            f"{format_money(before[1])} on {before[0]}; this one is {format_money(amount)} on "
            f"{day}. {advice}"
        )
    if twin := next((other for other in alike if alike[other] == (day, amount)), None):
        raise Refusal(
            f"Payment {reference} looks like {twin}, which account {account.number} has already: "
            f"a spreadsheet may have dropped its leading zeros. {advice}"
        )
    return False
