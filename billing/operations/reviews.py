"""What a clerk decides about an item in the exception queue."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction

from accounts.models import Read
from accounts.operations.reads import review_read
from accounts.operations.records import lock_account, record
from accounts.rules.reads import ReadType, Review
from billing.models import QueueItem
from billing.operations import queue
from billing.operations.corrections import Why, correct_read
from billing.operations.rebills import Rebilled
from billing.operations.runs import bill_account
from billing.queries.estimates import estimate_read
from billing.rules.findings import Problem
from common.refusals import Refusal, require_reason


class Decided(NamedTuple):
    bills: list[int]
    """Those that the item was holding."""
    rebilled: Rebilled = Rebilled()


@transaction.atomic
def accept(item: QueueItem, *, reason: str, actor: str, today: date) -> Decided:
    """Vouches for a held read and bills it, or dismisses a flag."""
    require_reason(reason)
    _lock_open(item)
    if item.holds_the_bill:
        is_lower = item.problem == Problem.LOWER_READ
        review_read(_read_of(item), Review.ROLLOVER if is_lower else Review.ACCEPTED)
    resolution = f"Accepted by {actor}: {reason}"
    queue.close(QueueItem.objects.filter(pk=item.pk), today=today, resolution=resolution)
    record(item.account, f"Accepted: {item.reason}", actor=actor, reason=reason)
    return Decided(_release(item, actor, today))


@transaction.atomic
def correct(
    item: QueueItem,
    value: Decimal,
    why: Why,
    *,
    type: ReadType | None = None,
    rollover: bool = False,
) -> Decided:
    """Puts the right figure in the place of the item's read, and bills or rebills on it."""
    _lock_open(item)
    rebilled = correct_read(_read_of(item), value, why, type=type, rollover=rollover)
    return Decided(_release(item, why.actor, why.today), rebilled)


@transaction.atomic
def estimate_instead(item: QueueItem, why: Why) -> Decided:
    """Puts an estimate in the place of a read that cannot be believed."""
    _lock_open(item)
    read = _read_of(item)
    value = estimate_read(item.account, read.meter, read.date, ignoring=read)
    return correct(item, value, why, type=ReadType.ESTIMATED)


def _lock_open(item: QueueItem) -> None:
    """A decision is about the read that the person saw, and is made only once."""
    lock_account(item.account)
    if not QueueItem.objects.filter(pk=item.pk, read=item.read_id, closed_date=None).exists():
        raise Refusal("This exception has been dealt with already.")


def _read_of(item: QueueItem) -> Read:
    if item.read is None:
        raise Refusal("This exception is not about a read. Mend its cause, then bill the account.")
    return item.read


def _release(item: QueueItem, actor: str, today: date) -> list[int]:
    return bill_account(item.account, today=today, actor=actor) if item.holds_the_bill else []
