"""Cancel and rebill: put the facts right, then work the bills out again."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction

from accounts.models import Account
from accounts.operations.records import lock_account, record
from billing.models import Bill
from billing.operations.issuing import Issuer
from billing.operations.undercharges import BackBilling
from billing.queries.balances import live_bills
from billing.queries.facts import load_facts
from billing.rules.drafting import Outcome, draft_rebills
from common.money import NO_MONEY, format_money
from common.refusals import Refusal, require_reason


class Rebilled(NamedTuple):
    cancelled: int = 0
    difference: Decimal = NO_MONEY
    """New charges less old, before any limit on collecting it."""

    def __str__(self) -> str:
        if not self.cancelled:
            return "No issued bill changes."
        bills = "1 bill" if self.cancelled == 1 else f"{self.cancelled} bills"
        direction = "less" if self.difference < 0 else "more"
        return f"Corrected {bills}, to {format_money(abs(self.difference))} {direction} in all."

    def plus(self, other: "Rebilled") -> "Rebilled":
        return Rebilled(self.cancelled + other.cancelled, self.difference + other.difference)


@transaction.atomic
def rebill(
    bill: Bill, *, reason: str, actor: str, today: date, reprice: bool = False, theft: bool = False
) -> Rebilled:
    """Replaces this bill, and any later one that changes with it.

    With `reprice`, rates and prices are looked up again for the original dates, to take in a
    corrected book or price. Otherwise each bill keeps the ones that it had.
    """
    account = lock_account(bill.account)
    if not account.bills.filter(pk=bill.pk, status=Bill.Status.ISSUED).exists():
        raise Refusal(f"{bill} has been cancelled already.")
    return rebill_since(
        account,
        bill.start_date,
        reason=reason,
        actor=actor,
        today=today,
        reprice=reprice,
        theft=theft,
        always=bill.pk,
    )


@transaction.atomic
def rebill_since(
    account: Account,
    since: date,
    *,
    reason: str,
    actor: str,
    today: date,
    reprice: bool = False,
    theft: bool = False,
    always: int | None = None,
) -> Rebilled:
    """Replaces whichever bills for days from `since` now come out differently."""
    require_reason(reason)
    account = lock_account(account)
    (facts,) = load_facts([account.pk], whole_history=True)
    outcome = draft_rebills(facts, today, since=since, reprice=reprice, always=always)
    if not outcome.cancelled:
        return Rebilled()
    keys = [bill.key for bill in outcome.cancelled]
    if later := account.bills.filter(pk__in=keys, date__gt=today).first():
        raise Refusal(f"{later} is dated {later.date}, so it cannot be corrected on {today}.")
    issue_corrections(outcome, reason=reason, actor=actor, today=today, theft=theft)
    difference = sum(d.total for d in outcome.drafts) - sum(b.total for b in outcome.cancelled)
    result = Rebilled(len(keys), Decimal(difference))
    record(account, str(result), actor=actor, reason=reason)
    return result


def issue_corrections(
    outcome: Outcome, *, reason: str, actor: str, today: date, theft: bool = False
) -> None:
    """Within the limits on back-billing. The caller holds the lock."""
    issuer = Issuer([outcome], today=today, actor=actor, reason=reason)
    back_billing = BackBilling(outcome, issuer.ledger, issuer.deferred, theft=theft)
    back_billing.arrange_instalments()
    issuer.issue(outcome, back_billing.relieve)
    issuer.save()


def first_day_affected(account: Account, read_date: date) -> date:
    """Where to rebill from when a read changes: it may undercut the estimates that led up to it."""
    since = read_date - date.resolution
    bills = live_bills(account)
    if not bills.filter(end_date__gt=since).exists():
        return since
    last_true = bills.filter(end_date__lte=since, estimated=False).last()
    return last_true.end_date if last_true else account.start_date
