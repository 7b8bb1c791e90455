"""The daily round's work on transportation agreements."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any
from zlib import crc32

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, Subquery

from accounts.models import Alert
from accounts.operations.alerts import close_alerts
from accounts.operations.passing_over import act_in_turn
from common.periods import month_of
from common.refusals import Refusal
from orders.models import Case
from orders.rules.orders import Ground
from supply.documents.transportation.letters import difference_words
from supply.models import TransportAgreement
from supply.operations.transportation.endings import AGREEMENT_ENDED, end_agreement
from supply.operations.transportation.records import (
    alert,
    alert_key,
    drop_termination,
    lock_agreement,
)
from supply.operations.transportation.settlements import settle_next_month
from supply.operations.transportation.stops import follow_stops
from supply.queries.transportation.agreements import agreements, not_cancelled, unfinished
from supply.queries.transportation.meters import LOOK_BACK, meter_differences
from supply.rules.transportation.settlements import terms_for_month
from tariffs.models import Utility

_DAY = timedelta(days=1)


def _end_terminated_agreements(utility: Utility, today: date, actor: str) -> int:
    """Those whose account was shut off for imbalance."""
    if not utility.book.transportation:
        return 0
    shut_off = Case.objects.filter(
        account=OuterRef("account"),
        ground=Ground.IMBALANCE,
        status=Case.Status.DISCONNECTED,
        closed_date__gte=OuterRef("start_date"),
    )
    terminated = (
        agreements()
        .filter(unfinished(), account__utility=utility, stopped_on=None)
        .annotate(shut_off_on=Subquery(shut_off.order_by("pk").values("closed_date")[:1]))
        .filter(shut_off_on__lte=today)
    )
    reason = "Terminated for imbalance."

    def terminate(each: Any) -> bool:
        # Gas flows for a part of the day on which it is shut off.
        end = max(each.shut_off_on + _DAY, each.settled_until)
        if end < (each.end_date or date.max):
            try:
                end_agreement(each, end, reason=reason, actor=actor, today=today)
                return True
            except Refusal as refusal:
                text = " ".join([reason, *refusal.reasons])
                alert(each, "An agreement cannot be ended", text, key=f"end:{end}", today=today)
        return False

    return act_in_turn(terminated.order_by("-start_date"), terminate)


def _drop_overtaken_terminations(utility: Utility, today: date, actor: str) -> int:
    """Once the company supplies the gas again, an imbalance is no ground for shutting it off."""
    if not utility.book.transportation:
        return 0
    noticed = Case.objects.filter(
        account=OuterRef("account"),
        ground=Ground.IMBALANCE,
        status=Case.Status.OPEN,
        notice__date__lt=OuterRef("end_date"),
    )
    ended = agreements().filter(not_cancelled(), account__utility=utility, end_date__lte=today)

    @transaction.atomic
    def drop(agreement: TransportAgreement) -> bool:
        drop_termination(lock_agreement(agreement), AGREEMENT_ENDED, actor=actor, today=today)
        return True

    return act_in_turn(ended.filter(Exists(noticed)), drop)


def _flag_meter_differences(utility: Utility, today: date, actor: str) -> int:
    """An alert stands until the figures or the bill are corrected."""
    if not utility.book.transportation:
        return 0
    current = agreements().filter(account__utility=utility).exclude(end_date__lt=today - LOOK_BACK)
    topic = "Daily figures and the meter disagree"

    def compare(agreement: TransportAgreement) -> int:
        raised, standing = 0, []
        for each in meter_differences(agreement, today):
            text = f"Account {agreement.account.number}: {difference_words(each, agreement)}"
            key = f"meter:{each.period.end}:{crc32(text.encode())}"
            raised += alert(agreement, topic, text, key=key, today=today)
            standing.append(alert_key(agreement, key))
        # The keys sort by date, and one from before the look back has not been judged.
        judged = Alert.objects.filter(
            account=agreement.account,
            key__startswith=alert_key(agreement, "meter:"),
            key__gte=alert_key(agreement, f"meter:{today - LOOK_BACK}"),
        )
        close_alerts(
            judged.exclude(key__in=standing),
            resolution="The figures or the bill have changed.",
            now=utility.calendar.opening(today),
        )
        return raised

    return act_in_turn(current, compare)


def settle_months(utility: Utility, today: date, actor: str) -> int:
    """The earliest months first, since a group waits for each member's month before."""
    if not utility.book.transportation:
        return 0
    is_over = Q(settled_until__lt=today.replace(day=1)) | Q(end_date__lte=today)
    due = agreements().filter(unfinished(), is_over, account__utility=utility)
    waiting: set[int] = set()

    def earliest() -> Iterator[TransportAgreement]:
        while agreement := due.exclude(pk__in=waiting).order_by("settled_until", "pk").first():
            waiting.add(agreement.pk)
            yield agreement

    def settle(agreement: TransportAgreement) -> int:
        try:
            settled = settle_next_month(agreement, actor=actor, today=today)
        except Refusal as refusal:
            settled = []
            _flag_unsettled(agreement, refusal, today)
        if settled:
            waiting.remove(agreement.pk)
        return len(settled)

    return act_in_turn(earliest(), settle)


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
    "Transportation agreements ended": _end_terminated_agreements,
    "Agreements fitted to their accounts' stops": follow_stops,
    "Terminations for imbalance dropped": _drop_overtaken_terminations,
    "Imbalances settled": settle_months,
    "Daily figures flagged against the meter": _flag_meter_differences,
}
