"""The checklist for closing a month, which draws on every report."""

from datetime import date
from typing import NamedTuple

from django.db.models import Model

from billing.models import Month, PaymentBatch, QueueItem
from billing.operations.months import close_month, reasons_not_to_close
from billing.queries.suspense import receipts_waiting
from billing.rules.findings import HOLDS_THE_BILL
from common.asides import mention
from common.db.snapshots import snapshot
from common.money import format_money
from common.periods import Period
from common.refusals import refuse_if_any
from gasworks.reports.base import Tie
from gasworks.reports.catalogue import REPORTS
from tariffs.models import Utility


class LooseEnd(NamedTuple):
    """Worth clearing first, but no bar: whatever comes of it is booked in the next month."""

    label: str
    number: int
    found_in: type[Model]


class Checklist(NamedTuple):
    ties: list[tuple[str, Tie]]
    """Each with its report's title."""
    loose_ends: list[LooseEnd]
    obstacles: list[str]

    @property
    def warnings(self) -> list[str]:
        return [f"{each.label}: {each.number:,}." for each in self.loose_ends if each.number]


def check_month(utility: Utility, days: Period, today: date) -> Checklist:
    with snapshot():
        ties = [(report.title, tie) for report in REPORTS for tie in report(utility, days).ties()]
        broken = [
            f"{title} does not tie. {tie.label} is {format_money(tie.reported)} in the report, "
            f"but {format_money(tie.ledger)} in the ledger."
            for title, tie in ties
            if tie.difference
        ]
        obstacles = reasons_not_to_close(utility, days, today) + broken
        return Checklist(ties, _loose_ends(utility, days.end), obstacles)


def check_and_close(
    utility: Utility, days: Period, *, reason: str, actor: str, today: date
) -> Month:
    """The reports are read before the books are locked, so that they hold up no payment."""
    checklist = check_month(utility, days, today)
    refuse_if_any(checklist.obstacles)
    month = close_month(utility, days, reason=reason, actor=actor, today=today)
    for warning in checklist.warnings:
        mention(warning)
    return month


def _loose_ends(utility: Utility, before: date) -> list[LooseEnd]:
    held = QueueItem.objects.filter(closed_date=None, problem__in=HOLDS_THE_BILL)
    waiting = {
        "Batches still open": PaymentBatch.objects.filter(
            utility=utility, status=PaymentBatch.Status.OPEN
        ),
        "Receipts in suspense": receipts_waiting().filter(utility=utility),
        "Bills held": held.filter(account__utility=utility),
    }
    return [
        LooseEnd(label, rows.filter(date__lt=before).count(), rows.model)
        for label, rows in waiting.items()
    ]
