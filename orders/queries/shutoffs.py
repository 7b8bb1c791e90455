"""Shut-offs and restorations over some days, as they stood when those days ended."""

from datetime import datetime
from typing import Any

from django.db.models import Case, Count, F, OuterRef, Q, QuerySet, Subquery, Sum, When

from billing.models import Posting
from orders.models import Shutoff
from tariffs.models import Utility


def count_shutoffs(utility: Utility, start: datetime, end: datetime) -> QuerySet[Any]:
    """Ground and class; then how many were shut off, were restored, and were off at the end."""
    return (
        _off_during(utility, start, end)
        .values_list("ground", "customer_class")
        .annotate(
            off=Count("pk", filter=Q(off_at__gte=start)),
            on=Count("pk", filter=Q(restored_at__lt=end)),
            still_off=Count("pk", filter=Q(restored_at=None) | Q(restored_at__gte=end)),
        )
        .order_by("ground", "customer_class")
    )


def shutoffs_begun_or_ended(utility: Utility, start: datetime, end: datetime) -> QuerySet[Any]:
    """With `owed`, the account's balance when it was shut off, and `on_at`, if before the end."""
    until_then = Posting.objects.filter(
        account=OuterRef("account"), pk__lte=OuterRef("ledger_mark")
    )
    return (
        _off_during(utility, start, end)
        .filter(Q(off_at__gte=start) | Q(restored_at__lt=end))
        .annotate(
            owed=Subquery(until_then.values("account").annotate(sum=Sum("amount")).values("sum")),
            on_at=Case(When(restored_at__lt=end, then=F("restored_at"))),
        )
        .order_by("off_at", "pk")
    )


def _off_during(utility: Utility, start: datetime, end: datetime) -> QuerySet[Shutoff]:
    return Shutoff.objects.filter(
        Q(restored_at=None) | Q(restored_at__gte=start), order__utility=utility, off_at__lt=end
    )
