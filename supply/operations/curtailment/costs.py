"""What overruns cost the company, passed on to those who overran."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction

from accounts.models import Account
from accounts.operations.records import lock_accounts, lock_keys
from billing.models import Posting
from billing.operations.charges import post_charge, reverse_posting
from billing.operations.limits import Stake, limited
from billing.rules.chart import Kind, entries_for
from billing.rules.limits import Limited
from common.money import NO_MONEY, format_money, to_money
from common.numbers import ZERO
from common.outcomes import Stored
from common.refusals import Refusal, refuse_if_any, require_reason
from common.shares import apportion
from supply.documents import curtailment as letters
from supply.models import Curtailment, OverrunCost
from supply.operations.curtailment.locks import lock_curtailment
from supply.queries.curtailment.requirements import plan_on
from supply.queries.curtailment.standing import overruns_by_account
from supply.rules.curtailment import CostKind
from tariffs.operations.books import mark_versions_used


class NewCost(NamedTuple):
    kind: CostKind
    reference: str
    """Of the supplier's invoice: a penalty is passed on only once it is actually assessed."""
    first_day: date
    last_day: date
    amount: Decimal


@transaction.atomic
def share_overrun_cost(
    curtailment: Curtailment, new: NewCost, *, actor: str, today: date
) -> Stored:
    """In proportion to each account's overruns on those days. It goes on their next bills."""
    curtailment = lock_curtailment(curtailment)
    new = new._replace(reference=new.reference.strip(), amount=to_money(new.amount, "The cost"))
    standing = curtailment.costs.filter(withdrawn="", kind=new.kind)
    if old := standing.filter(reference__iexact=new.reference).first():
        if (old.first_day, old.last_day, old.amount) == (new.first_day, new.last_day, new.amount):
            return Stored.ALREADY_THERE
        raise Refusal(
            f"{old}, is shared already, as {format_money(old.amount)} for {old.first_day} to "
            f"{old.last_day}. Reverse it first."
        )
    overruns = overruns_by_account(curtailment, new.first_day, new.last_day)
    refuse_if_any(_faults(new, today, has_overruns=bool(overruns)))
    cost = curtailment.costs.create(actor=actor, **new._asdict())
    accounts = lock_accounts([Account(pk=key) for key in overruns])
    everyone = sum(overruns.values(), ZERO)
    for account, share in zip(accounts, apportion(new.amount, [*overruns.values()]), strict=True):
        overrun = overruns[account.pk]
        posting = _post(cost, account, share, overrun, everyone, actor, today) if share else None
        cost.charges.create(account=account, overrun=overrun, amount=share, posting=posting)
    return Stored.ADDED


def _reversed(cost: OverrunCost, amount: Decimal) -> Stake:
    return Stake(cost.curtailment.utility, amount, f"Reverse {cost}")


@limited(Limited.ADJUSTMENT, _reversed)
@transaction.atomic
def reverse_overrun_cost(cost: OverrunCost, *, reason: str, actor: str, today: date) -> Decimal:
    """Takes back every share that still stands. Its invoice can then be shared again."""
    require_reason(reason)
    curtailment = lock_curtailment(cost.curtailment)
    standing = curtailment.costs.filter(pk=cost.pk, withdrawn="")
    if not standing.update(withdrawn=f"By {actor} on {today}: {reason}"):
        raise Refusal(f"{cost}, is reversed already.")
    lock_keys(list(cost.charges.values_list("account", flat=True)))
    postings = Posting.objects.filter(pk__in=cost.charges.values("posting"), reversal=None)
    shares = list(postings.order_by("pk"))
    for posting in shares:
        reverse_posting(posting, reason=reason, actor=actor, today=today)
    return sum((posting.amount for posting in shares), NO_MONEY)


def _post(
    cost: OverrunCost,
    account: Account,
    share: Decimal,
    overrun: Decimal,
    everyone: Decimal,
    actor: str,
    today: date,
) -> Posting:
    utility = account.utility
    code = plan_on(utility, cost.curtailment.start_date).fee
    rating = utility.tariff.rate_fee(code, today, cost=share)
    mark_versions_used((utility.pk, version) for version in rating.versions)
    words, entries = (
        letters.charge(cost, overrun, everyone, rating.lines),
        entries_for(rating.lines),
    )
    return post_charge(
        account, Kind.FEE, words, entries, code=code, reason=str(cost), actor=actor, today=today
    )


def _faults(new: NewCost, today: date, *, has_overruns: bool) -> list[str]:
    faults = []
    if new.amount <= 0:
        faults.append("The cost must be more than zero.")
    if not new.reference:
        faults.append("Give the number of the supplier's invoice. Only an actual cost is shared.")
    if not new.first_day <= new.last_day < today:
        faults.append("The days must be in order, and the last of them must be over.")
    elif not has_overruns:
        faults.append(f"Nobody overran from {new.first_day} to {new.last_day}.")
    return faults
