from django.apps import AppConfig


class GasworksConfig(AppConfig):
    name = "gasworks"

    def ready(self) -> None:
        from gasworks import celery  # noqa: F401 - binds every app's tasks to the broker
