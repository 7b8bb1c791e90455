"""A debit that the customer's bank sent back."""

from datetime import date

from django.db import transaction

from accounts.operations.records import lock_account, record
from billing.documents import debits as words
from billing.models import BankAccount, Debit
from billing.operations.debits.autopay import end_autopay
from billing.operations.debits.cancelling import cancel_debit
from billing.operations.debits.telling import write
from billing.operations.returns import return_payment
from billing.queries.debits.standing import autopays
from billing.rules.debits.codes import Sequel, return_code
from common.money import format_money
from common.refusals import Refusal


@transaction.atomic
def return_debit(debit: Debit, code: str, *, actor: str, today: date) -> str:
    """Says what it did."""
    lock_account(debit.account)
    debit.refresh_from_db()
    if debit.status == Debit.Status.RETURNED:
        return "It had been returned already."
    if debit.status != Debit.Status.FILED:
        raise Refusal(f"{debit} was never sent to the bank.")
    meaning, sequel = return_code(code)
    debit.status, debit.ending = Debit.Status.RETURNED, f"{meaning} ({code})"
    debit.save(update_fields=["status", "ending"])
    reason, bank = debit.ending, debit.authorization.bank_account
    assert debit.payment
    charge = return_payment(
        debit.payment,
        reason=reason,
        insufficient_funds=sequel is Sequel.FEE,
        actor=actor,
        today=today,
    ).fee
    fee = charge.amount if charge else None
    is_blocked, autopay = sequel is Sequel.BLOCK, None
    if is_blocked or sequel is Sequel.STOP_AUTOPAY:
        autopay = autopays().filter(bank_account=bank).first()
    if autopay:
        end_autopay(autopay, reason=reason, actor=actor, today=today)
    if is_blocked:
        _block(bank, code, reason=reason, actor=actor, today=today)
    news = words.payment_returned(
        debit, fee=fee, is_blocked=is_blocked, stopped_autopay=bool(autopay)
    )
    write(debit.authorization, news, today=today)
    done = [
        "The payment was reversed.",
        f"A fee of {format_money(fee)} was charged." if fee else "",
        "Autopay was stopped." if autopay else "",
        "The bank account was blocked." if is_blocked else "",
    ]
    return " ".join(filter(None, done))


def _block(bank: BankAccount, code: str, *, reason: str, actor: str, today: date) -> None:
    bank.blocked_by = code
    bank.save(update_fields=["blocked_by"])
    for debit in Debit.objects.filter(authorization__bank_account=bank, status__in=Debit.UNFILED):
        cancel_debit(debit, reason=reason, actor=actor, today=today)
    record(bank.account, f"Blocked a bank account: {bank}.", actor=actor, reason=reason)
