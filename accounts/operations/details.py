"""Changing who an account is for and where its mail goes. Issued bills keep their own copy."""

from collections.abc import Mapping
from decimal import Decimal

from django.db import models, transaction

from accounts.models import Account
from accounts.operations.records import lock_account, record
from common.db.validation import refusing_invalid_fields
from common.numbers import plain
from common.refusals import Refusal, require_reason

CUSTOMER_FIELDS = ("name", "mailing_address", "email", "phone")
PREMISES_FIELDS = ("address", "county", "weather_station", "route", "route_order")
ACCOUNT_FIELDS = ("customer_class", "cycle", "paperless", "unmetered_usage")


@transaction.atomic
def change_details(
    account: Account, changes: Mapping[str, object], *, actor: str, reason: str = ""
) -> None:
    account = lock_account(account)
    if unknown := changes.keys() - {*CUSTOMER_FIELDS, *PREMISES_FIELDS, *ACCOUNT_FIELDS}:
        raise Refusal(f"{', '.join(sorted(unknown))} cannot be changed here.")
    was_unmetered = account.unmetered_usage is not None
    to_customer = _apply(account.customer, CUSTOMER_FIELDS, changes)
    others = _apply(account.premises, PREMISES_FIELDS, changes)
    others += _apply(account, ACCOUNT_FIELDS, changes)
    _check(account, was_unmetered)
    if to_customer or others:
        record(account, " ".join(to_customer + others), actor=actor, reason=reason)
    for sibling in account.customer.accounts.exclude(pk=account.pk) if to_customer else ():
        record(sibling, " ".join(to_customer), actor=actor, reason=reason)


@transaction.atomic
def join_customers(account: Account, other: Account, *, actor: str, reason: str) -> None:
    """For two accounts of one owner that came into the system as two customers."""
    require_reason(reason)
    account = lock_account(account)
    if account.customer_id == other.customer_id:
        raise Refusal("The two accounts have the same customer already.")
    summary = f"Moved from customer {account.customer} to {other.customer}, of {other.number}."
    if account.paperless and not other.customer.email:
        raise Refusal(f"This account is paperless, and {other.customer} has no e-mail address.")
    account.customer = other.customer
    account.save(update_fields=["customer"])
    record(account, summary, actor=actor, reason=reason)


def _apply(
    target: models.Model, names: tuple[str, ...], changes: Mapping[str, object]
) -> list[str]:
    changed = {n: changes[n] for n in names if n in changes and changes[n] != getattr(target, n)}
    described = [
        f"Changed {name.replace('_', ' ')} from {_shown(getattr(target, name))} to {_shown(value)}."
        for name, value in changed.items()
    ]
    for name, value in changed.items():
        setattr(target, name, value)
    with refusing_invalid_fields():
        target.clean_fields(exclude=[f.name for f in target._meta.fields if f.name not in changed])
    target.save(update_fields=list(changed))
    return described


def _shown(value: object) -> str:
    match value:
        case None | "":
            return "none"
        case bool():
            return "yes" if value else "no"
        case Decimal():
            return plain(value)
    return str(value)


def _check(account: Account, was_unmetered: bool) -> None:
    customer = account.customer
    if not customer.email and (paperless := customer.accounts.filter(paperless=True).first()):
        raise Refusal(f"Account {paperless.number} is paperless, so it needs an e-mail address.")
    usage = account.unmetered_usage
    if (usage is not None) != was_unmetered or (usage is not None and usage <= 0):
        raise Refusal("Only an unmetered account has a fixed usage, and it must be above zero.")
    for each in (account.cycle, account.premises.route):
        if each and each.utility_id != account.utility_id:
            raise Refusal(f"{each} belongs to another utility.")
    for span in account.spans.filter(end_date__isnull=True):
        schedule = account.utility.book.nearest_schedule(span.schedule, span.start_date)
        if account.customer_class not in schedule.classes:
            raise Refusal(f"{schedule.title} is not open to {account.customer_class} customers.")
