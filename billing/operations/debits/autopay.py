"""Starting and stopping autopay, and releasing what it has held."""

from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _

from accounts.models import Account
from accounts.operations.records import lock_account, record
from billing.documents import debits as words
from billing.models import Authorization, BankAccount, Debit
from billing.operations.debits.authorizing import Consent, authorize, reasons_not_to_debit
from billing.operations.debits.cancelling import revoke, withdraw
from billing.operations.debits.counting import count_as_paid
from billing.operations.debits.planning import plan_debits
from billing.operations.debits.telling import News, tell
from billing.queries.balances import has_had_last_bill, live_bills
from billing.queries.debits.autopay import left_to_collect
from billing.queries.debits.standing import autopay_of
from common.money import NO_MONEY, format_money, to_money
from common.refusals import Refusal, refuse_if_any, require_reason


def reasons_against_autopay(account: Account) -> list[str]:
    if has_had_last_bill(account):
        return [_("This account gets no more bills, so there is nothing for autopay to pay.")]
    return []


@transaction.atomic
def start_autopay(
    bank: BankAccount, consent: Consent, *, cap: Decimal | None = None
) -> Authorization:
    """It begins with any bill that is not yet late, and replaces any earlier autopay."""
    account, actor = lock_account(bank.account), consent.actor
    today = account.utility.calendar.day_of(consent.now)
    reasons = reasons_not_to_debit(account, bank, consent) + reasons_against_autopay(account)
    if cap is not None and to_money(cap, "The limit") <= 0:
        reasons.append(_("A limit must be more than zero."))
    refuse_if_any(reasons)
    since = today
    if before := autopay_of(account):
        if (before.bank_account_id, before.cap) == (bank.pk, cap):
            return before
        dropped = end_autopay(before, reason="It was changed.", actor=actor, today=today)
        since = min([today, *(each.bill.due_date for each in dropped if each.bill)])
    particulars = {_("Limit for one bill"): format_money(cap) if cap else _("None")}
    terms = words.terms_of_autopay(account.utility)
    autopay = authorize(account, bank, consent, terms, particulars, is_autopay=True, cap=cap)
    late = live_bills(account).filter(due_date__lt=since)
    autopay.last_bill = late.aggregate(last=Max("pk", default=0))["last"]
    autopay.save(update_fields=["last_bill"])
    record(account, f"Autopay was started: {bank}.", actor=actor)
    is_under_way = plan_debits(account.utility, [account.pk], actor=actor, today=today)
    left = NO_MONEY if is_under_way else left_to_collect([account.pk], today)[account.pk]
    tell([News(autopay, words.autopay_started(autopay, left_to_pay=left))], today=today)
    return autopay


@transaction.atomic
def stop_autopay(account: Account, *, reason: str, actor: str, today: date) -> None:
    require_reason(reason)
    if autopay := autopay_of(lock_account(account)):
        end_autopay(autopay, reason=reason, actor=actor, today=today)
        tell([News(autopay, words.autopay_stopped(autopay))], today=today)


def end_autopay(autopay: Authorization, *, reason: str, actor: str, today: date) -> list[Debit]:
    """Returns the debits that were cancelled with it. The caller holds the lock."""
    revoke(autopay, reason=reason, today=today)
    unfiled = list(autopay.debits.filter(status__in=Debit.UNFILED))
    for debit in unfiled:
        withdraw(debit, reason=reason, actor=actor, today=today)
    record(autopay.account, "Autopay was stopped.", actor=actor, reason=reason)
    return unfiled


@transaction.atomic
def release_debit(debit: Debit, *, reason: str, actor: str, today: date) -> None:
    """It keeps its date, so a late charge that came during the review is withdrawn."""
    require_reason(reason)
    account = lock_account(debit.account)
    debit.refresh_from_db()
    if debit.status != Debit.Status.HELD:
        raise Refusal(f"{debit} is no longer held for review.")
    over_cap = left_to_collect([account.pk], today)[account.pk] - debit.amount
    debit.status, debit.released_by = Debit.Status.SCHEDULED, actor
    debit.save(update_fields=["status", "released_by"])
    record(account, f"{debit} was released after review.", actor=actor, reason=reason)
    if debit.date <= today:
        count_as_paid([debit], actor=actor, today=today)
    if debit.is_unfiled:
        coming = words.autopay_coming(debit, over_cap=over_cap)
        tell([News(debit.authorization, coming, debit.pk)], today=today)
