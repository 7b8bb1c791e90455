from importlib import import_module

from django.apps import AppConfig


class SupplyConfig(AppConfig):
    name = "supply"
    verbose_name = "Gas supply"

    def import_models(self) -> None:
        super().import_models()
        import_module("supply.models.deliveries")
        import_module("supply.models.deviations")
