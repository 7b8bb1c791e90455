"""Security deposits: asking for one, and taking it in."""

from collections.abc import Collection, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction
from django.db.models import Q

from accounts.models import Account
from accounts.operations.records import lock_account, lock_keys, record
from billing.documents import deposits as letters
from billing.models import Deposit
from billing.operations.charges import post_charge, usual_due_date
from billing.operations.ledger import Ledger
from billing.operations.notices import send_notice
from billing.queries import deposits as queries
from billing.rules.chart import GL, Entry, Kind
from billing.rules.deposits import Ground, nearest_terms, next_review
from billing.rules.items import Item
from common.money import NO_MONEY, format_money, to_money
from common.outcomes import Outcome, Stored, attempt_each
from common.refusals import Refusal


class HeldDeposit(NamedTuple):
    account: Account
    date: date
    amount: Decimal


@transaction.atomic
def ask_for_deposit(
    account: Account,
    amount: Decimal | None = None,
    *,
    actor: str,
    today: date,
    after_disconnection: bool = False,
    monthly_estimate: Decimal | None = None,
    reason: str = "",
) -> Deposit:
    """The most that is allowed, unless an amount is given."""
    account = lock_account(account)
    ground = queries.ground_for_deposit(account, today, after_disconnection=after_disconnection)
    terms = queries.deposit_terms(account, today)
    amount = _within_the_cap(account, amount, monthly_estimate, today)
    deposit = _ask(account, amount, ground, terms.source, actor=actor, today=today, reason=reason)
    if deposit.posting.open_amount:
        send_notice(account, *letters.request(deposit, terms), today=today, amount=amount)
    follow_deposit_payments([account.pk], today=today)
    deposit.refresh_from_db()
    return deposit


@transaction.atomic
def ask_for_security(
    account: Account, amount: Decimal, ground: Ground, *, source: str, actor: str, today: date
) -> Deposit:
    """On a programme's own ground, and the caller writes the letter.

    It is capped, reviewed and earns interest only if the book has rules for deposits.
    """
    account = lock_account(account)
    _require_positive(amount)
    if account.utility.book.deposits:
        _within_the_cap(account, amount, None, today)
    deposit = _ask(account, amount, ground, source, actor=actor, today=today)
    follow_deposit_payments([account.pk], today=today)
    deposit.refresh_from_db()
    return deposit


def _ask(
    account: Account,
    amount: Decimal,
    ground: Ground,
    source: str,
    *,
    actor: str,
    today: date,
    reason: str = "",
) -> Deposit:
    # Unregulated, so that payments go to gas first and no notice demands it as arrears.
    posting = post_charge(
        account,
        Kind.DEPOSIT,
        f"Security deposit ({source})",
        [Entry(GL.DEPOSITS_HELD, amount)],
        today=today,
        actor=actor,
        reason=reason,
        due_date=usual_due_date(account, today),
        regulated=False,
    )
    deposit = account.deposits.create(amount=amount, date=today, ground=ground, posting=posting)
    record(account, f"Asked for a deposit of {format_money(amount)}.", actor=actor, reason=reason)
    return deposit


def follow_deposit_payments(account_ids: Collection[int], *, today: date) -> None:
    """Gives a receipt for each that is now paid, and reopens any whose payment came back."""
    is_paid = Q(posting__open_amount=0)
    changed = Deposit.objects.filter(
        (is_paid & Q(paid_date=None)) | (~is_paid & ~Q(paid_date=None)),
        account__among=account_ids,
        end_date=None,
    )
    for deposit in changed.select_related("posting", "account"):
        deposit.paid_date = deposit.review_date = None
        if not deposit.posting.open_amount:
            account = deposit.account
            deposit.paid_date = paid = max(part.date for part in queries.parts_paid(deposit))
            versions = account.utility.book.deposits
            terms = nearest_terms(versions, paid) if versions else None
            deposit.review_date = next_review(terms, paid, after=paid) if terms else None
            words = letters.receipt(deposit, terms)
            send_notice(account, *words, today=max(today, paid), amount=deposit.amount)
        deposit.save(update_fields=["paid_date", "review_date"])


@transaction.atomic
def bring_deposits_forward(deposits: Sequence[HeldDeposit], *, actor: str) -> list[Outcome]:
    """Those that an earlier system held. They change no balance, and the cap is not applied."""
    keys = {each.account.pk for each in deposits}
    lock_keys(keys)
    ledger = Ledger(keys, today=date.min, actor=actor)
    stored = Deposit.objects.filter(account__in=keys, ground=Ground.BROUGHT_FORWARD)
    known = {(each.account_id, each.date): each.amount for each in stored}
    added: list[tuple[Deposit, Item]] = []

    def bring(held: HeldDeposit) -> Stored:
        account, day, amount = held
        if known.get((account.pk, day)) == amount:
            return Stored.ALREADY_THERE
        if before := known.get((account.pk, day)):
            raise Refusal(
                f"Account {account.number} was loaded with a deposit of {format_money(before)} "
                f"paid on {day}, not {format_money(amount)}."
            )
        added.append(_brought_forward(ledger, held))
        known[account.pk, day] = amount
        return Stored.ADDED

    outcomes = attempt_each(bring, deposits)
    ledger.save()
    for deposit, item in added:
        deposit.posting_id = item.id
    Deposit.objects.bulk_create(deposit for deposit, _ in added)
    return outcomes


def _brought_forward(ledger: Ledger, held: HeldDeposit) -> tuple[Deposit, Item]:
    account, day, amount = held
    _require_positive(amount)
    since = max(day, account.start_date)
    terms = queries.deposit_terms(account, since)
    deposit = Deposit(
        account=account,
        amount=amount,
        date=day,
        ground=Ground.BROUGHT_FORWARD,
        paid_date=day,
        review_date=next_review(terms, day, after=since),
    )
    entries = [Entry(GL.DEPOSITS_HELD, amount), Entry(GL.OPENING_BALANCES, -amount)]
    description = f"{deposit} held since {day}"
    return deposit, ledger.post(account.pk, Kind.DEPOSIT, description, entries, day=since)


def _require_positive(amount: Decimal) -> None:
    if to_money(amount, "The deposit") <= 0:
        raise Refusal(f"A deposit must be more than zero, not {amount}.")


def _within_the_cap(
    account: Account, amount: Decimal | None, monthly_estimate: Decimal | None, today: date
) -> Decimal:
    cap = queries.largest_deposit(account, today, monthly_estimate)
    already = sum((each.amount for each in queries.open_deposits(account)), NO_MONEY)
    if amount is not None:
        _require_positive(amount)
    if already >= cap or (amount and already + amount > cap):
        terms = queries.deposit_terms(account, today)
        held = f", and {format_money(already)} has been asked for already" if already else ""
        raise Refusal(f"{terms.source} limits this account's deposit to {format_money(cap)}{held}.")
    return amount or cap - already
