"""Undoing a stop that was entered on the wrong account, or for the wrong day."""

from datetime import date

from django.db import transaction

from accounts.models import Account, Installation
from accounts.operations.reads import void_read
from accounts.operations.records import lock_account, record
from accounts.queries import live_reads, meters_on_site
from accounts.rules.premises import Gas
from accounts.rules.reads import ReadType
from billing.models import Bill
from billing.operations.rebills import issue_corrections, rebill
from billing.operations.standing import announce
from billing.queries.balances import live_bills
from billing.queries.facts import load_facts
from billing.rules.chart import Kind
from billing.rules.drafting import Outcome
from common.refusals import Refusal, refuse_if_any, require_reason


@transaction.atomic
def undo_stop(account: Account, *, reason: str, actor: str, today: date) -> Account:
    """Billing goes on as if it had never stopped, so a month cut short is not charged twice."""
    require_reason(reason)
    account = lock_account(account)
    if (stopped := account.end_date) is None:
        raise Refusal(f"Account {account.number} has not stopped.")
    refuse_if_any(_reasons_against(account, today))
    meters = meters_on_site(account)
    account.installations.filter(end_date=stopped, removed=False).update(end_date=None)
    account.end_date = None
    account.save(update_fields=["end_date"])
    record(account, f"The stop of {stopped} was undone.", actor=actor, reason=reason)
    final = live_bills(account).filter(final=True).first()
    if final and account.bills.filter(final=False, end_date=stopped).exists():
        rebill(final, reason=reason, actor=actor, today=today)
    else:
        for meter in meters:
            for estimate in live_reads(meter).filter(date=stopped, type=ReadType.ESTIMATED):
                void_read(estimate)
        if final:
            _cancel(final, reason=reason, actor=actor, today=today)
    announce(account, actor=actor, today=today)
    return account


def _reasons_against(account: Account, today: date) -> list[str]:
    later = Installation.objects.filter(start_date__gte=account.end_date).exclude(account=account)
    left = account.installations.filter(end_date=account.end_date, removed=False)
    followed = account.premises.accounts.filter(pk__gt=account.pk, start_date__gte=account.end_date)
    has_meter = left.exists() and not later.filter(meter__in=left.values("meter")).exists()
    obstacles = {
        "Another account has followed it at these premises.": followed.exists(),
        "The gas is off. Take an application for service.": account.premises.gas != Gas.ON,
        "Its meter has been removed, or serves another account.": (
            account.unmetered_usage is None and not has_meter
        ),
        "Its debt has been written off.": account.postings.filter(kind=Kind.WRITE_OFF).exists(),
        f"It has a bill dated after {today}.": account.bills.filter(date__gt=today).exists(),
    }
    return [reason for reason, applies in obstacles.items() if applies]


def _cancel(final: Bill, *, reason: str, actor: str, today: date) -> None:
    (facts,) = load_facts([final.account_id], whole_history=True)
    outcome = Outcome(facts, cancelled=[each for each in facts.bills if each.key == final.pk])
    issue_corrections(outcome, reason=reason, actor=actor, today=today)
