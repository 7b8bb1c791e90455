"""Notices of disconnection, and keeping each case true to its account."""

from collections.abc import Sequence
from datetime import date, datetime

from django.db import transaction

from accounts.models import Account
from accounts.operations.records import lock_account, record
from accounts.queries import in_force_on
from billing.operations.notices import Recipient, customer_of, send_notice
from billing.queries.arrangements import arrangement_of
from billing.rules.chart import Kind as PostingKind
from common.paper import Block
from common.refusals import Refusal, refuse_if_any, require_reason
from orders.documents import collections as letters
from orders.models import Case
from orders.operations.dispatch import cancel_order
from orders.queries import guard
from orders.queries.arrears import arrears_of, ledger_mark, still_owed
from orders.rules.guard import Guard, Standing
from orders.rules.orders import NOTICED, OPEN, Ground, Kind

DISCONNECTION = "disconnection"
COMMISSION = "commission"
"""The role of the regulator's copy of a notice."""


@transaction.atomic
def give_notice(
    account: Account,
    ground: Ground,
    *,
    actor: str,
    today: date,
    reason: str = "",
    also_to: Sequence[Recipient] = (),
    further: Sequence[Block] = (),
) -> Case:
    """Opens a case. For any ground but nonpayment, `reason` tells the customer what was found.

    `further` is what else the letter must say.
    """
    account = lock_account(account)
    terms = guard.terms_of(account, today)
    if ground not in NOTICED:
        raise Refusal("That ground needs no notice. Order the disconnection.")
    if terms is None or ground not in terms.grounds:
        raise Refusal(f"The tariff book permits no disconnection for {ground.replace('-', ' ')}.")
    if ground is Ground.CURTAILMENT and all(each.role != COMMISSION for each in also_to):
        raise Refusal(
            "This notice needs a recorded overrun, and a copy for the commission. "
            "Give it from the curtailment's page."
        )
    if earlier := guard.open_case(account, ground):
        raise Refusal(f"{earlier} is still open.")
    refuse_if_any([*guard.reasons_it_is_moot(account), *guard.cures(account, ground, None, today)])
    standing = Standing(
        is_home=guard.is_home(account), has_tenants=account.has_tenants, notice=today
    )
    rules = Guard(ground, standing, terms, account.utility.calendar)
    earliest = rules.expected_day()
    case = Case(account=account, ground=ground.value, notice_mark=ledger_mark(account))
    case.quiet_until, amount = today, None
    if ground is Ground.NONPAYMENT:
        case.quiet_until = rules.notice_ends or today
        if (arrears := arrears_of(account, today, terms)) is None:
            raise Refusal(f"Account {account.number} is not delinquent.")
        amount, case.due_before, case.left_out, case.set_aside = arrears
        title, blocks = letters.for_nonpayment(account, amount, earliest, today)
    else:
        require_reason(reason)
        title, blocks = letters.for_other_ground(
            account, case.get_ground_display(), reason, earliest
        )
    case.notice = send_notice(
        account,
        DISCONNECTION,
        title,
        [*blocks, *further],
        to=[*everyone_owed_a_copy(account, today), *also_to],
        amount=amount,
        earliest_date=earliest,
        today=today,
    )
    case.save()
    record(account, f"{case}: notice given, for {earliest} on.", actor=actor, reason=reason)
    return case


def everyone_owed_a_copy(account: Account, today: date) -> list[Recipient]:
    others = account.contacts.filter(in_force_on(today)).order_by("pk")
    return [customer_of(account), *(Recipient(c.role, c.name, c.address, c.email) for c in others)]


@transaction.atomic
def record_winter_contact(case: Case, day: date, *, how: str, actor: str, today: date) -> None:
    """Made in person or by phone, so no days are added for the mail."""
    require_reason(how)
    case = _lock_open(case)
    terms = guard.terms_of(case.account, today)
    ends = guard.guard_of(case, today, terms).notice_ends if terms else None
    if ends is None or not ends <= day <= today:
        raise Refusal(f"A contact counts from the end of the notice, {ends}, up to today.")
    case.contact_date = day
    case.save(update_fields=["contact_date"])
    record(case.account, f"{case}: winter contact made on {day}.", actor=actor, reason=how)


