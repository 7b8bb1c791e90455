"""Hearing that a bill run is about to start."""

from datetime import date
from typing import Any

from django.dispatch import receiver

from billing.signals import run_starting
from supply.models import Supplier
from supply.operations.assignment.changes import catch_up_before_billing
from tariffs.models import Utility
from tariffs.queries import utilities


@receiver(run_starting)
def _catch_up(utility: Utility | None, bill_date: date, actor: str, **_: Any) -> None:
    # Only these have anybody to assign to, and the others' books need not be read.
    for each in utilities().filter(pk__in=Supplier.objects.values("utility")):
        if utility in (None, each):
            catch_up_before_billing(each, bill_date, actor)
