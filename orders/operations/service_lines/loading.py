"""Monthly agreements for service lines that an earlier system was billing."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction

from accounts.models import Account, Customer
from accounts.operations.records import lock_account
from billing.rules.chart import GL
from common.money import format_money
from common.outcomes import Outcome, Stored, attempt_each
from common.refusals import Refusal, refuse_if_any
from orders.models import WorkAgreement
from orders.operations.service_lines.charges import schedule_payments
from orders.queries.service_lines import line_terms
from orders.rules.service_lines import Stage, WorkKind, is_same_name, reasons_against_months


class LineInForce(NamedTuple):
    account: Account
    signed_date: date
    balance: Decimal
    """What has not been billed yet."""
    months_left: int
    owner: str = ""
    """Who signed. If blank, the owner on record, or else the account's customer."""


@transaction.atomic
def bring_lines_forward(lines: Sequence[LineInForce], *, actor: str) -> list[Outcome]:
    return attempt_each(lambda line: _bring_forward(line, actor), lines)


@transaction.atomic
def _bring_forward(line: LineInForce, actor: str) -> Stored:
    account = lock_account(line.account)
    if line.balance <= 0 or line.months_left <= 0:
        raise Refusal("balance and months_left must be more than zero.")
    if not account.spans.exists():
        raise Refusal(f"Account {account.number} takes no gas, so it has no service line.")
    identity = {"gas_account": account, "signed_date": line.signed_date, "is_brought_forward": True}
    if known := WorkAgreement.objects.filter(**identity).first():
        if (known.price, known.months) == (line.balance, line.months_left):
            return Stored.ALREADY_THERE
        assert known.price
        raise Refusal(
            f"Account {account.number} already has the agreement of {line.signed_date}, loaded "
            f"with {format_money(known.price)} over {known.months} months."
        )
    start = max(account.start_date, line.signed_date)
    agreement = WorkAgreement(
        **identity,
        utility=account.utility,
        kind=WorkKind.LINE.value,
        stage=Stage.COMPLETED.value,
        requested_date=start,
        address=account.premises.address,
        premises=account.premises,
        name=account.customer.name,
        customer=account.customer,
        signed_by=_owner(account, line.owner).name,
        price=line.balance,
        months=line.months_left,
    )
    refuse_if_any(reasons_against_months(line.months_left, line_terms(agreement)))
    agreement.save()
    schedule_payments(agreement, account, GL.OPENING_BALANCES, actor=actor, today=start)
    return Stored.ADDED


def _owner(account: Account, name: str) -> Customer:
    """Recorded if the premises have none, so that a later sale can be told."""
    premises, customer = account.premises, account.customer
    if premises.owner is None:
        is_customer = not name or is_same_name(name, customer.name)
        premises.owner = customer if is_customer else Customer.objects.create(name=name)
        premises.save(update_fields=["owner"])
    elif name and not is_same_name(name, premises.owner.name):
        raise Refusal(f"The owner of {premises} is {premises.owner}, not {name}.")
    return premises.owner
