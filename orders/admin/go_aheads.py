"""What a dispatcher does for a crew that is at the meter with no signal."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from common.numbers import plain
from common.staff import fields
from common.staff.sections import Section
from orders.admin import order_sections
from orders.admin.base import TimedJob
from orders.admin.work_fields import ReadFields, told_field
from orders.models import Order
from orders.operations.completion import check_time
from orders.operations.go_aheads import give_go_ahead, record_wrongful_shutoff
from orders.queries.premises import meters_at
from orders.rules.orders import AT_ONCE, SHUTS_OFF, WITH_A_CREW, Status, Told
from orders.rules.work import Work


class _OnAShutOffOrder(TimedJob[Order]):
    permission = "orders.dispatch_order"

    def sections(self) -> Iterator[Section]:
        yield from order_sections.obstacles(self.target, self.now)
        yield order_sections.summary(self.target, self.now)


class _GiveGoAhead(_OnAShutOffOrder):
    title = "Give a go-ahead by radio"
    explanation = (
        "Only while the crew is at the meter. Tell them when it runs out. If it is refused, tell "
        "them so, but not why."
    )

    told = told_field()

    @classmethod
    def applies_to(cls, target: Order) -> bool:
        return target.needs_go_ahead and target.status in WITH_A_CREW

    def perform(self, told: str) -> str:
        order, crew = self.target, self.target.crew
        assert crew
        go_ahead = give_go_ahead(order, crew, Told(told), **self.stamp)
        return f"{crew} may go ahead until {order.utility.calendar.show(go_ahead.expires_at)}."


class RecordWrongfulShutoff(ReadFields, _OnAShutOffOrder):
    title = "Record a wrongful shut-off"
    explanation = (
        "For gas that was shut off with no valid go-ahead, or on a cancelled order. It is recorded "
        "as off, and an urgent free reconnection is raised."
    )

    notes = fields.reason("What happened")

    @classmethod
    def applies_to(cls, target: Order) -> bool:
        is_guarded = target.kind in SHUTS_OFF and target.ground not in AT_ONCE
        return is_guarded and target.status != Status.COMPLETED and not target.shutoffs.exists()

    def prepare(self) -> None:
        zone = self.target.utility.calendar.zone
        self.fields["done_at"] = fields.Moment(zone, label="When the gas was shut off")
        self.ask_for_reads(meter.number for meter in meters_at(self.target))
        self.fields["notes"] = self.fields.pop("notes")

    def perform(self, done_at: datetime, notes: str, **_: Any) -> str:
        check_time(self.target, done_at, self.now)
        reads = self.described_reads()
        # The operation passes over a bad read, and there is no crew's report here to hold it.
        given = (f"Meter {number} read {plain(value)}." for number, value in reads.items())
        work = Work(done_at=done_at, notes=" ".join([notes, *given]), reads=reads)
        record_wrongful_shutoff(self.target, work, **self.stamp)
        return "The shut-off is recorded. Have the gas restored at once."


JOBS = (_GiveGoAhead, RecordWrongfulShutoff)
