"""Reviewing security deposits, and giving them back."""

from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Q

from accounts.models import Account
from accounts.operations.chunks import act_on_each
from accounts.operations.records import lock_account, record
from billing.documents import deposits as letters
from billing.models import Deposit, PastDisconnection
from billing.operations.ledger import Ledger
from billing.operations.notices import send_notice
from billing.queries import deposits as queries
from billing.queries.arrangements import income_plans_on, is_on_income_plan
from billing.rules.chart import GL, Entry, Kind
from billing.rules.deposits import nearest_terms, next_review, reasons_to_keep
from common.money import NO_MONEY, format_money
from common.refusals import require_reason
from tariffs.models import Utility

SERVICE_ENDED = "Service ended, so it goes to the final bill."


@transaction.atomic
def return_deposits(account: Account, *, reason: str, actor: str, today: date) -> Decimal:
    """Credits what was paid, with its interest, and returns that sum. The rest is cancelled."""
    require_reason(reason)
    account = lock_account(account)
    deposits = list(queries.open_deposits(account))
    return sum((_return(each, reason, actor, today) for each in deposits), NO_MONEY)


@transaction.atomic
def return_deposit(deposit: Deposit, *, reason: str, actor: str, today: date) -> None:
    """This one alone, unless it has gone back already."""
    for each in queries.open_deposits(lock_account(deposit.account)).filter(pk=deposit.pk):
        _return(each, reason, actor, today)


def note_disconnection(account: Account, day: date) -> None:
    """For nonpayment. It counts against the account at its next review."""
    PastDisconnection.objects.get_or_create(account=account, date=day)


def review_deposits(utility: Utility, today: date, actor: str) -> int:
    """A daily step. Returns how many were given back."""
    members = income_plans_on(today).values("account")
    due = Deposit.objects.filter(
        Q(review_date__lte=today) | Q(account__end_date__lte=today) | Q(account__in=members),
        account__utility=utility,
        date__lte=today,
        end_date=None,
    )
    return act_on_each(due, lambda deposit: _review(deposit, actor, today))


def _review(deposit: Deposit, actor: str, today: date) -> bool:
    account = deposit.account
    if account.end_date and account.end_date <= today:
        reason = SERVICE_ENDED
    elif is_on_income_plan(account, today):
        reason = "No deposit is held from a customer on an income plan."
    elif _passes_review(deposit, account, actor, today):
        reason = "The account passed its review."
    else:
        return False
    _return(deposit, reason, actor, today)
    return True


def _passes_review(deposit: Deposit, account: Account, actor: str, today: date) -> bool:
    if not (deposit.paid_date and deposit.review_date and deposit.review_date <= today):
        return False
    terms = nearest_terms(account.utility.book.deposits, today)
    if reasons := reasons_to_keep(terms, queries.conduct_of(account, terms, today)):
        deposit.review_date = next_review(terms, deposit.paid_date, after=today)
        deposit.save(update_fields=["review_date"])
        summary = f"{deposit} reviewed, and kept until {deposit.review_date}."
        record(account, summary, actor=actor, reason=" ".join(reasons))
    return not reasons


def _return(deposit: Deposit, reason: str, actor: str, today: date) -> Decimal:
    account, today = deposit.account, max(today, deposit.date)
    ledger = Ledger([account.pk], today=today, actor=actor, reason=reason)
    asked = [item for item in ledger.items(account.pk) if item.id == deposit.posting_id]
    paid: Decimal = deposit.amount - sum(item.open_amount for item in asked)
    interest = queries.interest_earned(deposit, today)
    description = f"{deposit} {'returned' if paid else 'no longer asked for'}"
    if interest:
        description += f", with {format_money(interest)} interest"
    entries = [Entry(GL.DEPOSITS_HELD, -deposit.amount), Entry(GL.DEPOSIT_INTEREST, -interest)]
    credit = ledger.post(account.pk, Kind.DEPOSIT, description, entries, pays_first=asked)
    ledger.save()
    deposit.end_date, deposit.ending, deposit.review_date = today, reason, None
    deposit.interest, deposit.credit_id = interest, credit.id
    deposit.save(update_fields=["end_date", "ending", "review_date", "interest", "credit"])
    record(account, f"{description}.", actor=actor, reason=reason)
    if paid:
        send_notice(account, *letters.refund(deposit, paid), today=today, amount=paid + interest)
    ledger.announce()
    return paid + interest
