from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property

from accounts.models import Account, Meter, Premises
from accounts.operations.meters import NewMeter
from accounts.operations.reads import NewRead, record_read
from accounts.queries import live_reads
from accounts.rules.reads import BY_THE_COMPANY, ReadType
from billing.operations.corrections import Why, correct_read
from common.refusals import Refusal
from orders.models import Order
from orders.operations import charges
from orders.queries.orders import actual_cost
from orders.queries.premises import meters_at, occupant_of
from orders.rules.work import Work


@dataclass
class Visit:
    """A locked order, and the report of its work."""

    order: Order
    work: Work
    actor: str
    now: datetime

    @property
    def day(self) -> date:
        return self.order.utility.calendar.day_of(self.work.done_at)

    @property
    def today(self) -> date:
        return self.order.utility.calendar.day_of(self.now)

    @property
    def account(self) -> Account:
        assert self.order.account
        return self.order.account

    @property
    def occupant(self) -> Account:
        occupant = occupant_of(self.order)
        assert occupant
        return occupant

    @property
    def premises(self) -> Premises:
        assert self.order.premises
        return self.order.premises

    @property
    def why(self) -> Why:
        return Why(reason=str(self.order), actor=self.actor, today=self.today)

    @property
    def has_costs(self) -> bool:
        return actual_cost(self.order) > 0

    @cached_property
    def meters(self) -> dict[str, Meter]:
        """Those that were there when the crew came."""
        return {meter.number: meter for meter in meters_at(self.order)}

    @property
    def new_meter(self) -> NewMeter | None:
        details = self.work.new_meter
        return NewMeter(**details.model_dump()) if details else None

    def require_new_meter(self) -> NewMeter:
        if meter := self.new_meter:
            return meter
        raise Refusal("Give the new meter's number, dials, unit and read.")

    def require_reads(self) -> None:
        """Of the order's own meter, or else of every one."""
        wanted = [self.order.meter.number] if self.order.meter else self.meters
        if missing := [number for number in wanted if number not in self.work.reads]:
            raise Refusal(f"Give the read of meter {', '.join(missing)}.")

    def record_reads(self) -> None:
        """The crew's sight of the register replaces any other read of that day."""
        for number, value in self.work.reads.items():
            meter = self.meters[number]
            earlier = live_reads(meter).filter(date=self.day).first()
            if earlier and (earlier.value != value or earlier.type not in BY_THE_COMPANY):
                kept = ReadType(earlier.type) if earlier.type in BY_THE_COMPANY else ReadType.ACTUAL
                correct_read(earlier, value, self.why, type=kept)
            else:
                read = NewRead(meter, self.day, value, ReadType.CHECK)
                record_read(read, actor=self.actor, even_if_voided=True)

    def assess(self, code: str, *, free: str = "") -> None:
        charges.assess(self.order, code, actor=self.actor, now=self.now, free=free)
