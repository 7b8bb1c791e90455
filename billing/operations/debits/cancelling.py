from datetime import date

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.operations.records import lock_account, record
from billing.documents import debits as words
from billing.models import Authorization, Debit
from billing.operations.debits.telling import News, tell
from billing.operations.payments import reverse_payment
from common.refusals import Refusal, require_reason


@transaction.atomic
def cancel_debit(debit: Debit, *, reason: str, actor: str, today: date) -> None:
    """Until it is filed. For autopay, this skips one bill."""
    require_reason(reason)
    lock_account(debit.account)
    debit.refresh_from_db()
    if debit.status == Debit.Status.CANCELLED:
        return
    if not debit.is_unfiled:
        raise Refusal(_("That payment has been sent to the bank, so it is too late to cancel it."))
    withdraw(debit, reason=reason, actor=actor, today=today)
    tell([News(debit.authorization, words.payment_cancelled(debit), debit.pk)], today=today)


def withdraw(debit: Debit, *, reason: str, actor: str, today: date) -> None:
    """Cancels it without a word to the customer. The caller holds the lock."""
    debit.status, debit.ending = Debit.Status.CANCELLED, reason
    debit.save(update_fields=["status", "ending"])
    if not debit.is_autopay:
        revoke(debit.authorization, reason=reason, today=today)
    if debit.payment:
        reverse_payment(debit.payment, reason=reason, actor=actor, today=today)
    record(debit.account, f"{debit} was cancelled.", actor=actor, reason=reason)


def revoke(authorization: Authorization, *, reason: str, today: date) -> None:
    authorization.revoked_date, authorization.revocation = today, reason
    authorization.save(update_fields=["revoked_date", "revocation"])
