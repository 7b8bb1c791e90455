"""Leaving an expansion rate: on notice, after a review, or at the end of the premises' term."""

from dataclasses import replace
from datetime import date, timedelta

from django.db import transaction
from django.db.models import Exists, OuterRef, Q

from accounts.models import Account
from accounts.operations.passing_over import act_in_turn
from accounts.operations.records import lock_account, record
from accounts.operations.schedules import revise_terms
from billing.operations.notices import send_notice
from common.periods import add_months
from common.refusals import Refusal, refuse_if_any, require_reason
from supply.documents import expansion as letters
from supply.models import RateDeparture, TermWarning
from supply.operations.account_flags import correct_bills, flag, unflag
from supply.operations.expansion.reviews import DISQUALIFIED
from supply.queries import expansion as queries
from supply.rules.expansion import DISQUALIFYING, Finding, Ground, limits_on_notice, term_ends
from tariffs.book import version_on
from tariffs.book.elections import ExpansionRate
from tariffs.models import Utility

TERM_ENDING = "End of a rate's term"


@transaction.atomic
def leave_rate(
    account: Account,
    schedule: str,
    ground: Ground,
    *,
    notice_on: date | None = None,
    start_date: date | None = None,
    actor: str,
    today: date,
) -> RateDeparture:
    """On the first day that is allowed, unless a later one is given."""
    account = lock_account(account)
    terms, book = queries.rate_terms(account.utility, today), account.utility.book
    joined = queries.joined_on(account, terms, today)
    if joined is None or account.end_date:
        raise Refusal(f"Account {account.number} is not in service on {terms.schedule}.")
    if move := queries.pending_departure(account, today):
        raise Refusal(f"It is set to leave the rate on {move.start_date}. Withdraw that first.")
    versions = book.versions_of(schedule)
    service = queries.rate_service(account.utility, terms)
    if schedule == terms.schedule or versions[-1].service != service:
        raise Refusal(f"Choose another schedule for {service}.")
    ends = term_ends(queries.first_service_of(account), terms)
    limits = {
        "The account joined the rate later": joined,
        f"{versions[-1].title} is not yet in force": min(each.effective for each in versions),
    }
    if ground is Ground.TERM:
        limits["The premises' term has not ended"] = ends
    else:
        limits |= _limits(account, ground, terms, joined, notice_on, today)
    start = start_date or max(limits.values())
    reasons = [f"{why}, so not before {day}." for why, day in limits.items() if start < day]
    if start > max(ends, *limits.values()) or (start > ends and ground is not Ground.TERM):
        reasons.append(f"The premises' term ends first, on {ends}. Leave on that ground and day.")
    refuse_if_any(reasons)
    move = account.rate_departures.create(
        ground=ground.value,
        notice_on=notice_on if ground is Ground.NOTICE else None,
        old_schedule=terms.schedule,
        schedule=schedule,
        start_date=start,
    )
    reason = move.get_ground_display()
    _set_schedule(move, schedule, reason=reason, actor=actor)
    correct_bills(account, start, reason=f"{move}: {reason}.", actor=actor, today=today)
    unflag(account, TERM_ENDING, DISQUALIFIED, resolution=f"{move}.", today=today)
    send_notice(account, *letters.departure(book, terms, move), today=today)
    return move


@transaction.atomic
def withdraw_departure(account: Account, *, reason: str, actor: str, today: date) -> None:
    """If it was for the end of the term, choose another schedule before `daily` next runs."""
    require_reason(reason)
    if (move := queries.pending_departure(lock_account(account), today)) is None:
        raise Refusal(f"Account {account.number} is not waiting to leave its rate.")
    undo_departure(move, reason=reason, actor=actor, today=today)


def undo_departure(move: RateDeparture, *, reason: str, actor: str, today: date) -> None:
    """For a locked account."""
    account = move.account
    move.withdrawn_on = today
    move.save(update_fields=["withdrawn_on"])
    _set_schedule(move, move.old_schedule, reason=reason, actor=actor)
    record(account, f"Withdrawn: {move}.", actor=actor, reason=reason)
    send_notice(account, *letters.departure_withdrawn(account.utility.book, move), today=today)


def end_terms(utility: Utility, today: date, actor: str) -> int:
    """A daily step. The move is set when the warning is due, so that no bill can overrun it."""
    if (terms := version_on(utility.book.expansion_rate, today)) is None:
        return 0
    horizon = add_months(today + timedelta(days=terms.warning_days), -terms.term_months)
    accounts = queries.with_first_service(queries.accounts_on_rate(utility, terms))
    due = accounts.filter(first_served__lte=horizon, start_date__lte=today)
    if terms.successor not in utility.book.schedules:
        told = TermWarning.objects.filter(
            Q(is_overdue=True) | Q(end_date__gt=today), account=OuterRef("pk")
        )
        due = due.filter(~Exists(told))
    return act_in_turn(
        due.order_by("pk"), lambda each: _end_term(each, terms, actor, today), lambda each: each.pk
    )


@transaction.atomic
def _end_term(account: Account, terms: ExpansionRate, actor: str, today: date) -> bool:
    account = lock_account(account)
    if not queries.accounts_on_rate(account.utility, terms).filter(pk=account.pk).exists():
        return False
    try:
        leave_rate(account, terms.successor, Ground.TERM, actor=actor, today=today)
    except Refusal as refusal:
        return _warn(account, terms, refusal, today)
    return True


def _warn(account: Account, terms: ExpansionRate, refusal: Refusal, today: date) -> bool:
    """The customer is told once. Staff are told ahead, and again once the day has come."""
    first = queries.first_service_of(account)
    ends = term_ends(first, terms)
    warning, is_new = account.term_warnings.update_or_create(
        end_date=ends, defaults={"is_overdue": ends <= today}
    )
    if is_new:
        send_notice(account, *letters.term_warning(account.utility.book, terms, ends), today=today)
    text = (
        f"its term on {terms.schedule} {'ended' if warning.is_overdue else 'ends'} on {ends}, but "
        f"it cannot be moved to {terms.successor}. {' '.join(refusal.reasons)} It is billed as "
        "before until it can be, and those bills are then corrected."
    )
    return flag(account, TERM_ENDING, text, occasion=f"{ends}:{warning.is_overdue}", today=today)


def _limits(
    account: Account,
    ground: Ground,
    terms: ExpansionRate,
    joined: date,
    notice_on: date | None,
    today: date,
) -> dict[str, date]:
    limits = {"The move cannot be backdated": today}
    if ground is Ground.NOTICE:
        if notice_on is None or notice_on > today:
            raise Refusal("Give the day, by today, on which the written notice was received.")
        return limits | limits_on_notice(terms, joined=joined, notice_on=notice_on)
    reviews = account.rate_reviews.filter(date__gte=joined).exclude(finding=Finding.UNKNOWN)
    if (review := reviews.order_by("date").last()) is None or review.finding not in DISQUALIFYING:
        raise Refusal("The latest yearly review did not find the account unqualified.")
    return limits


def _set_schedule(move: RateDeparture, schedule: str, *, reason: str, actor: str) -> None:
    """The account's inputs and its supply go with it."""
    account = move.account
    revise_terms(
        account,
        account.utility.book.versions_of(move.old_schedule)[-1].service,
        lambda old: replace(old, schedule=schedule, negotiated={}),
        start_date=move.start_date,
        actor=actor,
        reason=reason,
    )