@transaction.atomic
def withdraw_notice(case: Case, *, reason: str, actor: str, now: datetime) -> None:
    """A delinquent account gets another at the next daily round, unless it is put on hold."""
    require_reason(reason)
    close_case(_lock_open(case), Case.Status.CLOSED, f"Withdrawn: {reason}", actor=actor, now=now)


def review_cases(account: Account, *, actor: str, now: datetime) -> int:
    """Closes what is cured, and cancels any order that may not now be done. Returns how many.

    The caller holds the account's lock.
    """
    today, stopped = account.utility.calendar.day_of(now), 0
    _reopen_after_returned_payment(account, actor=actor, today=today)
    for case in account.cases.filter(status=Case.Status.OPEN):
        if ending := _ending(case, today):
            close_case(case, *ending, actor=actor, now=now)
            stopped += 1
    for order in account.orders.filter(kind=Kind.DISCONNECT, ground__in=NOTICED, status__in=OPEN):
        verdict = guard.verdict_on(order, now)
        if not verdict.is_ripe:
            reason = " ".join(verdict.reasons) or "No lawful hour is left under its notice."
            cancel_order(order, reason=reason, actor=actor, now=now)
            stopped += 1
    return stopped


def close_case(case: Case, status: Case.Status, outcome: str, *, actor: str, now: datetime) -> None:
    account = case.account
    case.status, case.outcome = status, outcome
    case.closed_date, case.ledger_mark = account.utility.calendar.day_of(now), ledger_mark(account)
    case.save()
    record(account, f"{case}: {status}. {outcome}", actor=actor)
    for order in account.orders.filter(kind=Kind.DISCONNECT, ground=case.ground, status__in=OPEN):
        cancel_order(order, reason=outcome, actor=actor, now=now)


def _ending(case: Case, today: date) -> tuple[Case.Status, str] | None:
    account, terms = case.account, guard.terms_of(case.account, today)
    if cure := next(guard.cures(account, Ground(case.ground), case, today), None):
        return Case.Status.CURED, cure
    if moot := next(guard.reasons_it_is_moot(account), None):
        return Case.Status.CLOSED, moot
    if terms is None or case.ground not in terms.grounds:
        return Case.Status.CLOSED, "The tariff book no longer permits this ground."
    if guard.guard_of(case, today, terms).has_lapsed(today):
        return Case.Status.CLOSED, "The notice has lapsed."
    return None


def _reopen_after_returned_payment(account: Account, *, actor: str, today: date) -> None:
    """Only that. A plan in default, or a dispute that is lost, needs a new notice."""
    case = account.cases.filter(ground=Ground.NONPAYMENT).order_by("pk").last()
    if case is None or case.status != Case.Status.CURED or arrangement_of(account, today):
        return
    returns = account.postings.filter(kind=PostingKind.PAYMENT, reverses__isnull=False)
    cure_was_returned = returns.filter(pk__gt=case.ledger_mark, reverses__pk__lte=case.ledger_mark)
    if not cure_was_returned.exists() or _ending(case, today):
        return
    case.status, case.closed_date, case.outcome = Case.Status.OPEN, None, ""
    case.save()
    owed = still_owed(case, today)
    words = letters.payment_returned(case, owed)
    copies = everyone_owed_a_copy(account, today)
    send_notice(account, "payment-returned", *words, to=copies, amount=owed, today=today)
    record(account, f"{case}: reopened, since the payment was returned.", actor=actor)


def _lock_open(case: Case) -> Case:
    account = lock_account(case.account)
    case = account.cases.get(pk=case.pk)
    if case.status != Case.Status.OPEN:
        raise Refusal(f"{case} is {case.status}.")
    return case
