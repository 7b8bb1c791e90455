"""What every operation on a work agreement starts and ends with."""

from collections.abc import Collection
from datetime import date

from accounts.models import Account
from accounts.operations.parties import open_party_account
from accounts.operations.records import record
from common.refusals import Refusal
from orders.models import WorkAgreement, WorkEvent
from orders.operations.records import lock_order, lock_premises
from orders.rules.service_lines import Stage


def lock_agreement(agreement: WorkAgreement, stages: Collection[Stage] = Stage) -> WorkAgreement:
    """After its premises and its order, which is how a crew's report comes to it."""
    lock_premises(agreement.premises, agreement.gas_account_id)
    if agreement.order:
        lock_order(agreement.order)
    agreement = WorkAgreement.objects.select_for_update(no_key=True).get(pk=agreement.pk)
    if Stage(agreement.stage) not in stages:
        raise Refusal(f"{agreement} is {agreement.stage}.")
    return agreement


def note(agreement: WorkAgreement, summary: str, *, actor: str, today: date) -> None:
    """Saves the locked agreement as changed."""
    agreement.save()
    WorkEvent.objects.create(agreement=agreement, date=today, summary=summary, actor=actor)
    if account := agreement.gas_account or agreement.invoice_account:
        record(account, f"{agreement}: {summary}", actor=actor)


def invoice_account(agreement: WorkAgreement, *, actor: str, today: date) -> Account:
    """Opened when first needed. The caller saves the agreement."""
    if agreement.invoice_account is None:
        address = agreement.mailing_address or agreement.address
        agreement.invoice_account = open_party_account(
            agreement.utility,
            agreement.name,
            address,
            customer=agreement.customer,
            actor=actor,
            today=today,
        )
    return agreement.invoice_account
