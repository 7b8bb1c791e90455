from django.apps import AppConfig


class OrdersConfig(AppConfig):
    name = "orders"
    verbose_name = "Field work"

    def ready(self) -> None:
        from orders.receivers import collections, extensions, service_lines  # noqa: F401 - connects them
