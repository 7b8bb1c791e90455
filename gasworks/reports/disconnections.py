from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal

from django.utils import timezone

from common.money import NO_MONEY
from common.numbers import round_to
from common.tables.sheets import Sheet
from gasworks.reports.base import Report
from orders.queries.shutoffs import count_shutoffs, shutoffs_begun_or_ended
from orders.rules.orders import Ground

_LISTED = ("Account", "Class", "Ground", "Shut off", "Restored", "Hours off>", "Owed then>")


class Disconnections(Report):
    slug = "disconnections"
    title = "Disconnections and reconnections"
    explanation = "Who was shut off or restored, on what ground, owing what, and for how long."
    permission = "orders.view_shutoff"

    def sheets(self) -> Iterator[Sheet]:
        start, end = map(self.utility.calendar.at, self.period)
        counts = [
            (Ground(ground).label, _label(customer_class), *numbers)
            for ground, customer_class, *numbers in count_shutoffs(self.utility, start, end)
        ]
        yield Sheet(
            "By ground and class",
            ("Ground", "Class", "Disconnected>", "Reconnected>", "Off at the end>"),
            lambda: counts,
            ("Total", "", *map(sum, list(zip(*counts, strict=True))[2:])),
        )
        yield Sheet("Each shut-off", _LISTED, lambda: self._listed(start, end))

    def _listed(self, start: datetime, end: datetime) -> Iterator[tuple[object, ...]]:
        show, until = self.utility.calendar.show, min(end, timezone.now())
        rows = shutoffs_begun_or_ended(self.utility, start, end).values_list(
            "account__number", "customer_class", "ground", "off_at", "on_at", "owed"
        )
        for number, customer_class, ground, off_at, on_at, owed in rows.iterator():
            minutes = ((on_at or until) - off_at) // timedelta(minutes=1)
            yield (
                *(number, _label(customer_class), Ground(ground).label),
                *(show(off_at), show(on_at) if on_at else "Still off"),
                *(round_to(Decimal(minutes) / 60, 1), owed or NO_MONEY),
            )


def _label(customer_class: str) -> str:
    return (customer_class or "no account").capitalize()
