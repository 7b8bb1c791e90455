from orders.admin.service_lines import register

__all__ = ["register"]
