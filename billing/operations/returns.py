from datetime import date

from django.db import transaction

from accounts.operations.records import lock_account, record
from billing.models import Payment, ReturnedPayment
from billing.operations.charges import charge_fee, has_fee
from billing.operations.payments import reverse_payment
from billing.queries.cards import attempt_behind
from common.refusals import Refusal, require_reason

_FEE = "bad-check"


@transaction.atomic
def return_payment(
    payment: Payment,
    *,
    reason: str,
    insufficient_funds: bool,
    actor: str,
    today: date,
    waiver: str = "",
) -> ReturnedPayment:
    """Reverses it. The fee is only for want of funds, and `waiver` is a reason not to charge it."""
    require_reason(reason)
    account = lock_account(payment.account)
    if payment.method == Payment.Method.CASH:
        raise Refusal("Cash cannot be returned by a bank. Reverse the payment if it was a mistake.")
    if attempt_behind(payment):
        raise Refusal("A bank cannot return a card payment. Its disputes come from Stripe.")
    fee = None
    if insufficient_funds and not waiver.strip() and has_fee(account, _FEE, today):
        fee = charge_fee(account, _FEE, today=today, actor=actor, reason=reason)
    returned, is_new = ReturnedPayment.objects.get_or_create(
        payment=payment,
        defaults={
            "date": today,
            "reason": reason,
            "insufficient_funds": insufficient_funds,
            "fee": fee,
        },
    )
    if not is_new:
        raise Refusal(f"{payment} was returned on {returned.date}.")
    reverse_payment(payment, reason=reason, actor=actor, today=today)
    waived = f" The charge was waived: {waiver}" if insufficient_funds and waiver.strip() else ""
    record(account, f"{payment} was returned.{waived}", actor=actor, reason=reason)
    return returned
