from django.apps import AppConfig
from django.db.models import BigAutoField, ForeignKey
from django.db.models.signals import post_migrate, pre_migrate


class CommonConfig(AppConfig):
    name = "common"
    verbose_name = "Office"

    def ready(self) -> None:
        from common.db import lookups, permanence

        BigAutoField.register_lookup(lookups.Among)
        ForeignKey.register_lookup(lookups.Among)
        pre_migrate.connect(permanence.remove_guards, sender=self)
        post_migrate.connect(permanence.install_guards, sender=self)
