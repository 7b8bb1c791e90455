"""The daily round's work on transportation agreements."""

from datetime import date, timedelta
from zlib import crc32

from django.db.models import OuterRef, Q, Subquery

from accounts.models import Alert
from accounts.operations.alerts import close_alerts
from common.refusals import Refusal
from orders.models import Case
from orders.rules.orders import Ground
from supply.models import TransportAgreement
from supply.operations.transportation.endings import end_agreement
from supply.operations.transportation.records import alert, alert_key
from supply.operations.transportation.settlements import settle_next_month
from supply.queries.transportation.agreements import agreements, unfinished
from supply.rules.transportation.prices import month_of
from supply.rules.transportation.settlements import terms_for_month
from tariffs.models import Utility

_DAY = timedelta(days=1)


def end_stopped_agreements(utility: Utility, today: date, actor: str) -> int:
    """Those whose account has closed, or was shut off for imbalance."""
    if not utility.book.transportation:
        return 0
    shut_off = Case.objects.filter(
        account=OuterRef("account"),
        ground=Ground.IMBALANCE,
        status=Case.Status.DISCONNECTED,
        closed_date__gte=OuterRef("start_date"),
    )
    stopped = (
        agreements()
        .filter(unfinished(), account__utility=utility)
        .annotate(shut_off_on=Subquery(shut_off.order_by("pk").values("closed_date")[:1]))
        .filter(Q(account__end_date__lte=today) | Q(shut_off_on__lte=today))
    )
    ended = 0
    for each in stopped.order_by("-start_date"):
        # Gas flows for a part of the day on which it is shut off.
        off = each.shut_off_on + _DAY if each.shut_off_on else date.max
        closed = each.account.end_date or date.max
        end = max(min(off, closed), each.settled_until)
        if end < (each.end_date or date.max):
            reason = "Terminated for imbalance." if off < closed else "The account has closed."
            try:
                end_agreement(each, end, reason=reason, actor=actor, today=today)
                ended += 1
            except Refusal as refusal:
                text = " ".join([reason, *refusal.reasons])
                alert(each, "An agreement cannot be ended", text, key=f"end:{end}", today=today)
    return ended


def settle_months(utility: Utility, today: date, actor: str) -> int:
    """The earliest months first, since a group waits for each member's month before."""
    if not utility.book.transportation:
        return 0
    is_over = Q(settled_until__lt=today.replace(day=1)) | Q(end_date__lte=today)
    due = agreements().filter(unfinished(), is_over, account__utility=utility)
    waiting: set[int] = set()
    count = 0
    while agreement := due.exclude(pk__in=waiting).order_by("settled_until", "pk").first():
        try:
            settled = settle_next_month(agreement, actor=actor, today=today)
        except Refusal as refusal:
            settled = []
            _flag_unsettled(agreement, refusal, today)
        count += len(settled)
        if not settled:
            waiting.add(agreement.pk)
    return count


def _flag_unsettled(agreement: TransportAgreement, refusal: Refusal, today: date) -> None:
    """One alert stands for a month, and is replaced when what is missing changes."""
    month, utility = month_of(agreement.settled_until), agreement.utility
    try:
        grace = terms_for_month(utility.book, month.start).balancing.report_days
    except Refusal:
        grace = 0
    if today < min(month.end, agreement.end_date or date.max) + grace * _DAY:
        return
    text = " ".join([f"{month.start:%B %Y} cannot be settled.", *refusal.reasons])
    stem = f"unsettled:{month.start}"
    key = f"{stem}:{crc32(text.encode())}"
    if alert(agreement, "An imbalance cannot be settled", text, key=key, today=today):
        earlier = Alert.objects.filter(key__startswith=alert_key(agreement, stem))
        close_alerts(
            earlier.exclude(key=alert_key(agreement, key)),
            resolution="A later alert says what is still missing.",
            now=utility.calendar.opening(today),
        )


TRANSPORTATION_STEPS = {
    "Transportation agreements ended": end_stopped_agreements,
    "Imbalances settled": settle_months,
}
