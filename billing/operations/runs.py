"""The bill run: load a chunk, draft in memory, write in bulk, commit."""

import logging
from collections.abc import Iterator
from datetime import date

from django.db import transaction
from django.utils import timezone

from accounts.models import Account, Cycle
from accounts.operations.records import lock_keys
from billing.models import BillRun, Chunk
from billing.operations.issuing import Issuer
from billing.operations.queue import record_findings
from billing.queries.facts import load_facts
from billing.queries.months import reasons_not_to_bill
from billing.queries.runs import accounts_to_bill, utilities_in_scope
from billing.rules.drafting import Outcome, draft_due_bills
from billing.rules.facts import Facts
from billing.rules.findings import Finding, Problem
from billing.signals import run_starting
from common.asides import mention
from common.db.bulk import batches
from common.db.locks import lock_books, lock_bulk_work
from common.db.planner import expect_lookups_by_key
from common.garbage import collector_paused
from common.refusals import refuse_if_any
from tariffs.models import Utility

CHUNK_SIZE = 2000

_logger = logging.getLogger(__name__)


@transaction.atomic
def start_run(
    bill_date: date,
    *,
    actor: str,
    utility: Utility | None = None,
    cycle: Cycle | None = None,
    chunk_size: int = CHUNK_SIZE,
) -> BillRun:
    """Leaves out any utility that has closed the date's month, and refuses if that is all."""
    lock_books(shared=True)
    scope = utilities_in_scope(utility, cycle)
    refusals = reasons_not_to_bill(bill_date, scope)
    if len(refusals) == len(scope):
        refuse_if_any(refusals)
    for refusal in refusals:
        mention(refusal)
    run_starting.send(BillRun, utility=utility, bill_date=bill_date, actor=actor)
    expect_lookups_by_key()
    run = BillRun.objects.create(date=bill_date, started_by=actor, utility=utility, cycle=cycle)
    chunks = [
        Chunk(run=run, first_account=keys[0], last_account=keys[-1], accounts=len(keys))
        for keys in _account_keys(run, chunk_size)
    ]
    Chunk.objects.bulk_create(chunks, batch_size=2000)
    return run


@collector_paused()
@transaction.atomic
def bill_chunk(chunk_id: int) -> None:
    """Safe to repeat, and to run beside any other run: accounts are read only once locked."""
    lock_bulk_work(shared=True)
    expect_lookups_by_key()
    waiting = Chunk.objects.filter(pk=chunk_id, finished_at=None).select_related("run")
    chunk = waiting.select_for_update(of=["self"]).first()
    if chunk is None:
        return
    run = chunk.run
    accounts = accounts_to_bill(run).filter(pk__range=(chunk.first_account, chunk.last_account))
    keys = list(accounts.select_for_update(of=["self"]).values_list("pk", flat=True))
    outcomes = _draft(keys, run.date)
    chunk.bills = len(_issue(outcomes, today=run.date, actor=run.started_by, run_id=run.pk))
    chunk.held = sum(outcome.hold is not None for outcome in outcomes)
    chunk.finished_at = timezone.now()
    chunk.save(update_fields=["bills", "held", "finished_at"])


@transaction.atomic
def bill_account(account: Account, *, today: date, actor: str) -> list[int]:
    """A run for one account. Returns its new bills; anything held goes to the queue."""
    lock_keys([account.pk])
    return _issue(_draft([account.pk], today), today=today, actor=actor, run_id=None)


def preview_run(
    bill_date: date, *, utility: Utility | None = None, cycle: Cycle | None = None
) -> Iterator[Outcome]:
    """What a run would do, by the same path, with nothing written."""
    for keys in _account_keys(BillRun(date=bill_date, utility=utility, cycle=cycle), CHUNK_SIZE):
        yield from _draft(keys, bill_date)


def _issue(outcomes: list[Outcome], *, today: date, actor: str, run_id: int | None) -> list[int]:
    issuer = Issuer(outcomes, today=today, actor=actor, run_id=run_id)
    for outcome in outcomes:
        issuer.issue(outcome)
    bills = issuer.save()
    record_findings(outcomes, today=today)
    return bills


def _account_keys(run: BillRun, size: int) -> Iterator[list[int]]:
    return batches(accounts_to_bill(run).values_list("pk", flat=True).iterator(10_000), size)


def _draft(keys: list[int], bill_date: date) -> list[Outcome]:
    return [_draft_one(facts, bill_date) for facts in load_facts(keys)]


def _draft_one(facts: Facts, bill_date: date) -> Outcome:
    try:
        return draft_due_bills(facts, bill_date)
    except Exception as error:  # One account must never stop the rest.
        _logger.exception("The account with key %s could not be billed", facts.key)
        reason = f"Billing failed with {type(error).__name__}. The server's log has the details."
        return Outcome(facts, hold=Finding(Problem.FAULT, facts.billed_until, reason))
