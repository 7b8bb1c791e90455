"""Complaints, which customers send online or make to staff. None is turned away."""

from datetime import datetime
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import Account, Alert
from accounts.operations.alerts import close_alerts, raise_alert
from accounts.operations.records import lock_account, record
from billing.documents import complaints as words
from billing.models import Bill, Complaint
from billing.operations.disputes import open_dispute, resolve_dispute
from billing.operations.notices import send_notice
from billing.queries.complaints import is_set_aside_unread, most_to_dispute, unpaid_of
from common.money import NO_MONEY, format_money, to_money
from common.refusals import Refusal, refuse_if_any, require_reason


@transaction.atomic
def send_complaint(
    account: Account,
    *,
    bill: Bill | None,
    amount: Decimal | None,
    reason: str,
    how: str = "online",
    actor: str,
    now: datetime,
) -> Complaint:
    """Within limits it opens a dispute at once. Past them, staff decide whether to."""
    account = lock_account(account)
    today = account.utility.calendar.day_of(now)
    refuse_if_any(_faults(account, bill, amount, reason))
    complaint, is_new = account.complaints.get_or_create(
        bill=bill, amount=amount, reason=reason.strip(), closed_date=None, defaults={"date": today}
    )
    if not is_new:
        return complaint
    record(account, f"{complaint} was made {how}.", actor=actor, reason=reason)
    aside = NO_MONEY
    if bill and amount and is_set_aside_unread(account, bill, today):
        aside = min(amount, unpaid_of(bill))
    if aside:
        set_aside(complaint, aside, actor=actor, now=now)
    else:
        send_notice(account, *words.received(), today=today)
    effect = f"{format_money(aside)} is set aside." if aside else "Nothing is set aside."
    raise_alert(
        account.utility,
        "A customer has complained",
        f"Account {account.number} made a complaint {how}. {effect} Read it, and answer it.",
        key=_alert_key(complaint),
        now=now,
        account=account,
        about=complaint,
    )
    return complaint


@transaction.atomic
def set_aside(complaint: Complaint, amount: Decimal, *, actor: str, now: datetime) -> None:
    """As a dispute, dated from the complaint."""
    account = _lock_open(complaint)
    if complaint.dispute:
        raise Refusal(f"{format_money(complaint.dispute.amount)} is set aside for it already.")
    today = account.utility.calendar.day_of(now)
    complaint.dispute = open_dispute(
        account,
        amount,
        subject=complaint.reason,
        raised=complaint.date if account.start_date <= complaint.date < today else None,
        actor=actor,
        today=today,
    )
    complaint.save(update_fields=["dispute"])


@transaction.atomic
def answer_complaint(complaint: Complaint, *, answer: str, actor: str, now: datetime) -> None:
    require_reason(answer)
    account = _lock_open(complaint)
    today = account.utility.calendar.day_of(now)
    complaint.closed_date, complaint.answer = today, answer
    complaint.save(update_fields=["closed_date", "answer"])
    if complaint.dispute:
        resolve_dispute(complaint.dispute, resolution=answer, actor=actor, today=today)
    else:
        record(account, f"{complaint} was closed.", actor=actor, reason=answer)
        send_notice(account, *words.answered(complaint), today=today)
    alerts = Alert.objects.filter(key=_alert_key(complaint))
    close_alerts(alerts, resolution=f"{actor}: {answer}", now=now)


def withdraw_complaint(complaint: Complaint, *, actor: str, now: datetime) -> None:
    """It still counts toward the limits on what is set aside unread."""
    answer_complaint(complaint, answer=_("You withdrew it."), actor=actor, now=now)


def _faults(account: Account, bill: Bill | None, amount: Decimal | None, reason: str) -> list[str]:
    faults = [] if reason.strip() else [_("Tell us what is wrong.")]
    if bill and bill.account_id != account.pk:
        return [*faults, _("That bill is not this account's.")]
    if amount is None:
        return faults
    if to_money(amount, "The amount") <= 0:
        faults.append(_("The sum must be more than zero."))
    elif bill is None:
        faults.append(_("Choose the bill that the sum is on, or leave the sum empty."))
    elif amount > (most := most_to_dispute(bill)):
        text = _("That bill's own charges are %s. Enter no more than that, or leave the sum empty.")
        faults.append(text % format_money(most))
    return faults


def _lock_open(complaint: Complaint) -> Account:
    account = lock_account(complaint.account)
    complaint.refresh_from_db()
    if complaint.closed_date:
        raise Refusal(_("That complaint is closed already."))
    return account


def _alert_key(complaint: Complaint) -> str:
    return f"complaint:{complaint.pk}"
