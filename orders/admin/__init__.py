from orders.admin import applications, crews, orders, reports, shutoffs

__all__ = ["applications", "crews", "orders", "reports", "shutoffs"]
