"""Hearing from billing, inside its transaction."""

from collections.abc import Collection
from datetime import date, datetime
from typing import Any

from django.db.models import Exists, Max, OuterRef, Q
from django.dispatch import receiver
from django.utils import timezone

from accounts.models import Account
from accounts.operations.records import lock_accounts
from accounts.rules.premises import Gas
from billing.models import Posting
from billing.operations.ledger import Ledger
from billing.rules.chart import Kind
from billing.signals import standing_changed
from orders.models import Case
from orders.operations.cases import review_cases
from orders.operations.reconnections import review_reconnection
from orders.operations.seasons_order import honour_request


@receiver(standing_changed)
def review_standing(
    sender: type, account_ids: Collection[int], today: date, actor: str, **_: Any
) -> None:
    returned = Posting.objects.filter(
        account=OuterRef("account"),
        kind=Kind.PAYMENT,
        reverses__isnull=False,
        pk__gt=OuterRef("ledger_mark"),
    )
    in_play = Q(status=Case.Status.OPEN) | Q(Exists(returned), status=Case.Status.CURED)
    cases = Case.objects.filter(in_play, account=OuterRef("pk"))
    is_off = ~Q(premises__gas=Gas.ON) & Q(end_date=None)
    concerned = list(Account.objects.filter(Q(Exists(cases)) | is_off, pk__among=account_ids))
    for account in lock_accounts(concerned) if concerned else ():
        now = _moment_of(account, _own_day(account, today) if sender is Ledger else today)
        honour_request(account, actor=actor, now=now)
        review_cases(account, actor=actor, now=now)
        review_reconnection(account, actor=actor, now=now)


def _own_day(account: Account, day: date) -> date:
    """A file of payments is announced with its latest date, which may be another account's."""
    last = account.postings.order_by("pk").last()
    if last is None or last.kind != Kind.PAYMENT or last.reverses_id:
        return day
    return min(day, account.payments.latest("date").date)


def _moment_of(account: Account, day: date) -> datetime:
    """Billing knows only the day, which for a payment entered late is the day that it was made."""
    calendar, clock = account.utility.calendar, timezone.now()
    last_notice = account.notices.aggregate(last=Max("date"))["last"]
    last_order = account.orders.aggregate(last=Max("events__happened_at"))["last"]
    day = max(day, last_notice or day)
    moment = clock if day == calendar.day_of(clock) else calendar.opening(day)
    return max(moment, last_order or moment)
