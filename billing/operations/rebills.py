"""Cancel and rebill: put the facts right, then work the bills out again."""

from datetime import date
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from django.db import transaction

from accounts.models import Account
from accounts.operations.records import lock_account, record
from billing.models import Bill
from billing.operations.issuing import Issuer
from billing.queries.facts import load_facts
from billing.rules.chart import GL, Entry, Kind
from billing.rules.drafting import Outcome, draft_rebills
from billing.rules.items import Item
from billing.rules.undercharges import limit_undercharge
from common.money import NO_MONEY, format_money
from common.refusals import Refusal, require_reason
from tariffs.book import version_on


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
    issuer = Issuer([outcome], today=today, actor=actor, reason=reason)
    issuer.issue(outcome, None if theft else partial(_protect, issuer, outcome))
    issuer.save()
    difference = sum(d.total for d in outcome.drafts) - sum(b.total for b in outcome.cancelled)
    result = Rebilled(len(keys), Decimal(difference))
    record(account, str(result), actor=actor, reason=reason)
    return result


def _protect(issuer: Issuer, outcome: Outcome, debts: list[Item]) -> None:
    """Where the law limits an undercharge, drops what is too old and spreads the rest."""
    facts, today = outcome.facts, issuer.ledger.today
    terms = version_on(facts.rates.tariff.book.back_billing, today)
    if terms is None or facts.customer_class not in terms.classes:
        return
    increases = [(draft.period, draft.total) for draft in outcome.drafts]
    increases += [(bill.period, -bill.total) for bill in outcome.cancelled]
    too_old, collectable = limit_undercharge(increases, found_on=today, reach_days=terms.reach_days)
    if too_old:
        issuer.ledger.post(
            facts.key,
            Kind.ADJUSTMENT,
            f"Undercharge more than {terms.reach_days} days old, not collected ({terms.source})",
            [Entry(GL.ADJUSTMENTS, -too_old)],
            pays_first=debts,
        )
    if collectable:
        issuer.deferred.spread(
            facts.key, collectable, count=terms.instalments, what="Undercharge", debts=debts
        )
