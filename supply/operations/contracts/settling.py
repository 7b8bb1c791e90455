"""What every change to a contract starts with, and what follows from it."""

from collections.abc import Iterable
from datetime import date, datetime

from django.db import transaction

from accounts.models import Account
from accounts.operations.alerts import close_alerts, raise_alert
from accounts.operations.passing_over import act_in_turn
from accounts.operations.records import lock_account, record
from accounts.operations.stipulations import stipulate
from billing.operations import queue
from billing.operations.rebills import Rebilled, rebill_since
from billing.queries.balances import billed_until
from billing.queries.facts import load_facts
from billing.rules.findings import Problem
from billing.rules.portions import missing_volumes
from common.refusals import Refusal, refuse_if_any
from supply.models import Contract
from supply.queries.contracts import agreement_of, breaches, contracts_of
from tariffs.models import Utility

_SOURCE = "contracts"
_BREACH = "Gas taken beyond a contract"
_STUCK = "A contract's bills cannot be corrected"
_CLEARED = "It no longer holds."


def lock_contract(contract: Contract) -> Contract:
    """Its account's lock covers it, so that a change cannot cross with a bill run."""
    return lock_account(contract.account).contracts.get(pk=contract.pk)


def refuse_outside(contract: Contract, *days: date) -> None:
    start, end = contract.period
    for day in days:
        if day < start:
            raise Refusal(f"The contract only starts on {start}, after {day}.")
        if day >= (over := min(end, contract.account.end_date or end)):
            raise Refusal(f"Service under the contract ends on {over}, so it does not cover {day}.")


def settle(
    contract: Contract, summary: str, *, actor: str, now: datetime, reason: str = ""
) -> Rebilled:
    """Records a change, hands billing the outcome, and corrects the bills that it touches."""
    account = contract.account
    agreements = {each: agreement_of(each) for each in contracts_of(account)}
    refuse_if_any([why for each in agreements.values() for why in each.contradictions()])
    record(account, summary, actor=actor, reason=reason)
    changed = stipulate(
        account,
        _SOURCE,
        [each for agreement in agreements.values() for each in agreement.stipulations()],
        [each for agreement in agreements.values() for each in agreement.quantities()],
    )
    found = (text for each in agreements.items() for text in breaches(*each))
    _flag(contract, _BREACH, found, now)
    _review_missing_volumes(account, now)
    if changed and changed < billed_until(account):
        contract.rebill_from = min(changed, contract.rebill_from or changed)
    return _rebill(contract, reason or summary, actor, now)


def correct_waiting_bills(utility: Utility, today: date, actor: str) -> int:
    """Tries again where a correction lacked something, such as a schedule or a price."""
    waiting = Contract.objects.filter(account__utility=utility).exclude(rebill_from=None)
    reason, now = "The contract's figures changed.", utility.calendar.at(today)

    @transaction.atomic
    def correct(contract: Contract) -> int:
        return _rebill(lock_contract(contract), reason, actor, now).cancelled

    return act_in_turn(waiting.select_related("account"), correct)


def _review_missing_volumes(account: Account, now: datetime) -> None:
    items = list(account.exceptions.filter(problem=Problem.MISSING_VOLUMES, closed_date=None))
    if not items:
        return
    (facts,) = load_facts([account.pk], whole_history=True)
    found = (missing_volumes(facts, bill.period) for bill in facts.bills)
    lacking, today = (
        {each.date: each for each in found if each},
        account.utility.calendar.day_of(now),
    )
    mended = [item.pk for item in items if item.date not in lacking]
    queue.close(account.exceptions.filter(pk__in=mended), today=today, resolution=_CLEARED)
    standing = [(account.pk, lacking[item.date]) for item in items if item.date in lacking]
    queue.raise_flags(standing, today=today)


def _rebill(contract: Contract, reason: str, actor: str, now: datetime) -> Rebilled:
    """A correction that cannot be priced yet waits, and the change that called for it stands."""
    account, since = contract.account, contract.rebill_from
    if since is None:
        return Rebilled()
    today, rebilled, obstacles = account.utility.calendar.day_of(now), Rebilled(), []
    try:
        rebilled = rebill_since(account, since, reason=reason, actor=actor, today=today)
        contract.rebill_from = None
    except Refusal as refusal:
        obstacles = [" ".join([f"Bills from {since} await a correction.", *refusal.reasons])]
    contract.save(update_fields=["rebill_from"])
    _flag(contract, _STUCK, obstacles, now)
    return rebilled


def _flag(contract: Contract, topic: str, texts: Iterable[str], now: datetime) -> None:
    """Keeps an alert for each text, and no other. One that a person has closed stays closed."""
    account: Account = contract.account
    alerts, wanted = account.alerts.filter(topic=topic), list(texts)
    known = list(alerts.values_list("pk", "text", "resolution"))
    if stale := [key for key, text, resolution in known if text not in wanted and not resolution]:
        close_alerts(alerts.filter(pk__in=stale), resolution=_CLEARED, now=now)
    raised = {text for _, text, resolution in known if resolution != _CLEARED}
    for number, text in enumerate((t for t in wanted if t not in raised), start=len(known)):
        key = f"{topic}:{account.pk}:{number}"
        raise_alert(account.utility, topic, text, key=key, now=now, account=account, about=contract)
