"""Charges and credits that are not for gas."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal

from django.db import transaction

from accounts.models import Account
from accounts.operations.records import lock_account, lock_keys
from billing.models import Posting
from billing.operations.ledger import Ledger
from billing.operations.limits import Stake, limited
from billing.queries.balances import has_had_last_bill
from billing.rules.chart import GL, Entry, Kind, entries_by_line
from billing.rules.limits import Limited
from common.money import NO_MONEY, format_money, format_rate, to_money
from common.numbers import grouped
from common.outcomes import Outcome, Stored, attempt_each
from common.refusals import Refusal, require_reason
from tariffs.book import version_on
from tariffs.operations.books import mark_versions_used
from tariffs.rating import Line
from tariffs.rating.plans import required_version

REVERSIBLE_KINDS = (Kind.FEE, Kind.ADJUSTMENT, Kind.REFUND)


def usual_due_date(account: Account, day: date) -> date:
    book = account.utility.book
    terms = required_version(book, "payment_terms", book.payment_terms, day)
    return day + timedelta(days=terms.due_days)


@transaction.atomic
def post_charge(
    account: Account,
    kind: Kind,
    description: str,
    entries: Sequence[Entry],
    *,
    today: date,
    actor: str,
    reason: str = "",
    code: str = "",
    due_date: date | None = None,
    regulated: bool = True,
) -> Posting:
    """It falls due with the next bill, or by itself if no bill is to come."""
    account = lock_account(account)
    if due_date is None and sum(e.amount for e in entries) > 0 and has_had_last_bill(account):
        due_date = usual_due_date(account, today)
    ledger = Ledger([account.pk], today=today, actor=actor, reason=reason)
    item = ledger.post(
        account.pk, kind, description, entries, code=code, due_date=due_date, regulated=regulated
    )
    ledger.save()
    ledger.announce()
    return Posting.objects.get(pk=item.id)


def has_fee(account: Account, code: str, day: date) -> bool:
    return version_on(account.utility.book.fees.get(code, ()), day) is not None


@transaction.atomic
def charge_fee(
    account: Account,
    code: str,
    *,
    today: date,
    actor: str,
    cost: Decimal | None = None,
    reason: str = "",
    kind: Kind = Kind.FEE,
    due_date: date | None = None,
    regulated: bool = True,
) -> Posting:
    """One of the book's fees, with its tax."""
    if cost is not None and to_money(cost, "The cost") <= 0:
        raise Refusal(f"The cost must be more than zero, not {cost}.")
    rating = account.utility.tariff.rate_fee(code, today, cost=cost)
    fee, *taxes = rating.lines
    description = f"{fee.description} ({fee.source})"
    if taxes:
        description += f": {_with_taxes(fee.amount, taxes)}"
    mark_versions_used((account.utility_id, version) for version in rating.versions)
    entries = entries_by_line(rating.lines)
    return post_charge(
        account,
        kind,
        description,
        entries,
        today=today,
        actor=actor,
        reason=reason,
        code=code,
        due_date=due_date,
        regulated=regulated,
    )


def describe_line(line: Line, taxes: Sequence[Line] = ()) -> str:
    """In the words of a posting, which has no columns for a quantity, a rate and a sheet."""
    words = f"{line.description} ({line.source})"
    if line.unit:
        words += f": {grouped(line.quantity)} {line.unit} × {format_rate(line.rate)}"
    if taxes:
        words += f"{' =' if line.unit else ':'} {_with_taxes(line.amount, taxes)}"
    return f"{words}. {line.note}" if line.note else words


def post_line(
    account: Account,
    kind: Kind,
    line: Line,
    *,
    gl: GL,
    taxes: Sequence[Line] = (),
    today: date,
    actor: str,
    reason: str = "",
) -> Posting:
    """A charge or credit that was priced outside the bill run, for the next bill to show."""
    entries = [Entry(gl, line.amount), *entries_by_line(taxes)]
    words = describe_line(line, taxes)
    return post_charge(
        account, kind, words, entries, today=today, actor=actor, reason=reason, code=line.code
    )


def _with_taxes(amount: Decimal, taxes: Sequence[Line]) -> str:
    added = (f"{format_money(tax.amount)} {tax.description} ({tax.source})" for tax in taxes)
    return f"{format_money(amount)} plus {' and '.join(added)}"


def _adjusted(account: Account, posting: Posting) -> Stake:
    way = "Credit" if posting.amount < 0 else "Charge"
    summary = f"{way} of {format_money(abs(posting.amount))}: {posting.description}"
    return Stake(account, posting.amount, summary)


@limited(Limited.ADJUSTMENT, _adjusted)
def adjust(
    account: Account, amount: Decimal, *, description: str, reason: str, actor: str, today: date
) -> Posting:
    """A positive amount is a charge; a negative one, a credit."""
    require_reason(reason)
    if not to_money(amount, "The amount"):
        raise Refusal("An adjustment cannot be zero.")
    if not description.strip():
        raise Refusal("An adjustment needs words for the bill.")
    entries = [Entry(GL.ADJUSTMENTS, amount)]
    return post_charge(
        account, Kind.ADJUSTMENT, description, entries, today=today, actor=actor, reason=reason
    )


def reversal_stake(posting: Posting, _: None) -> Stake:
    return Stake(posting.account, posting.amount, f"Reverse {posting}")


@limited(Limited.ADJUSTMENT, reversal_stake)
def reverse_charge(posting: Posting, *, reason: str, actor: str, today: date) -> None:
    require_reason(reason)
    if posting.kind not in REVERSIBLE_KINDS or posting.reverses_id:
        raise Refusal(f"{posting.description} cannot be reversed by itself.")
    reverse_posting(posting, reason=reason, actor=actor, today=today)


@transaction.atomic
def reverse_posting(posting: Posting, *, reason: str, actor: str, today: date) -> None:
    """Of any kind: for the operation that posted it, and keeps its own record in step."""
    account = lock_account(posting.account)
    ledger = Ledger([account.pk], today=today, actor=actor, reason=reason)
    if not ledger.reverse_all(Posting.objects.filter(pk=posting.pk)):
        raise Refusal(f"{posting.description} has been reversed already.")
    ledger.save()
    ledger.announce()


@transaction.atomic
def bring_balances_forward(
    balances: Sequence[tuple[Account, Decimal]], *, actor: str
) -> list[Outcome]:
    """What each account owed in an earlier system, due on the day that it starts here."""
    keys = {account.pk for account, _ in balances}
    lock_keys(keys)
    ledger = Ledger(keys, today=date.min, actor=actor)
    stored = Posting.objects.filter(account__in=keys, kind=Kind.OPENING)
    known = dict(stored.values_list("account", "amount"))

    def bring(balance: tuple[Account, Decimal]) -> Stored:
        account, amount = balance
        if known.get(account.pk, NO_MONEY) == amount:
            return Stored.ALREADY_THERE
        if account.pk in known:
            raise Refusal(
                f"Account {account.number} was loaded with an opening balance of "
                f"{format_money(known[account.pk])}, not {format_money(amount)}. Adjust it instead."
            )
        known[account.pk], day = amount, account.start_date
        entries = [Entry(GL.OPENING_BALANCES, amount)]
        ledger.post(account.pk, Kind.OPENING, "Opening balance", entries, day=day, due_date=day)
        return Stored.ADDED

    outcomes = attempt_each(bring, balances)
    ledger.save()
    return outcomes
