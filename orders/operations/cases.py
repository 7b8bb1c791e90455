"""Notices of disconnection, and keeping each case true to its account."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from operator import attrgetter

from django.db import transaction
from django.db.models import Exists, OuterRef

from accounts.models import Account
from accounts.operations.records import lock_account, record, record_each
from billing.models import Posting
from billing.operations.notices import Recipient, send_notice
from billing.rules.chart import Kind as PostingKind
from common.db.bulk import update_rows
from common.paper import Block
from common.refusals import Refusal, refuse_if_any, require_reason
from orders.documents import collections as letters
from orders.models import Case, Order
from orders.operations.dispatch import cancel_order
from orders.operations.notices import copies_owed, open_cases
from orders.queries import guard
from orders.queries.arrears import ledger_marks
from orders.queries.guard import Standings
from orders.rules.orders import NOTICED, OPEN, Ground, Kind

COMMISSION = "commission"
"""The role of the regulator's copy of a notice."""

_Ending = tuple[Case.Status, str]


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
    standings = Standings([account], today)
    if earlier := standings.dossiers.case(account, ground):
        raise Refusal(f"{earlier} is still open.")
    moot = standings.dossiers.reasons_it_is_moot(account)
    refuse_if_any([*moot, *standings.cures(account, ground)])
    if ground is not Ground.NONPAYMENT:
        require_reason(reason)
    (case,) = open_cases(
        [account],
        ground,
        standings.debts,
        actor=actor,
        reason=reason,
        also_to=also_to,
        further=further,
    )
    return case


def everyone_owed_a_copy(account: Account, today: date) -> list[Recipient]:
    return copies_owed([account], today)[account.pk]


@transaction.atomic
def record_winter_contact(case: Case, day: date, *, how: str, actor: str, today: date) -> None:
    """Made in person or by phone, so no days are added for the mail."""
    require_reason(how)
    case = _lock_open(case)
    terms = guard.terms_of(case.account, today)
    ends = Standings([case.account], today).guard(case, terms).notice_ends if terms else None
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
    return review_cases_of([account], actor=actor, now=now)


def review_cases_of(accounts: Sequence[Account], *, actor: str, now: datetime) -> int:
    """As `review_cases`, for accounts of one utility."""
    today = accounts[0].utility.calendar.day_of(now)
    by_key = {account.pk: account for account in accounts}
    for case in _cured_by_a_returned_payment(accounts):
        case.account = by_key[case.account_id]
        _reopen(case, actor=actor, today=today)
    standings = Standings(accounts, today)
    endings = {case: end for case in standings.dossiers.cases if (end := _ending(case, standings))}
    _close_cases(endings, actor=actor, now=now)
    stopped = len(endings)
    # Closing a case cancelled its orders, and changed nothing that bears on the others.
    orders = Order.objects.filter(kind=Kind.DISCONNECT, ground__in=NOTICED, status__in=OPEN)
    for order in orders.filter(account__in=accounts).order_by("account", "pk"):
        assert order.account_id
        verdict = standings.verdict(by_key[order.account_id], Ground(order.ground), now)
        if not verdict.is_ripe:
            reason = " ".join(verdict.reasons) or "No lawful hour is left under its notice."
            cancel_order(order, reason=reason, actor=actor, now=now)
            stopped += 1
    return stopped


def close_case(case: Case, status: Case.Status, outcome: str, *, actor: str, now: datetime) -> None:
    _close_cases({case: (status, outcome)}, actor=actor, now=now)


def _close_cases(endings: Mapping[Case, _Ending], *, actor: str, now: datetime) -> None:
    """Of one utility."""
    if not (accounts := [case.account for case in endings]):
        return
    today, marks = accounts[0].utility.calendar.day_of(now), ledger_marks(accounts)
    for case, (status, outcome) in endings.items():
        case.status, case.outcome = status, outcome
        case.closed_date, case.ledger_mark = today, marks[case.account_id]
    names = ("status", "outcome", "closed_date", "ledger_mark")
    update_rows(Case, names, list(map(attrgetter(*names, "pk"), endings)))
    record_each(((c.account_id, f"{c}: {c.status}. {c.outcome}") for c in endings), actor=actor)
    closed = {(case.account_id, case.ground): case.outcome for case in endings}
    orders = Order.objects.filter(account__in=accounts, kind=Kind.DISCONNECT, status__in=OPEN)
    for order in orders.order_by("pk"):
        assert order.account_id
        if (why := closed.get((order.account_id, order.ground))) is not None:
            cancel_order(order, reason=why, actor=actor, now=now)


def _ending(case: Case, standings: Standings) -> _Ending | None:
    account, terms = case.account, guard.terms_of(case.account, standings.day)
    if cure := next(standings.cures(account, Ground(case.ground)), None):
        return Case.Status.CURED, cure
    if moot := next(standings.dossiers.reasons_it_is_moot(account), None):
        return Case.Status.CLOSED, moot
    if terms is None or case.ground not in terms.grounds:
        return Case.Status.CLOSED, "The tariff book no longer permits this ground."
    if standings.guard(case, terms).has_lapsed(standings.day):
        return Case.Status.CLOSED, "The notice has lapsed."
    return None


def _cured_by_a_returned_payment(accounts: Sequence[Account]) -> list[Case]:
    """Each is its account's latest for nonpayment."""
    cases = Case.objects.filter(ground=Ground.NONPAYMENT)
    later = cases.filter(account=OuterRef("account"), pk__gt=OuterRef("pk"))
    returns = Posting.objects.filter(
        account=OuterRef("account"),
        kind=PostingKind.PAYMENT,
        pk__gt=OuterRef("ledger_mark"),
        reverses__lte=OuterRef("ledger_mark"),
    )
    cured = cases.filter(account__in=accounts, status=Case.Status.CURED)
    return list(cured.filter(Exists(returns), ~Exists(later)).order_by("account"))


def _reopen(case: Case, *, actor: str, today: date) -> None:
    """For a returned payment only. A plan in default, or a lost dispute, needs a new notice."""
    account = case.account
    standings = Standings([account], today, cases=[case])
    if standings.debts.arrangement(account) or _ending(case, standings):
        return
    case.status, case.closed_date, case.outcome = Case.Status.OPEN, None, ""
    case.save()
    owed = standings.debts.still_owed(case)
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
