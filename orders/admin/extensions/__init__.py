from orders.admin.extensions import register

__all__ = ["register"]
