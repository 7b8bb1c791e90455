from django.conf import settings
from django.core.validators import MinValueValidator
from django.db import models

from accounts.models import Route
from common.db.fields import MoneyField
from tariffs.models import Utility


class Crew(models.Model):
    utility = models.ForeignKey(Utility, models.PROTECT, related_name="crews")
    name = models.CharField(max_length=64, unique=True)
    members = models.ManyToManyField(settings.AUTH_USER_MODEL, blank=True, related_name="crews")
    routes = models.ManyToManyField(Route, blank=True, related_name="crews")
    hourly_cost = MoneyField(
        null=True, blank=True, validators=[MinValueValidator(0)], help_text="For work at cost."
    )
    active = models.BooleanField(default=True)

    class Meta:
        ordering = ["name"]
        default_permissions = ("add", "change", "view")
        permissions = [("work_in_the_field", "Can work a crew's own orders and routes")]

    def __str__(self) -> str:
        return self.name
