from django.apps import AppConfig


class SupplyConfig(AppConfig):
    name = "supply"
    verbose_name = "Gas supply"

    def ready(self) -> None:
        from supply.receivers import assignment, elections  # noqa: F401 - connects them
