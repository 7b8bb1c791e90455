"""Keeping agreements in step with their accounts' stops, which may be backdated or undone.

The account's spans are left alone, so its bills are right from the moment that a stop is undone.
"""

from datetime import date, timedelta

from django.db import transaction
from django.db.models import F, Q

from accounts.operations.passing_over import act_in_turn
from accounts.operations.records import record
from supply.models import TransportAgreement
from supply.operations.transportation.records import lock_agreement
from supply.operations.transportation.settlements import withdraw_settlements
from supply.queries.transportation.agreements import agreements, not_cancelled
from tariffs.models import Utility

_DAY = timedelta(days=1)


def follow_stops(utility: Utility, today: date, actor: str) -> int:
    if not utility.book.transportation:
        return 0
    stop = F("account__end_date")
    outlasts = Q(account__end_date__lte=today) & (Q(end_date=None) | Q(end_date__gt=stop))
    undone = Q(account__end_date=None) | Q(stopped_on__lt=stop) | Q(stopped_on__gt=stop)
    due = Q(stopped_on=None) & outlasts & not_cancelled() | Q(stopped_on__isnull=False) & undone
    found = agreements().filter(due, account__utility=utility).order_by("start_date")

    def follow(agreement: TransportAgreement) -> bool:
        _follow(agreement, actor, today)
        return True

    return act_in_turn(found, follow)


@transaction.atomic
def _follow(agreement: TransportAgreement, actor: str, today: date) -> None:
    agreement = lock_agreement(agreement)
    stop = agreement.account.end_date
    if agreement.stopped_on not in (None, stop):
        reason = f"The stop of {agreement.stopped_on} was undone."
        end = _end_without_the_stop(agreement)
        agreement.stopped_on = agreement.end_before_stop = None
        _set_end(agreement, end, reason, actor, today)
    if stop and not agreement.stopped_on and stop < (agreement.end_date or date.max):
        agreement.stopped_on, agreement.end_before_stop = stop, agreement.end_date
        _set_end(agreement, max(stop, agreement.start_date), "The account closed.", actor, today)


def _end_without_the_stop(agreement: TransportAgreement) -> date | None:
    """As it was, unless staff have made another agreement meanwhile."""
    others = agreement.account.transport_agreements.filter(not_cancelled()).exclude(pk=agreement.pk)
    later = others.filter(start_date__gte=agreement.start_date).values_list("start_date", flat=True)
    return min(filter(None, [agreement.end_before_stop, *later]), default=None)


def _set_end(
    agreement: TransportAgreement, end: date | None, reason: str, actor: str, today: date
) -> None:
    """Months that were settled for other days are withdrawn, and the daily round settles them."""
    if end != agreement.end_date:
        last_day = min(end or date.max, agreement.end_date or date.max) - _DAY
        withdraw_settlements(agreement, last_day, reason=reason, actor=actor, today=today)
        summary = f"Transportation ends on {end}." if end else "Transportation goes on."
        record(agreement.account, summary, actor=actor, reason=reason)
    agreement.end_date = end
    agreement.save(update_fields=["end_date", "stopped_on", "end_before_stop"])
