"""The time to pay runs from a bill's postmark."""

from typing import Any

from django.db.models import Case, F, OuterRef, QuerySet, Subquery, When
from django.db.models.functions import Coalesce

from billing.models import Bill, Mailing


def with_last_day_to_pay(bills: QuerySet[Bill]) -> QuerySet[Any]:
    """Adds `last_day_to_pay`, which is the due date unless the bill was mailed late."""
    mailings = Mailing.objects.filter(
        utility=OuterRef("account__utility"), bill_date=OuterRef("date")
    )
    mailed = Subquery(mailings.order_by("-pk").values("due_date")[:1])
    on_paper = When(paperless=False, then=mailed)
    return bills.annotate(last_day_to_pay=Coalesce(Case(on_paper), F("due_date")))
