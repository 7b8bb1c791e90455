"""What any completed order can set in motion, once it is on record as completed."""

from datetime import datetime

from accounts.operations.records import lock_account
from billing.operations.deposit_returns import note_disconnection
from billing.operations.notices import send_notice
from orders.documents.collections import disconnected
from orders.models import Case, Order, Shutoff
from orders.operations.cases import close_case, everyone_owed_a_copy, review_cases
from orders.operations.county_lists import tell_the_welfare_department
from orders.operations.reconnections import review_reconnection
from orders.queries.restoring import what_restores
from orders.rules.orders import Ground


def follow_up(order: Order, *, actor: str, now: datetime) -> None:
    """A read can cure a case, a shut-off ends one, and clearing a hazard can restore service."""
    for shutoff in order.shutoffs.exclude(account=None).exclude(ground=Ground.REQUEST):
        _after_shutoff(shutoff, actor=actor, now=now)
    if order.premises:
        for account in order.premises.accounts.order_by("-pk")[:2]:
            account = lock_account(account)
            review_cases(account, actor=actor, now=now)
            review_reconnection(account, actor=actor, now=now)


def _after_shutoff(shutoff: Shutoff, *, actor: str, now: datetime) -> None:
    account = shutoff.account
    assert account
    calendar = account.utility.calendar
    today = calendar.day_of(now)
    if case := shutoff.case:
        close_case(case, Case.Status.DISCONNECTED, f"By {shutoff.order}.", actor=actor, now=now)
        tell_the_welfare_department(case, shutoff.off_at, now=now)
        if case.ground == Ground.NONPAYMENT:
            note_disconnection(account, calendar.day_of(shutoff.off_at))
    words = disconnected(
        account, shutoff.get_ground_display(), what_restores(account, today), today
    )
    send_notice(
        account, "disconnected", *words, to=everyone_owed_a_copy(account, today), today=today
    )
