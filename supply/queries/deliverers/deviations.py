"""The limits that hold at one point."""

from datetime import date

from supply.models.deliverers.points import ReceiptPoint
from supply.rules.deliverers.deviations import OwnLimit, OwnLimits, Variation
from supply.rules.quality import Specification
from tariffs.book.quality import quality_terms_on


def limits_for(point: ReceiptPoint) -> OwnLimits:
    """Past, present and future, in one query. Its `specification(terms, day)` judges results."""
    return OwnLimits(
        tuple(
            OwnLimit(
                Variation(e.kind), e.parameter, e.name, e.unit, e.limit, e.start_date, e.end_date
            )
            for e in sorted(point.own_limits.all(), key=lambda limit: limit.pk)
        )
    )


def specification_on(point: ReceiptPoint, day: date) -> Specification:
    terms = quality_terms_on(point.utility.book.gas_quality, day)
    return limits_for(point).specification(terms, day)
