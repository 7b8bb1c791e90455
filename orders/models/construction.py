from django.db import models

from orders.models.orders import Order


class ConstructionLimit(models.Model):
    """The months in which the company need not build, and its decision to build all the same."""

    order = models.OneToOneField(Order, models.PROTECT, related_name="construction_limit")
    winter_months = models.JSONField(default=list)
    winter_decision = models.TextField(blank=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Winter limit on order {self.order_id}"

    @property
    def awaits_decision(self) -> bool:
        return bool(self.winter_months) and not self.winter_decision
