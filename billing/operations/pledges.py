"""Money that an agency has promised to pay on a customer's behalf."""

import datetime
from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction

from accounts.models import Account
from accounts.operations.records import lock_account, lock_keys, record
from billing.documents import arrangements as words
from billing.models import Payment, Pledge
from billing.operations.late_charges import reconsider_late_charges_since
from billing.operations.notices import send_notice
from billing.operations.payments import NewPayment, take_payment
from billing.operations.standing import announce, close_pledge, close_pledges_now_paid
from billing.queries.arrangements import unmatched_payments
from billing.signals import standing_changed
from common.money import format_money, to_money
from common.outcomes import Outcome, Stored, attempt_each, only
from common.refusals import Refusal, refuse_future, require_reason
from tariffs.book import version_on

_LONGEST = {"agency": 200, "reference": 64}


class NewPledge(NamedTuple):
    account: Account
    date: date
    amount: Decimal
    reference: str
    agency: str
    programme: str = Pledge.Programme.OTHER
    last_date: datetime.date | None = None


def record_pledge(pledge: NewPledge, *, actor: str) -> Stored:
    return only(record_pledges([pledge], actor=actor))


@transaction.atomic
def record_pledges(pledges: Sequence[NewPledge], *, actor: str) -> list[Outcome]:
    keys = {pledge.account.pk for pledge in pledges}
    lock_keys(keys)
    known = {(e.account_id, e.reference): e for e in Pledge.objects.filter(account__in=keys)}
    added: list[Pledge] = []

    def add(new: NewPledge) -> Stored:
        _check(new)
        if before := known.get((new.account.pk, new.reference)):
            if (before.date, before.amount) == (new.date, new.amount):
                return Stored.ALREADY_THERE
            raise Refusal(
                f"Account {new.account.number} already has pledge {new.reference}, of "
                f"{format_money(before.amount)} on {before.date}."
            )
        pledge = Pledge.objects.create(**new._asdict() | {"last_date": _last_date(new)})
        record(new.account, f"{pledge} promises {format_money(new.amount)}.", actor=actor)
        known[new.account.pk, new.reference] = pledge
        added.append(pledge)
        return Stored.ADDED

    outcomes = attempt_each(add, pledges)
    if added:
        accounts, latest = {e.account_id for e in added}, max(e.date for e in added)
        close_pledges_now_paid(accounts, actor=actor)
        for day in sorted({each.date for each in added}):
            dated = {each.account_id for each in added if each.date == day}
            reconsider_late_charges_since(dated, day, today=latest, actor=actor)
        standing_changed.send(Pledge, account_ids=accounts, today=latest, actor=actor)
    return outcomes


@transaction.atomic
def pay_pledge(
    pledge: Pledge, *, amount: Decimal, reference: str, day: date, actor: str, today: date
) -> Payment:
    """The agency may pay another sum than it promised, or pay after the pledge has lapsed."""
    refuse_future(today, day)
    account = lock_account(pledge.account)
    pledge.refresh_from_db()
    _refuse_if_paid(pledge)
    # Before the payment is announced, or for a moment its sum would count twice.
    pledge.status, pledge.closed_date = Pledge.Status.PAID, day
    pledge.save()
    new = NewPayment(account, day, amount, reference, programme=pledge.programme)
    if take_payment(new, actor=actor) is Stored.ALREADY_THERE:
        raise Refusal(f"Payment {reference} is on record already. Match it to the pledge instead.")
    payment = account.payments.get(reference=reference)
    close_pledge(pledge, payment, actor=actor)
    announce(account, actor=actor, today=day)
    return payment


@transaction.atomic
def match_payment(pledge: Pledge, payment: Payment, *, actor: str, today: date) -> None:
    """For the agency's money that came in as an ordinary payment."""
    account = lock_account(pledge.account)
    pledge.refresh_from_db()
    _refuse_if_paid(pledge)
    if not unmatched_payments().filter(pk=payment.pk, account=account).exists():
        raise Refusal(f"{payment} is another account's, was reversed, or paid another pledge.")
    close_pledge(pledge, payment, actor=actor)
    announce(account, actor=actor, today=today)


@transaction.atomic
def lapse_pledge(pledge: Pledge, *, reason: str, actor: str, today: date) -> None:
    require_reason(reason)
    account = lock_account(pledge.account)
    pledge.refresh_from_db()
    if pledge.status != Pledge.Status.PROMISED:
        raise Refusal(f"{pledge} is {pledge.status} already.")
    pledge.status, pledge.closed_date = Pledge.Status.LAPSED, today
    pledge.save()
    record(account, f"{pledge} lapsed.", actor=actor, reason=reason)
    send_notice(account, *words.pledge_lapsed(pledge), today=today, amount=pledge.amount)
    announce(account, actor=actor, today=today)


def _refuse_if_paid(pledge: Pledge) -> None:
    if pledge.status == Pledge.Status.PAID:
        raise Refusal(f"{pledge} was paid on {pledge.closed_date}.")


def _check(new: NewPledge) -> None:
    if to_money(new.amount, "amount") <= 0:
        raise Refusal(f"A pledge must be more than zero, not {new.amount}.")
    for name, longest in _LONGEST.items():
        if not 0 < len(getattr(new, name).strip()) <= longest:
            raise Refusal(f"A pledge needs its {name}, in at most {longest} characters.")
    if new.last_date and new.last_date < new.date:
        raise Refusal(f"A pledge made on {new.date} cannot end on {new.last_date}.")


def _last_date(new: NewPledge) -> date:
    if new.last_date:
        return new.last_date
    if (terms := version_on(new.account.utility.book.pledges, new.date)) is None:
        raise Refusal("The book does not say how long a pledge stands, so give its last day.")
    return new.date + timedelta(days=terms.days)
