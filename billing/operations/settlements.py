"""Clearing a balance otherwise than by payment: refund, write-off and transfer."""

from datetime import date
from decimal import Decimal

from django.db import transaction

from accounts.models import Account
from accounts.operations.records import lock_account, lock_accounts
from billing.models import Posting
from billing.operations.charges import post_charge, usual_due_date
from billing.operations.deferred import Deferred
from billing.operations.deposit_returns import SERVICE_ENDED, return_deposits
from billing.operations.ledger import Ledger
from billing.operations.limits import Stake, limited
from billing.queries.balances import balance_of, has_had_last_bill
from billing.queries.debits.standing import uncleared_debits
from billing.rules.chart import GL, Entry, Kind
from billing.rules.limits import Limited
from common.money import format_money, to_money
from common.refusals import Refusal, refuse_if_any, require_reason
from tariffs.book import version_on


def _refunded(account: Account, refund: Posting) -> Stake:
    """The tariff dictates what comes back of a deposit for construction, so that is not counted."""
    dictated = refund.settled.filter(credit__kind=Kind.CONSTRUCTION)
    return Stake(account, refund.amount - sum(each.amount for each in dictated), str(refund))


@limited(Limited.REFUND, _refunded)
@transaction.atomic
def refund_credit(
    account: Account, *, reference: str, actor: str, today: date, amount: Decimal | None = None
) -> Posting:
    """All of the credit unless an amount is given. `reference` is the check that pays it."""
    account = lock_account(account)
    if not reference.strip():
        raise Refusal("A refund needs a reference, such as its check's number.")
    description = f"Refund {reference.strip()}"
    refunds = account.postings.filter(kind=Kind.REFUND, reversal=None)
    if paid := refunds.filter(description=description).first():
        raise Refusal(f"{paid}, was paid on {paid.date}. Another needs its own reference.")
    balance = balance_of(account)
    credit = -max(balance.receivable, balance.total)
    if account.end_date and not has_had_last_bill(account):
        raise Refusal("The final bill has not been issued, so the credit is not yet known.")
    if credit <= 0:
        raise Refusal(f"Account {account.number} has no credit to refund.")
    amount = credit if amount is None else to_money(amount, "The refund")
    if not 0 < amount <= credit:
        raise Refusal(f"A refund must be above zero and at most {format_money(credit)}.")
    refuse_if_any(_reasons_to_wait(account, credit - amount, today))
    entries = [Entry(GL.CASH, amount)]
    return post_charge(
        account, Kind.REFUND, description, entries, today=today, actor=actor, due_date=today
    )


def _written_off(account: Account, debt: Decimal) -> Stake:
    return Stake(account, debt, f"Write off {format_money(debt)}")


@limited(Limited.WRITE_OFF, _written_off)
@transaction.atomic
def write_off(account: Account, *, reason: str, actor: str, today: date) -> Decimal:
    """All that a closed account owes. A later payment is booked as a recovery."""
    require_reason(reason)
    account = lock_account(account)
    if not has_had_last_bill(account):
        raise Refusal("Only an account that has had its final bill can be written off.")
    return_deposits(account, reason=SERVICE_ENDED, actor=actor, today=today)
    ledger = Ledger([account.pk], today=today, actor=actor, reason=reason)
    deferred = Deferred([account.pk], ledger)
    deferred.call_in(account.pk, due_date=today)
    if (debt := ledger.balance(account.pk)) <= 0:
        raise Refusal(f"Account {account.number} owes nothing.")
    ledger.post(account.pk, Kind.WRITE_OFF, "Written off", [Entry(GL.BAD_DEBT, -debt)])
    ledger.save()
    deferred.save()
    ledger.announce()
    return debt


def _transferred(source: Account, total: Decimal) -> Stake:
    moved = source.postings.filter(kind=Kind.TRANSFER).latest("pk")
    return Stake(source, total, f"{moved.description}, {format_money(total)}")


@limited(Limited.ADJUSTMENT, _transferred)
@transaction.atomic
def transfer_balance(
    source: Account, target: Account, *, reason: str, actor: str, today: date
) -> Decimal:
    """Moves what is past due. It falls due again with the other account's next bill."""
    require_reason(reason)
    source, target = lock_accounts([source, target])
    refuse_if_any(_reasons_against_transfer(source, target, today))
    ledger = Ledger([source.pk, target.pk], today=today, actor=actor, reason=reason)
    overdue = [
        item
        for item in ledger.items(source.pk)
        if item.open_amount > 0 and item.due_date and item.due_date < today
        if item.kind != Kind.DEPOSIT
    ]
    if not overdue:
        raise Refusal(f"Account {source.number} has nothing past due.")
    due_date = usual_due_date(target, today) if has_had_last_bill(target) else None
    for regulated in (True, False):
        debts = [item for item in overdue if item.regulated == regulated]
        if amount := sum(item.open_amount for item in debts):
            ledger.post(
                source.pk,
                Kind.TRANSFER,
                f"Transferred to account {target.number}",
                [Entry(GL.TRANSFERS, -amount)],
                pays_first=debts,
            )
            ledger.post(
                target.pk,
                Kind.TRANSFER,
                f"Past-due balance from account {source.number}",
                [Entry(GL.TRANSFERS, amount)],
                regulated=regulated,
                due_date=due_date,
            )
    total = Decimal(sum(item.open_amount for item in overdue))
    ledger.save()
    ledger.announce()
    return total


def _reasons_to_wait(account: Account, credit_left: Decimal, today: date) -> list[str]:
    """A refund must not pay out money that the utility may never get."""
    uncleared = uncleared_debits(account, today)
    if sum(debit.amount for debit in uncleared) <= credit_left:
        return []
    return [
        f"{debit} may still be returned. It can be refunded from {day}."
        if day
        else f"{debit} has not gone to the bank. Cancel it, or wait until it has cleared."
        for debit, day in uncleared.items()
    ]


def _reasons_against_transfer(source: Account, target: Account, today: date) -> list[str]:
    terms = version_on(source.utility.book.balance_transfers, today)
    if terms is None:
        return [f"The book of {source.utility} does not allow balances to be transferred."]
    reasons = [
        f"Account {each.number} is {each.customer_class}; {terms.source} allows a transfer only "
        f"between {' or '.join(terms.classes)} accounts."
        for each in (source, target)
        if each.customer_class not in terms.classes
    ]
    if source == target:
        reasons.append("Choose another account.")
    if source.customer_id != target.customer_id:
        reasons.append("The accounts do not belong to the same customer.")
    if source.utility_id != target.utility_id:
        reasons.append("The accounts are with different utilities.")
    return reasons
