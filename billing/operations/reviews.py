"""What a clerk decides about an item in the exception queue."""

from datetime import date

from django.db import transaction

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


@transaction.atomic
def accept(item: QueueItem, *, reason: str, actor: str, today: date) -> list[int]:
    """Vouches for a held read and bills it, or dismisses a flag. Returns any new bills."""
    require_reason(reason)
    account = lock_account(item.account)
    if item.holds_the_bill and item.read is None:
        raise Refusal("There is no read to accept. Mend the cause, then bill the account.")
    resolution = f"Accepted by {actor}: {reason}"
    if not queue.close(QueueItem.objects.filter(pk=item.pk), today=today, resolution=resolution):
        raise Refusal("This exception has been closed already.")
    record(account, f"Accepted: {item.reason}", actor=actor, reason=reason)
    if not item.holds_the_bill or item.read is None:
        return []
    is_lower = item.problem == Problem.LOWER_READ
    review_read(item.read, Review.ROLLOVER if is_lower else Review.ACCEPTED)
    return bill_account(account, today=today, actor=actor)


@transaction.atomic
def estimate_instead(item: QueueItem, why: Why) -> Rebilled:
    """Puts an estimate in the place of a read that cannot be believed."""
    account = lock_account(item.account)
    if (read := item.read) is None:
        raise Refusal("There is no read to replace. Enter an estimated read on the account.")
    value = estimate_read(account, read.meter, read.date, ignoring=read)
    return correct_read(read, value, why, type=ReadType.ESTIMATED)
