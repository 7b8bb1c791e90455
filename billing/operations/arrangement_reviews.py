"""The daily round's care of plans and pledges. Each step can be run twice, or late."""

from datetime import date, timedelta
from functools import partial

from django.db.models import Q

from accounts.operations.chunks import act_on_each, in_chunks, owners_of
from billing.documents import arrangements as words
from billing.models import IncomePlan, PaymentPlan, Pledge
from billing.operations.notices import send_notice
from billing.operations.plans import end_plan
from billing.operations.pledges import lapse_pledge
from billing.operations.standing import announce, close_plan, end_paid_off_plans
from billing.queries.arrangements import income_plans_on, instalments_behind
from billing.rules.income_plans import MONTHS_IN_A_YEAR
from common.periods import add_months
from tariffs.book import version_on
from tariffs.book.plans import IncomePlanTerms
from tariffs.models import Utility


def end_finished_plans(utility: Utility, today: date, actor: str) -> int:
    def close(plan: PaymentPlan | IncomePlan) -> bool:
        close_plan(plan, "The account closed.", actor=actor, today=plan.account.end_date or today)
        announce(plan.account, actor=actor, today=today)
        return True

    is_open = Q(account__utility=utility, end_date=None)
    closed = is_open & Q(account__end_date__lte=today)
    ended = act_on_each(PaymentPlan.objects.filter(closed), close)
    ended += act_on_each(IncomePlan.objects.filter(closed), close)
    paying = owners_of(PaymentPlan.objects.filter(is_open))
    return ended + in_chunks(paying, partial(end_paid_off_plans, today=today, actor=actor))


def lapse_pledges(utility: Utility, today: date, actor: str) -> int:
    def lapse(pledge: Pledge) -> bool:
        lapse_pledge(pledge, reason=f"Unpaid after {pledge.last_date}.", actor=actor, today=today)
        return True

    late = Q(account__utility=utility, status=Pledge.Status.PROMISED, last_date__lt=today)
    return act_on_each(Pledge.objects.filter(late), lapse)


def review_income_plans(utility: Utility, today: date, actor: str) -> int:
    """Nobody leaves without a reminder, and the time to act on it, however late that went out."""
    if (terms := version_on(utility.book.income_plan, today)) is None:
        return 0
    soon = today + timedelta(days=terms.reminder_days)
    due = income_plans_on(today).filter(
        Q(graduate_until__lte=today)
        | Q(graduate_until=None, verify_by__lte=soon)
        | Q(anniversary__lte=soon),
        account__utility=utility,
        end_date=None,
    )
    return act_on_each(due, lambda member: _review(member, terms, today, actor))


def _review(member: IncomePlan, terms: IncomePlanTerms, today: date, actor: str) -> bool:
    if reason := _reason_to_leave(member, terms, today):
        end_plan(member, reason=reason, actor=actor, today=today)
        return True
    changes = [_remind_to_verify(member, terms, today), _mark_anniversary(member, terms, today)]
    if any(changes):
        member.save()
        announce(member.account, actor=actor, today=today)
    return any(changes)


def _reason_to_leave(member: IncomePlan, terms: IncomePlanTerms, today: date) -> str:
    if member.graduate_until and member.graduate_until <= today:
        return "The graduate plan ran its course."
    reminded = None if member.graduate_until else member.verify_reminded
    if reminded and today > _last_day(member.verify_by, terms.verify_grace_days, reminded, terms):
        return f"Income was not verified. It was due by {member.verify_by}."
    if reminded := member.anniversary_reminded:
        last_day = _last_day(member.anniversary, terms.anniversary_grace_days, reminded, terms)
        is_late = today > max(last_day, member.postponed_until or last_day)
        if is_late and instalments_behind(member, due_before=member.anniversary, today=today):
            return f"Instalments missed before the anniversary, {member.anniversary}, are unpaid."
    return ""


def _remind_to_verify(member: IncomePlan, terms: IncomePlanTerms, today: date) -> bool:
    is_near = (member.verify_by - today).days <= terms.reminder_days
    if member.graduate_until or member.verify_reminded or not is_near:
        return False
    member.verify_reminded = today
    last_day = _last_day(member.verify_by, terms.verify_grace_days, today, terms)
    send_notice(member.account, *words.verification_due(member, last_day), today=today)
    return True


def _mark_anniversary(member: IncomePlan, terms: IncomePlanTerms, today: date) -> bool:
    """It moves on a year once the instalments due before it are paid."""
    before = member.anniversary
    while not (
        missed := instalments_behind(member, due_before=min(member.anniversary, today), today=today)
    ):
        if today < member.anniversary:
            break
        member.anniversary = add_months(member.anniversary, MONTHS_IN_A_YEAR)
        member.anniversary_reminded = None
    is_near = (member.anniversary - today).days <= terms.reminder_days
    if not (missed and is_near) or member.anniversary_reminded:
        return member.anniversary != before
    member.anniversary_reminded = today
    last_day = _last_day(member.anniversary, terms.anniversary_grace_days, today, terms)
    letter = words.instalments_missed(member, missed, last_day)
    send_notice(member.account, *letter, today=today, amount=missed)
    return True


def _last_day(due: date, grace_days: int, reminded: date, terms: IncomePlanTerms) -> date:
    return max(due + timedelta(days=grace_days), reminded + timedelta(days=terms.reminder_days))
