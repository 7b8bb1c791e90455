"""What becomes of money that is waiting in suspense."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.db import transaction

from accounts.operations.records import lock_keys, record
from billing.models import Payment, Posting, Receipt
from billing.operations.limits import Stake, limited
from billing.operations.receipts import Credits, Parts
from billing.operations.returns import return_payment
from billing.operations.suspense_rows import lock_receipt, post_move
from billing.queries.matching import belongs_elsewhere
from billing.queries.suspense import live_payments
from billing.rules.limits import Limited
from billing.rules.suspense import Move
from common.money import NO_MONEY, format_money, to_money
from common.refusals import Refusal, refuse_if_any, require_reason


@transaction.atomic
def apply_receipt(
    receipt: Receipt,
    parts: Parts,
    *,
    reason: str,
    actor: str,
    is_separate: bool = False,
    is_passed_on: bool = False,
) -> Decimal:
    """Pays accounts as of the day received. Returns the sum that they had been credited before.

    `is_separate` says that it repeats no payment, whatever it looks like. `is_passed_on` says
    that the money goes to the bank account of the other utility that an account is with.
    """
    require_reason(reason)
    credits = Credits([receipt], {account.pk for account in parts})
    receipt = _lock_waiting(receipt)
    doubts = [] if is_separate else credits.doubts(receipt, parts)
    advice = "If so, cancel this receipt. If not, say that it is a separate payment."
    refuse_if_any([*_faults(receipt, parts, is_passed_on), *(f"{d} {advice}" for d in doubts)])
    credits.add(receipt, parts, is_separate=is_separate)
    credits.save(actor=actor)
    total = sum(parts.values(), NO_MONEY)
    post_move(receipt, Move.APPLIED, total, day=receipt.date, actor=actor, reason=reason)
    for account, amount in parts.items():
        summary = f"{format_money(amount)} was applied from suspense, as of {receipt.date}."
        record(account, summary, actor=actor, reason=reason)
    return credits.keyed


def _refunded(receipt: Receipt, amount: Decimal) -> Stake:
    paid = receipt.rows.latest("pk").reason
    return Stake(receipt.utility, amount, f"Refund {format_money(amount)} from suspense: {paid}")


@limited(Limited.REFUND, _refunded)
@transaction.atomic
def refund_receipt(receipt: Receipt, *, payee: str, check: str, actor: str, today: date) -> Decimal:
    """All that is waiting."""
    if not (payee.strip() and check.strip()):
        raise Refusal("A refund needs its payee, and its check's number.")
    receipt = _lock_waiting(receipt)
    amount: Decimal = receipt.waiting
    reason = f"Check {check.strip()} to {payee.strip()}"
    receipt.refunded += amount
    post_move(receipt, Move.REFUNDED, amount, day=today, actor=actor, reason=reason)
    return amount


@transaction.atomic
def cancel_receipt(receipt: Receipt, *, reason: str, actor: str) -> Decimal:
    """For money that never came, or was counted twice. It leaves the cash of the day received."""
    require_reason(reason)
    receipt = _lock_waiting(receipt)
    amount: Decimal = receipt.waiting
    receipt.cancelled += amount
    post_move(receipt, Move.CANCELLED, amount, day=receipt.date, actor=actor, reason=reason)
    return amount


@transaction.atomic
def return_receipt(
    receipt: Receipt,
    *,
    reason: str,
    insufficient_funds: bool,
    actor: str,
    today: date,
    waiver: str = "",
) -> Posting | None:
    """The whole check, wherever it went. Returns the one fee, on the account that it paid most."""
    require_reason(reason)
    receipt = _lock_with_its_accounts(receipt)
    refuse_if_any(reasons_against_return(receipt))
    receipt.returned_date = today
    post_move(receipt, Move.RETURNED, receipt.waiting, day=today, actor=actor, reason=reason)
    post_move(receipt, Move.LOST, receipt.refunded, day=today, actor=actor, reason=reason)
    fee = None
    for payment in live_payments(receipt).order_by("-amount", "pk"):
        returned = return_payment(
            payment,
            reason=reason,
            insufficient_funds=insufficient_funds,
            waiver="The check bears one fee, which another payment had." if fee else waiver,
            actor=actor,
            today=today,
        )
        fee = fee or returned.fee
    return fee


def reasons_against_return(receipt: Receipt) -> list[str]:
    reasons = {
        "Cash cannot be returned by a bank.": receipt.method == Payment.Method.CASH,
        f"{receipt} was returned on {receipt.returned_date}.": receipt.returned_date,
        f"{receipt} was cancelled.": receipt.cancelled == receipt.amount,
    }
    return [reason for reason, holds in reasons.items() if holds]


@transaction.atomic
def restore_receipt(receipt: Receipt, *, reason: str, actor: str, today: date) -> Decimal:
    """Undoes its return if it has one, and otherwise its refunds and cancellations."""
    require_reason(reason)
    receipt = lock_receipt(receipt)
    if receipt.returned_date:
        receipt.returned_date = None
        post_move(receipt, Move.RECOVERED, receipt.refunded, day=today, actor=actor, reason=reason)
        sums = [(today, receipt.amount - receipt.refunded - receipt.cancelled)]
    elif receipt.refunded or receipt.cancelled:
        sums = [(today, receipt.refunded), (receipt.date, receipt.cancelled)]
        receipt.refunded = receipt.cancelled = NO_MONEY
    else:
        raise Refusal(f"{receipt} has not been returned, refunded or cancelled.")
    receipt.query = f"Put back in suspense: {reason}"
    for day, amount in sums:
        post_move(receipt, Move.RESTORED, amount, day=day, actor=actor, reason=reason)
    return sum((amount for _, amount in sums), NO_MONEY)


def _lock_with_its_accounts(receipt: Receipt) -> Receipt:
    """Accounts come first. If it was applied to another meanwhile, let go and begin again."""
    while True:
        with transaction.atomic():
            paid = set(live_payments(receipt).values_list("account", flat=True))
            lock_keys(paid)
            locked = lock_receipt(receipt)
            if not live_payments(receipt).exclude(account__in=paid).exists():
                return locked
            transaction.set_rollback(True)


def _lock_waiting(receipt: Receipt) -> Receipt:
    if not (receipt := lock_receipt(receipt)).waiting:
        raise Refusal(f"{receipt} has nothing in suspense.")
    return receipt


def _faults(receipt: Receipt, parts: Parts, is_passed_on: bool) -> Iterator[str]:
    if not parts:
        yield "Name an account."
    for account, amount in parts.items():
        if to_money(amount, "An amount") <= 0:
            yield f"The amount for account {account.number} must be more than zero."
        if account.utility.currency != receipt.utility.currency:
            yield f"{belongs_elsewhere(account, receipt.utility)} Refund it instead."
        elif account.utility_id != receipt.utility_id and not is_passed_on:
            yield f"{belongs_elsewhere(account, receipt.utility)} Pass it on, or refund it."
    if (total := sum(parts.values(), NO_MONEY)) > receipt.waiting:
        yield f"That is {format_money(total)}, but {format_money(receipt.waiting)} is waiting."
