from dataclasses import dataclass, field
from datetime import date

from django.db import transaction
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_variables

from accounts.models import Account
from accounts.operations.records import lock_account, record
from billing.models import BankAccount, Debit
from billing.operations.debits.autopay import stop_autopay
from billing.operations.debits.cancelling import cancel_debit
from billing.queries.debits.standing import autopays
from billing.rules.debits import banks
from billing.rules.debits.codes import Correction
from common.encryption import decrypt, encrypt
from common.refusals import Refusal, refuse_if_any, require_reason


@dataclass(frozen=True, kw_only=True)
class BankDetails:
    holder: str
    kind: banks.BankKind
    routing_number: str
    account_number: str = field(repr=False)


def routing_number_fault(typed: str) -> str:
    if banks.is_routing_number(banks.without_spacing(typed)):
        return ""
    return _("That is not a routing number. Please check its nine digits.")


def account_number_fault(typed: str) -> str:
    if banks.is_account_number(banks.without_spacing(typed)):
        return ""
    return _("A bank account number has 4 to 17 digits.")


@sensitive_variables()
@transaction.atomic
def add_bank_account(account: Account, details: BankDetails, *, actor: str) -> BankAccount:
    """One that the account has had before is used again, so a block cannot be shed."""
    holder = " ".join(details.holder.split())
    faults = [
        "" if holder else _("Give the name on the bank account."),
        routing_number_fault(details.routing_number),
        account_number_fault(details.account_number),
    ]
    refuse_if_any([fault for fault in faults if fault])
    account = lock_account(account)
    routing = banks.without_spacing(details.routing_number)
    number = banks.without_spacing(details.account_number)
    known = _with_numbers(account, routing, number)
    if any(each.blocked_by for each in known):
        raise Refusal(
            _("Your bank has refused our debits to that account. Please use another, or call us.")
        )
    # A credit union may give one number to a member's checking and savings.
    bank = next((each for each in known if each.kind == details.kind), None) or BankAccount(
        account=account, kind=details.kind, routing_number=routing
    )
    is_new = bank.pk is None or bank.removed_date is not None
    bank.holder, bank.removed_date = holder, None
    _set_number(bank, number)
    bank.save()
    if is_new:
        record(account, f"Saved a bank account: {bank}.", actor=actor)
    return bank


@transaction.atomic
def remove_bank_account(bank: BankAccount, *, actor: str, today: date) -> None:
    """Autopay from it stops, and what is scheduled is cancelled. A payment made today stands."""
    account = lock_account(bank.account)
    if not BankAccount.objects.filter(pk=bank.pk, removed_date=None).update(removed_date=today):
        return
    reason = "The bank account was removed."
    if autopays().filter(bank_account=bank).exists():
        stop_autopay(account, reason=reason, actor=actor, today=today)
    for debit in account.debits.filter(authorization__bank_account=bank, status__in=Debit.UNPAID):
        cancel_debit(debit, reason=reason, actor=actor, today=today)
    record(account, f"Removed a bank account: {bank}.", actor=actor)


@transaction.atomic
def unblock_bank_account(bank: BankAccount, *, reason: str, actor: str) -> None:
    """For when the customer has put things right with their bank. It authorizes nothing."""
    require_reason(reason)
    account = lock_account(bank.account)
    if BankAccount.objects.filter(pk=bank.pk).exclude(blocked_by="").update(blocked_by=""):
        record(account, f"Unblocked a bank account: {bank}.", actor=actor, reason=reason)


@sensitive_variables()
def correct_bank_account(bank: BankAccount, correction: Correction, *, actor: str) -> None:
    """On the word of the customer's bank. The caller holds the lock."""
    before = f"{bank} at {bank.routing_number}"
    bank.routing_number = correction.routing_number or bank.routing_number
    if correction.account_number:
        _set_number(bank, correction.account_number)
    if correction.is_savings is not None:
        bank.kind = banks.BankKind(bank.kind).changed_to(savings=correction.is_savings)
    bank.save()
    summary = f"The bank corrected {before} to {bank} at {bank.routing_number}."
    record(bank.account, summary, actor=actor)


def _with_numbers(account: Account, routing: str, number: str) -> list[BankAccount]:
    alike = account.bank_accounts.filter(routing_number=routing, last_four=banks.last_four(number))
    return [e for e in alike if banks.without_spacing(decrypt(e.encrypted_number)) == number]


def _set_number(bank: BankAccount, number: str) -> None:
    bank.encrypted_number, bank.last_four = encrypt(number), banks.last_four(number)
