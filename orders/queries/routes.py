from django.db.models import Exists, F, OuterRef, Q, QuerySet

from accounts.models import Installation, Route


def stops_on(route: Route) -> QuerySet[Installation]:
    """Every meter in place, in walking order. Idle ones are read too, to catch use."""
    later = Installation.objects.filter(meter=OuterRef("meter"), pk__gt=OuterRef("pk"))
    in_place = Q(end_date=None) | Q(end_date=F("account__end_date"), removed=False)
    return (
        Installation.objects.filter(in_place, ~Exists(later), account__premises__route=route)
        .select_related("meter", "account__premises")
        .order_by("account__premises__route_order", "pk")
    )
