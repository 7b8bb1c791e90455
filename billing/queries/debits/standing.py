"""Where one account stands with bank debit."""

from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Max, Q, QuerySet, Sum

from accounts.models import Account
from billing.models import Authorization, BankAccount, Debit, Originator
from billing.rules.debits.banks import cleared_on
from tariffs.models import Utility

A_YEAR_OF_BILLS = timedelta(days=400)
_LONGEST_CLEARING = timedelta(days=14)


def takes_debits(utility: Utility) -> bool:
    return Originator.objects.filter(utility=utility, is_open=True).exists()


def usable_bank_accounts(account: Account) -> QuerySet[BankAccount]:
    """The one last used comes first."""
    usable = account.bank_accounts.filter(removed_date=None, blocked_by="")
    return usable.alias(used=Max("authorizations", default=0)).order_by("-used", "-pk")


def autopays() -> QuerySet[Authorization]:
    return Authorization.objects.filter(is_autopay=True, revoked_date=None)


def autopay_of(account: Account) -> Authorization | None:
    return autopays().filter(account=account).select_related("bank_account").first()


def upcoming_debits(account: Account) -> QuerySet[Debit]:
    """Those that do not count as paid yet."""
    return account.debits.filter(status__in=Debit.UNPAID).order_by("date", "pk")


def scheduled_once(account: Account) -> Decimal:
    """What will be taken whatever else is paid, unlike autopay."""
    once = upcoming_debits(account).filter(bill=None)
    total: Decimal = once.aggregate(sum=Sum("amount", default=0))["sum"]
    return total


def uncleared_debits(account: Account, today: date) -> dict[Debit, date | None]:
    """Those credited that may yet be cancelled or bounce, and when each clears if it is filed."""
    recent = Q(status=Debit.Status.FILED, entry__file__date__gte=today - _LONGEST_CLEARING)
    debits = account.debits.filter(Q(status=Debit.Status.PAID) | recent).order_by("pk")
    days = {
        each: None if each.is_unfiled else cleared_on(each.entry.file.effective_date)
        for each in debits.select_related("entry__file")
    }
    return {debit: day for debit, day in days.items() if day is None or today < day}
