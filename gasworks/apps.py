from django.apps import AppConfig


class GasworksConfig(AppConfig):
    name = "gasworks"

    def ready(self) -> None:
        # Importing binds every app's tasks to the broker, and connects the receivers.
        from gasworks import celery, receivers  # noqa: F401
