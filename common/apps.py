from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_migrate


class CommonConfig(AppConfig):
    name = "common"
    verbose_name = "Office"

    def ready(self) -> None:
        from common.db import permanence

        pre_migrate.connect(permanence.remove_guards, sender=self)
        post_migrate.connect(permanence.install_guards, sender=self)
