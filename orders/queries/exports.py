from common.exports import columns_of
from orders.models import Order

EXPORTS = {
    "orders": columns_of(
        Order.objects.order_by("pk"),
        order="pk",
        account="account__number",
        **{name: name for name in ("kind", "status", "ground", "priority", "address")},
        crew="crew__name",
        **{name: name for name in ("requested_at", "not_before", "due_at", "done_at")},
    )
}
