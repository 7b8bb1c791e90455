"""A supplier's drop form for a payment default, and the security on which the return depends."""

from collections.abc import Collection
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Exists, OuterRef, Q

from accounts.models import Account
from accounts.operations.passing_over import act_in_turn
from accounts.operations.records import lock_account, record
from billing.operations.deposit_returns import return_deposit
from billing.operations.deposits import ask_for_security, follow_deposit_payments
from billing.operations.notices import send_notice
from billing.queries.balances import billed_until
from billing.rules.deposits import Ground
from common.refusals import Refusal, refuse_if_any, require_reason
from supply.documents import elections as letters
from supply.models import Supplier, SupplierDrop, SupplyElection
from supply.operations.elections.choices import return_to_company
from supply.operations.elections.lapses import end_lapse_on_new_supply
from supply.queries.elections import choice_on, election_terms, has_supply_options
from supply.rules.elections import Cause, Option
from tariffs.models import Utility


@transaction.atomic
def receive_drop_form(
    account: Account,
    supplier: Supplier,
    *,
    received_on: date,
    reference: str,
    security: Decimal,
    reason: str = "",
    actor: str,
    today: date,
) -> SupplierDrop:
    """Sends the payment default notice. To ask for no security, give zero and a reason."""
    account = lock_account(account)
    refuse_if_any(_faults(account, supplier, received_on, reference, today))
    drop = account.supplier_drops.create(
        supplier=supplier, received_on=received_on, reference=reference.strip()
    )
    record(account, f"{drop} came from {supplier} on {received_on}.", actor=actor, reason=reason)
    _demand(drop, security, reason=reason, actor=actor, today=today)
    return drop


@transaction.atomic
def change_security(
    drop: SupplierDrop, security: Decimal, *, reason: str, actor: str, today: date
) -> None:
    """What was paid toward the old sum counts toward the new, and the notice goes out again."""
    require_reason(reason)
    drop = _lock_open(drop)
    if drop.security:
        return_deposit(drop.security, reason=reason, actor=actor, today=today)
    _demand(drop, security, reason=reason, actor=actor, today=today)


@transaction.atomic
def withdraw_drop_form(drop: SupplierDrop, *, reason: str, actor: str, today: date) -> None:
    require_reason(reason)
    drop = _lock_open(drop)
    drop.closed_on, drop.outcome = today, reason
    drop.save(update_fields=["closed_on", "outcome"])
    record(drop.account, f"{drop} is closed, with no return.", actor=actor, reason=reason)
    if drop.security:
        return_deposit(drop.security, reason=reason, actor=actor, today=today)
    send_notice(drop.account, *letters.drop_closed(drop), today=today)


def follow_security(account_ids: Collection[int], *, actor: str, today: date) -> None:
    """Returns to company supply each of these accounts whose security is now paid."""
    paid = SupplierDrop.objects.filter(
        account__among=account_ids,
        account__end_date=None,
        closed_on=None,
        security__end_date=None,
        security__posting__open_amount=0,
    )
    for drop in map(_lock_open, paid.exclude(_has_moved_on(today))):
        # Billing's own receiver dates the payment, and may not have run yet.
        follow_deposit_payments([drop.account_id], today=today)
        assert drop.security
        assert drop.security.paid_date
        _return(drop, drop.security.paid_date, actor=actor, today=today)


def close_overtaken_drops(utility: Utility, today: date, actor: str) -> int:
    """A daily step, for a customer who has gone, or has left that supplier in some other way."""
    overtaken = SupplierDrop.objects.filter(
        Q(_has_moved_on(today)) | Q(account__end_date__lte=today),
        account__utility=utility,
        closed_on=None,
        received_on__lte=today,
    )

    def close(drop: SupplierDrop) -> bool:
        reason = f"The account no longer takes gas from {drop.supplier}."
        withdraw_drop_form(drop, reason=reason, actor=actor, today=today)
        return True

    return act_in_turn(overtaken, close)


def _has_moved_on(today: date) -> Exists:
    changes = SupplyElection.objects.filter(
        account=OuterRef("account"),
        withdrawn_on=None,
        start_date__gt=OuterRef("received_on"),
        start_date__lte=today,
    )
    return Exists(changes)


def _faults(
    account: Account, supplier: Supplier, received_on: date, reference: str, today: date
) -> list[str]:
    if not has_supply_options(account, today):
        return [f"Account {account.number} is not in service on a rate with supply options."]
    faults = []
    if not account.start_date <= received_on <= today:
        faults.append(f"The form's date must be from {account.start_date} to today.")
    if not reference.strip():
        faults.append("Give the form's reference.")
    if earlier := account.supplier_drops.filter(closed_on=None).first():
        faults.append(f"{earlier} is still open.")
    terms = election_terms(account.utility, today)
    for choice in {choice_on(account, day, terms) for day in (min(received_on, today), today)}:
        is_its_own = choice.supplier.casefold() in ("", supplier.name.casefold())
        if choice.option is not Option.SUPPLIER or not is_its_own:
            faults.append(f"Only the account's own supplier may drop it. It has: {choice}.")
    if supplier.utility_id != account.utility_id:
        faults.append(f"{supplier} supplies another utility's customers.")
    return faults


def _demand(drop: SupplierDrop, amount: Decimal, *, reason: str, actor: str, today: date) -> None:
    account, terms = drop.account, election_terms(drop.account.utility, today)
    drop.security = None
    if amount:
        drop.security = ask_for_security(
            account, amount, Ground.SUPPLIER_DEFAULT, source=terms.source, actor=actor, today=today
        )
    elif reason.strip():
        record(account, f"{drop}: no security is asked for.", actor=actor, reason=reason)
    else:
        raise Refusal("The return depends on security. Give its amount, or why none is needed.")
    drop.save(update_fields=["security"])
    send_notice(account, *letters.payment_default(drop, terms), today=today, amount=amount or None)
    if drop.security is None or drop.security.paid_date:
        _return(drop, today, actor=actor, today=today)


def _return(drop: SupplierDrop, day: date, *, actor: str, today: date) -> None:
    """Never into days that have been billed."""
    account = drop.account
    start = max(day, drop.received_on, billed_until(account))
    today = max(today, day)
    drop.election = return_to_company(
        account,
        Cause.DEFAULT,
        received_on=drop.received_on,
        start_date=start,
        actor=actor,
        today=today,
    )
    drop.closed_on, drop.outcome = today, f"Returned to company supply on {start}."
    drop.save(update_fields=["election", "closed_on", "outcome"])
    end_lapse_on_new_supply(account, start, actor=actor, today=today)


def _lock_open(drop: SupplierDrop) -> SupplierDrop:
    drop = lock_account(drop.account).supplier_drops.get(pk=drop.pk)
    if drop.closed_on:
        raise Refusal(f"{drop} was closed on {drop.closed_on}.")
    return drop
