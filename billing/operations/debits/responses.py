"""Taking in the bank's file of returns and changes."""

import re
from collections import Counter
from datetime import datetime
from enum import StrEnum

from django.db import transaction
from django.db.models import Q
from django.views.decorators.debug import sensitive_variables

from accounts.models import Alert
from accounts.operations.alerts import close_alerts, raise_alert
from accounts.operations.records import lock_account
from billing.models import BankAccount, BankResponse, Debit, Originator
from billing.operations.debits.bank_accounts import correct_bank_account
from billing.operations.debits.returning import return_debit
from billing.rules.debits.banks import last_four
from billing.rules.debits.codes import correction_in, is_between_banks
from billing.rules.debits.reading import Entry, read_file
from common.changes import describe_file, log_change
from common.money import format_money
from common.refusals import Refusal
from tariffs.models import Utility

LARGEST_FILE = 50_000_000
_LONGEST_NAME = 255


class Result(StrEnum):
    RETURNED = "Returns applied"
    CHANGED = "Changes applied"
    KEPT = "Kept for staff"
    KNOWN = "Read before"
    ORDINARY = "Neither returns nor changes"


def summary_of(results: Counter[Result]) -> str:
    counts = [f"{each}: {results[each]}." for each in Result if results[each]]
    return " ".join(counts) or "The file has no entries."


@sensitive_variables()
def take_responses(
    content: bytes, *, name: str, actor: str, now: datetime, reason: str = ""
) -> Counter[Result]:
    """Nothing is taken from a damaged file. Each entry of a sound one stands or waits alone."""
    if len(content) > LARGEST_FILE:
        raise Refusal(f"A file of returns may have at most {LARGEST_FILE:,} bytes.")
    results = Counter(
        _take(entry, name[:_LONGEST_NAME], actor, now) if entry.code else Result.ORDINARY
        for entry in read_file(content)
    )
    if results.keys() - {Result.KNOWN, Result.ORDINARY}:
        details = f"{summary_of(results)}\n{describe_file(name, content)}"
        log_change("Load a file of returns", details, actor=actor, reason=reason)
    return results


@transaction.atomic
def _take(entry: Entry, file_name: str, actor: str, now: datetime) -> Result:
    debit = _debit_answered_by(entry)
    account = lock_account(debit.account) if debit else None
    utility = account.utility if account else _utility_named_by(entry)
    response, is_new = BankResponse.objects.get_or_create(
        key=f"{entry.code}:{entry.original_trace}:{entry.trace}:{entry.amount}:{entry.reference}",
        defaults={
            "date": utility.calendar.day_of(now),
            "file_name": file_name,
            "actor": actor,
            "code": entry.code,
            "original_trace": entry.original_trace,
            "amount": entry.amount,
            "name": entry.name,
            "reference": entry.reference,
            "last_four": last_four(entry.account_number),
        },
    )
    if response.is_applied:
        return Result.KNOWN
    alert_key, response.debit = f"bank-response:{response.pk}", debit
    try:
        response.outcome, response.is_applied = _apply(entry, debit, actor, now), True
    except Refusal as refusal:
        response.outcome = str(refusal)
    response.save(update_fields=BankResponse.changeable)
    if response.is_applied:
        close_alerts(Alert.objects.filter(key=alert_key), resolution=response.outcome, now=now)
        return Result.CHANGED if entry.is_change else Result.RETURNED
    text = f"{response}, {format_money(entry.amount)}, {entry.name}: {response.outcome}"
    topic = "A bank return or change was not applied"
    raise_alert(utility, topic, text, key=alert_key, now=now, account=account, about=response)
    return Result.KEPT if is_new else Result.KNOWN


def _apply(entry: Entry, debit: Debit | None, actor: str, now: datetime) -> str:
    if debit is None:
        raise Refusal("It matches no debit that we sent.")
    if entry.is_change:
        bank = BankAccount.objects.get(authorizations=debit.authorization_id)
        correct_bank_account(bank, correction_in(entry.code, entry.corrected), actor=actor)
        return f"The bank account is now {bank} at {bank.routing_number}."
    if is_between_banks(entry.code):
        raise Refusal("It disputes an earlier return. Ask the bank how that was settled.")
    if not entry.is_debit or entry.amount != debit.amount:
        raise Refusal(f"It does not return the whole of {debit}.")
    today = debit.account.utility.calendar.day_of(now)
    return return_debit(debit, entry.code, actor=actor, today=today)


def _debit_answered_by(entry: Entry) -> Debit | None:
    """A trace alone proves little: banks renumber them, and other systems use the same ones."""
    ours = re.fullmatch(f"{Debit.REFERENCE_PREFIX}([0-9]+)", entry.reference)
    named = Q(pk=ours[1]) if ours else Q(entry__trace=entry.original_trace)
    sent = Debit.objects.filter(named, entry__last_four=last_four(entry.account_number))
    return sent.order_by("entry__serial").last()


def _utility_named_by(entry: Entry) -> Utility:
    """Or any other, since an alert must belong to one."""
    originators = Originator.objects.order_by("pk")
    found = originators.filter(company_id__iexact=entry.company_id).first() or originators.first()
    return found.utility if found else Utility.objects.earliest("pk")
