"""Keeping the list of suppliers that customers may choose."""

from datetime import date, timedelta
from typing import NamedTuple

from django.db import transaction

from accounts.models import Account, ScheduleSpan
from accounts.operations.records import lock_accounts
from common.outcomes import Outcome, Stored, attempt_each
from common.refusals import Refusal, require_reason
from supply.models import ApprovedSupplier, Supplier
from supply.operations.elections.choices import return_if_delisted, undo
from supply.queries.elections import choice_on, election_terms, pending_elections
from supply.rules.contacts import Contact
from supply.rules.elections import Cause
from tariffs.models import Utility


class NewApproval(NamedTuple):
    utility: Utility
    name: str
    agreement_date: date
    start_date: date | None = None
    """The agreement's date, unless it is given."""
    contact: Contact = Contact()


@transaction.atomic
def approve_suppliers(entries: list[NewApproval], *, actor: str, today: date) -> list[Outcome]:
    """A supplier that is on record keeps its details, and gains those that it lacked."""
    return attempt_each(lambda entry: _approve(entry, actor, today), entries)


@transaction.atomic
def delist_supplier(
    approval: ApprovedSupplier, end_date: date, *, reason: str, actor: str, today: date
) -> int:
    """Its customers return to company supply that day. Gives how many accounts it had."""
    require_reason(reason)
    approval = _lock(approval)
    if approval.end_date:
        raise Refusal(f"{approval} is off the list from {approval.end_date} already.")
    if end_date < (earliest := max(today, approval.start_date)):
        raise Refusal(
            f"It can leave the list on {earliest} at the earliest. For days on which it had "
            "stopped delivering, record use without supply on each account."
        )
    approval.end_date = end_date
    approval.save(update_fields=["end_date"])
    approval.events.create(summary=f"Off the list from {end_date}.", actor=actor, reason=reason)
    accounts = _lock_customers(approval.supplier, today)
    for account in accounts:
        for election in pending_elections(account, today).filter(supplier=approval.supplier):
            undo(election, reason=f"{approval} is leaving the list.", actor=actor, today=today)
        return_if_delisted(account, actor=actor, today=today)
    return len(accounts)


@transaction.atomic
def keep_supplier(approval: ApprovedSupplier, *, reason: str, actor: str, today: date) -> None:
    """Undoes a removal that has not yet taken effect."""
    require_reason(reason)
    approval = _lock(approval)
    if approval.end_date is None or approval.end_date <= today:
        raise Refusal(f"{approval} is not waiting to leave. One that has left is approved afresh.")
    approval.end_date = None
    approval.save(update_fields=["end_date"])
    approval.events.create(summary="Kept on the list.", actor=actor, reason=reason)
    terms = election_terms(approval.supplier.utility, today)
    for account in _lock_customers(approval.supplier, today):
        for election in pending_elections(account, today).filter(cause=Cause.DELISTING):
            left = choice_on(account, election.start_date - timedelta(days=1), terms)
            if left.supplier.casefold() == approval.supplier.name.casefold():
                undo(election, reason=f"{approval} stays on the list.", actor=actor, today=today)


def _approve(entry: NewApproval, actor: str, today: date) -> Stored:
    utility, signed = entry.utility, entry.agreement_date
    start, name = entry.start_date or signed, " ".join(entry.name.split())
    if not utility.book.supply_elections:
        raise Refusal(f"The book of {utility} offers no supply elections.")
    if not name:
        raise Refusal("A supplier needs a name.")
    if signed > today:
        raise Refusal(f"The agreement's date, {signed}, is in the future.")
    if start < signed:
        raise Refusal(f"{name} cannot be listed before it signed the agreement, on {signed}.")
    known = utility.suppliers.select_for_update(no_key=True).filter(name__iexact=name).first()
    supplier = known or Supplier(utility=utility, name=name)
    if known and _is_on_record(known, signed, start, today):
        return Stored.ALREADY_THERE
    for field, value in entry.contact._asdict().items():
        setattr(supplier, field, getattr(supplier, field) or value)
    supplier.save()
    approval = supplier.approvals.create(agreement_date=signed, start_date=start)
    approval.events.create(summary=f"Listed from {start}.", actor=actor)
    return Stored.ADDED


def _is_on_record(supplier: Supplier, signed: date, start: date, today: date) -> bool:
    """Refuses if another approval is in the way."""
    if supplier.approvals.filter(agreement_date=signed, start_date=start).exists():
        return True
    if other := supplier.approvals.exclude(end_date__lte=min(start, today)).first():
        until = f" until {other.end_date}" if other.end_date else ""
        raise Refusal(
            f"{supplier} is listed already, from {other.start_date}{until}, under an agreement "
            f"of {other.agreement_date}."
        )
    return False


def _lock(approval: ApprovedSupplier) -> ApprovedSupplier:
    supplier = Supplier.objects.select_for_update(no_key=True).get(pk=approval.supplier_id)
    return supplier.approvals.get(pk=approval.pk)


def _lock_customers(supplier: Supplier, today: date) -> list[Account]:
    """Those that it serves, or is set to."""
    spans = ScheduleSpan.objects.filter(supplier__iexact=supplier.name).exclude(end_date__lte=today)
    served = supplier.utility.accounts.filter(end_date=None, pk__in=spans.values("account"))
    return lock_accounts(list(served))
