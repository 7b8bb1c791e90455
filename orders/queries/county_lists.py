"""The lists that counties are sent."""

from django.db.models import QuerySet

from orders.models import Listing


def whole_list(entry: Listing) -> QuerySet[Listing]:
    """With the others that are for the same department on the same day."""
    return (
        Listing.objects.filter(
            case__account__utility=entry.case.account.utility_id,
            county__iexact=entry.county,
            kind=entry.kind,
            date=entry.date,
        )
        .select_related("case__notice", "case__account__customer", "case__account__premises")
        .order_by("case__account__number")
    )
