"""Keeping the exception queue in step with what billing finds."""

from collections.abc import Iterable
from datetime import date

from django.db.models import QuerySet

from billing.models import QueueItem
from billing.rules.drafting import Outcome
from billing.rules.findings import HOLDS_THE_BILL, Finding, Problem


def raise_flags(findings: Iterable[tuple[int, Finding]], *, today: date) -> None:
    """One that was raised before has its words brought up to date. If dismissed, it stays so."""
    _store(findings, today, refresh=["reason", "read"])


def close(items: QuerySet[QueueItem], *, today: date, resolution: str) -> int:
    return items.filter(closed_date=None).update(closed_date=today, resolution=resolution)


def record_findings(outcomes: list[Outcome], *, today: date) -> None:
    """Raises what a bill run found, and closes what it found to be mended."""
    by_account = {outcome.facts.key: outcome for outcome in outcomes}
    open_items = QueueItem.objects.filter(account__among=by_account, closed_date=None)
    mended = [
        item.pk for item in open_items if _is_mended(item, by_account[item.account_id], today)
    ]
    close(QueueItem.objects.filter(pk__in=mended), today=today, resolution="Mended by a bill run.")
    raise_flags(((o.facts.key, flag) for o in outcomes for flag in o.flags), today=today)
    holds = ((o.facts.key, o.hold) for o in outcomes if o.hold)
    _store(holds, today, refresh=["reason", "read", "closed_date", "resolution"])


def _is_mended(item: QueueItem, outcome: Outcome, today: date) -> bool:
    new = [draft for draft in outcome.drafts if draft.replaces is None]
    if item.problem in HOLDS_THE_BILL:
        still_held = outcome.hold and outcome.hold[:2] == (item.problem, item.date)
        # A run for an earlier date may simply not have reached the period.
        return not still_held and (today >= item.raised_date or bool(new))
    if item.problem == Problem.ESTIMATES_IN_A_ROW:
        return any(not draft.estimated for draft in outcome.drafts)
    return item.problem in (Problem.UNBILLED, Problem.STALE_DEMAND) and bool(new)


def _store(findings: Iterable[tuple[int, Finding]], today: date, *, refresh: list[str]) -> None:
    items = {
        (account_id, finding.problem, finding.date): QueueItem(
            account_id=account_id,
            problem=finding.problem.value,
            date=finding.date,
            reason=finding.reason,
            read_id=finding.read,
            raised_date=today,
        )
        for account_id, finding in findings
    }
    QueueItem.objects.bulk_create(
        items.values(),
        update_conflicts=True,
        unique_fields=["account", "problem", "date"],
        update_fields=refresh,
    )
