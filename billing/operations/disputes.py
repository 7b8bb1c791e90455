"""A sum that the customer contests. It stays owed, and is not demanded meanwhile."""

from datetime import date
from decimal import Decimal

from django.db import transaction

from accounts.models import Account
from accounts.operations.records import lock_account, record
from billing.documents import arrangements as words
from billing.models import Complaint, Dispute
from billing.operations.late_charges import reconsider_late_charges_since
from billing.operations.notices import send_notice
from billing.operations.standing import announce
from common.money import format_money, to_money
from common.refusals import Refusal, require_reason


@transaction.atomic
def open_dispute(
    account: Account,
    amount: Decimal,
    *,
    subject: str,
    actor: str,
    today: date,
    raised: date | None = None,
) -> Dispute:
    """`raised` is when the customer first disputed it, if that was before today."""
    require_reason(subject)
    if to_money(amount, "The amount") <= 0:
        raise Refusal(f"The sum in dispute must be more than zero, not {amount}.")
    account = lock_account(account)
    if raised and not account.start_date <= raised <= today:
        raise Refusal(f"The dispute must be dated from {account.start_date} to {today}.")
    dispute = account.disputes.create(amount=amount, subject=subject, date=raised or today)
    reconsider_late_charges_since([account.pk], dispute.date, today=today, actor=actor)
    record(account, f"Opened a dispute over {format_money(amount)}.", actor=actor, reason=subject)
    send_notice(account, *words.dispute_opened(dispute), today=today, amount=amount)
    announce(account, actor=actor, today=today)
    return dispute


@transaction.atomic
def resolve_dispute(dispute: Dispute, *, resolution: str, actor: str, today: date) -> None:
    """It moves no money: what the customer has won is a rebill or an adjustment."""
    require_reason(resolution)
    account = lock_account(dispute.account)
    dispute.refresh_from_db()
    if dispute.resolved_date:
        raise Refusal(f"That dispute was resolved on {dispute.resolved_date}.")
    dispute.resolved_date, dispute.resolution = max(today, dispute.date), resolution
    dispute.save()
    Complaint.objects.filter(dispute=dispute).update(
        closed_date=dispute.resolved_date, answer=resolution
    )
    record(account, f"{dispute} was resolved.", actor=actor, reason=resolution)
    send_notice(account, *words.dispute_resolved(dispute), today=today, amount=dispute.amount)
    announce(account, actor=actor, today=today)
