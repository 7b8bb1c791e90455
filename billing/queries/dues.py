"""What an account is asked to pay today, which under a plan is less than it owes, and may pay."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Max, Sum
from django.utils.translation import gettext as _

from accounts.models import Account
from billing.queries.arrangements import (
    arrangement_of,
    income_plans_on,
    payment_plans_on,
    with_unpaid_instalments,
)
from billing.queries.balances import Balance, balance_of, live_bills, past_due, written_off
from billing.queries.debits.standing import A_YEAR_OF_BILLS, scheduled_once
from common.money import NO_MONEY, format_money

_AHEAD = Decimal(500)
_BILLS_AHEAD = 3


class Due(NamedTuple):
    amount: Decimal
    """Asked for by bills and invoices, and unpaid. Fees that await the next bill are left out."""
    past_due: Decimal
    """The part of that which is late."""
    date: date | None
    """When the last of it falls due."""
    balance: Balance
    plan: str


def due_from(account: Account, today: date) -> Due:
    asked = account.postings.filter(open_amount__gt=0, due_date__isnull=False).aggregate(
        amount=Sum("open_amount", default=0), last=Max("due_date")
    )
    amount, last, balance = asked["amount"], asked["last"], balance_of(account)
    if (arrangement := arrangement_of(account, today)) is None:
        return Due(amount, past_due(account, today), last, balance, "")
    members = income_plans_on(today).filter(account=account)
    if member := with_unpaid_instalments(members, paid_by=today).first():
        amount = min(amount, member.unpaid - member.may_wait(last or today))
    else:
        amount -= payment_plans_on(today).filter(account=account).latest("pk").held_back
    amount = max(amount, arrangement.behind, NO_MONEY)
    return Due(amount, arrangement.behind, last if amount else None, balance, arrangement.name)


def payment_marker(account: Account) -> str:
    """Changes with each payment made or scheduled, so that a page can tell that it is stale."""
    return f"{account.payments.count()}-{account.debits.filter(bill=None).count()}"


def reasons_against_paying(
    account: Account, amount: Decimal, *, marker: str, today: date
) -> list[str]:
    """By card or by bank debit. `marker` is the `payment_marker` that the payer's page had."""
    reasons = []
    if amount > (most := _largest_payment(account, today)):
        reasons.append(
            _("%(amount)s is far more than you owe. The most that we can take is %(most)s.")
            % {"amount": format_money(amount), "most": format_money(most)}
        )
    if marker and marker != payment_marker(account):
        reasons.append(
            _(
                "A payment was made on this account after you opened this page, so we did not "
                "take this one. Please check what is due before you pay again."
            )
        )
    return reasons


def _largest_payment(account: Account, today: date) -> Decimal:
    """Room to pay ahead, but not for a slipped decimal point."""
    owed = balance_of(account).total + written_off(account) - scheduled_once(account)
    recent = live_bills(account).filter(end_date__gte=today - A_YEAR_OF_BILLS)
    highest: Decimal = recent.aggregate(most=Max("total", default=0))["most"]
    return max(owed + max(_AHEAD, highest * _BILLS_AHEAD), NO_MONEY)
