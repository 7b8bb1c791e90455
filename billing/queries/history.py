"""An account's past, as its customer may see it."""

from django.db.models import QuerySet

from accounts.models import Account
from billing.models import Bill, Notice, NoticeCopy, Posting
from billing.rules.chart import Kind

# A write-off is the utility's bookkeeping. It does not forgive the debt.
_NOT_ACTIVITY = (Kind.BILL, Kind.WRITE_OFF, Kind.RECOVERY)


def activity_of(account: Account) -> QuerySet[Posting]:
    """Newest first: payments, fees, credits and the like."""
    postings = account.postings.exclude(kind__in=_NOT_ACTIVITY)
    return postings.select_related("reversal").order_by("-date", "-pk")


def own_copies(account: Account) -> QuerySet[NoticeCopy]:
    """A letter that went only to tenants, a guarantor or a supplier is not the customer's."""
    return NoticeCopy.objects.filter(notice__account=account, role="customer")


def own_notices(account: Account) -> QuerySet[Notice]:
    """Newest first."""
    addressed = account.notices.filter(pk__in=own_copies(account).values("notice"))
    return addressed.order_by("-date", "-pk")


def bill_in_place_of(bill: Bill) -> Bill | None:
    """The one that now stands for a cancelled bill, however often it was corrected."""
    latest = bill
    while hasattr(latest, "replacement"):
        latest = latest.replacement
    return latest if latest != bill and latest.status == Bill.Status.ISSUED else None
