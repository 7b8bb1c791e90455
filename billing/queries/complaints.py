"""How much of a complaint made online is kept from collection before staff have read it."""

from datetime import date
from decimal import Decimal

from django.db.models import Q, Sum

from accounts.models import Account
from accounts.rules.premises import Gas
from billing.models import Bill
from common.money import NO_MONEY
from common.periods import add_months

_MOST_SET_ASIDE = 2
_MONTHS = 12


def most_to_dispute(bill: Bill) -> Decimal:
    """Its own charges and the fees that it brought, without what earlier bills had asked for."""
    most: Decimal = max(bill.total, NO_MONEY) + max(bill.other_charges, NO_MONEY)
    return most


def unpaid_of(bill: Bill) -> Decimal:
    """Less what is in dispute over it already. To set aside more would shield other debts."""
    account = bill.account
    own = account.postings.filter(Q(bill=bill) | Q(bill=None, due_date=bill.due_date))
    unpaid = own.filter(open_amount__gt=0).aggregate(sum=Sum("open_amount", default=0))["sum"]
    disputes = account.disputes.filter(complaint__bill=bill, resolved_date=None)
    left: Decimal = unpaid - disputes.aggregate(sum=Sum("amount", default=0))["sum"]
    return max(left, NO_MONEY)


def is_set_aside_unread(account: Account, bill: Bill, today: date) -> bool:
    """Never while the gas is off, or a complaint would buy a reconnection."""
    if account.premises.gas != Gas.ON and not account.end_date:
        return False
    earlier = account.complaints.exclude(dispute=None)
    recent = earlier.filter(date__gt=add_months(today, -_MONTHS))
    return recent.count() < _MOST_SET_ASIDE and not earlier.filter(bill=bill).exists()
