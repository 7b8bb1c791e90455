from django.apps import AppConfig


class SupplyConfig(AppConfig):
    name = "supply"
    verbose_name = "Gas supply"

    def ready(self) -> None:
        from supply import assignment_receivers, election_receivers  # noqa: F401 - connects them
