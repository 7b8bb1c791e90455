from datetime import date
from decimal import Decimal

from django.db.models import QuerySet

from billing.models import Approval, Limit
from billing.rules.limits import COUNTED_TOGETHER, USUAL_LIMIT
from tariffs.models import Utility


def waiting_approvals() -> QuerySet[Approval]:
    return Approval.objects.filter(status=Approval.Status.WAITING)


def requests_made() -> QuerySet[Approval]:
    return Approval.objects.exclude(status=Approval.Status.NOT_NEEDED)


def limit_of(utility: Utility, kind: str) -> Decimal:
    latest = Limit.objects.filter(utility=utility, kind=kind).order_by("pk").last()
    return latest.amount if latest else USUAL_LIMIT


def lately_done_alone(approval: Approval, today: date) -> QuerySet[Approval]:
    """Sums of its kind that nobody approved: on its account, or with none, on its record."""
    alone = Approval.objects.filter(
        status=Approval.Status.NOT_NEEDED, kind=approval.kind, date__gt=today - COUNTED_TOGETHER
    )
    if approval.account_id:
        return alone.filter(account=approval.account_id)
    return alone.filter(target_type=approval.target_type_id, target_id=approval.target_id)
