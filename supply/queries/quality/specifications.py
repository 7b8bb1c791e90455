"""The limits that hold at one point."""

from datetime import date

from supply.models import ReceiptPoint
from supply.rules.deliverers.deviations import OwnLimit, OwnLimits, Variation
from supply.rules.quality import Specification
from tariffs.book.quality import quality_terms_on


class Specifications:
    """A point's specification on any day. Each distinct one is made once."""

    def __init__(self, point: ReceiptPoint) -> None:
        self._versions = point.utility.book.gas_quality
        self._limits = limits_for(point)
        self._by_day: dict[date, Specification] = {}
        self._made: dict[object, Specification] = {}

    def on(self, day: date) -> Specification:
        if day not in self._by_day:
            terms = quality_terms_on(self._versions, day)
            key = terms.effective, self._limits.on(day)
            if key not in self._made:
                self._made[key] = self._limits.specification(terms, day)
            self._by_day[day] = self._made[key]
        return self._by_day[day]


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
