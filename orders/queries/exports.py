from common.exports import columns_of
from orders.models import Listing, Order

EXPORTS = {
    "orders": columns_of(
        Order.objects.order_by("pk"),
        order="pk",
        account="account__number",
        **{name: name for name in ("kind", "status", "ground", "priority", "address")},
        crew="crew__name",
        **{name: name for name in ("requested_at", "not_before", "due_at", "done_at")},
    ),
    "county-lists": columns_of(
        Listing.objects.order_by("date", "county", "kind", "pk"),
        date="date",
        county="county",
        list="kind",
        utility="case__account__utility__code",
        account="case__account__number",
        name="case__account__customer__name",
        address="case__account__premises__address",
        phone="case__account__customer__phone",
        earliest_date="case__notice__earliest_date",
    ),
}
