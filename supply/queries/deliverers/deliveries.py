"""Delivered volumes, as metered and as they stand after any meter test."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from common.periods import Period
from supply.models import Challenge, ReceiptPoint
from supply.rules.deliverers.measurement import Correction, estimate


class Volume(NamedTuple):
    date: date
    metered: Decimal
    mcf: Decimal


def estimates_of(challenge: Challenge) -> list[Volume]:
    if not (challenge.estimated_from and challenge.tested_on):
        return []
    return volumes(challenge.point, Period(challenge.estimated_from, challenge.tested_on))


def volumes(point: ReceiptPoint, period: Period) -> list[Volume]:
    """Estimates are worked out on reading, so they cover a volume that is entered late."""
    failed = point.challenges.exclude(estimated_from=None)
    corrections = [
        Correction(Period(start, end), error)
        for start, end, error in failed.values_list("estimated_from", "tested_on", "error_percent")
        if start and end and error
    ]
    days = point.deliveries.filter(replaced=False, date__gte=period.start, date__lt=period.end)
    return [
        Volume(day, metered, estimate(metered, day, corrections))
        for day, metered in days.order_by("date").values_list("date", "mcf")
    ]
