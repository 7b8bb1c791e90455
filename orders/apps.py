from django.apps import AppConfig


class OrdersConfig(AppConfig):
    name = "orders"
    verbose_name = "Field work"

    def ready(self) -> None:
        from orders import extension_receivers, receivers, service_line_receivers  # noqa: F401 - connects them
