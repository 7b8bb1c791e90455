from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal

from django.utils import timezone

from common.numbers import round_to
from common.staff.sections import Notice, Section
from common.tables.sheets import Sheet
from gasworks.reports.base import Report
from orders.queries.deadlines import Deadline, Result, complaint_deadlines, order_deadlines
from tariffs.book.service import service_on


class ServiceLevels(Report):
    slug = "service-levels"
    title = "Service levels"
    explanation = "Orders and complaints whose deadlines fell in these days, and how each was met."
    permission = "orders.view_shutoff"

    def sheets(self) -> Iterator[Sheet]:
        by_kind: dict[str, Counter[Result]] = defaultdict(Counter)
        for deadline in self._deadlines():
            by_kind[deadline.kind][deadline.result] += 1
        yield Sheet(
            "Against their deadlines",
            ("Kind", "Due>", *(f"{result}>" for result in Result), "On time, %>"),
            lambda: [_counted(kind, by_kind[kind]) for kind in sorted(by_kind)],
            _counted("Total", sum(by_kind.values(), Counter())) if by_kind else (),
        )
        yield Sheet(
            "Late or still open",
            ("Kind", "Record", "Account", "Deadline", "Ended", "Result"),
            lambda: (each for each in self._deadlines() if each.result is not Result.ON_TIME),
        )

    def remarks(self) -> Iterator[Section]:
        if service_on(self.utility.book.service, self.last_day).complaint_business_days is None:
            yield Notice("The book sets no deadline for complaints, so they are not counted.")

    def _deadlines(self) -> Iterator[Deadline]:
        """Work whose deadline is yet to come is neither on time nor late."""
        start, end = map(self.utility.calendar.at, self.period)
        for find in (order_deadlines, complaint_deadlines):
            yield from find(self.utility, start, min(end, timezone.now()))


def _counted(kind: str, results: Counter[Result]) -> tuple[object, ...]:
    percent = round_to(Decimal(100 * results[Result.ON_TIME]) / results.total(), 1)
    return kind, results.total(), *(results[result] for result in Result), percent
