"""What passes from one occupant to the next: the meters' reads, and the terms."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from accounts.models import Account, Meter
from accounts.operations.meters import NewMeter
from accounts.operations.reads import NewRead
from accounts.operations.schedules import Terms
from accounts.queries import in_force_on, last_company_read, live_reads
from accounts.rules.reads import BY_THE_COMPANY, ReadType
from billing.queries.demand import demand_to_hand_on
from common.refusals import Refusal
from tariffs.book.terms import metering_on

Reads = Mapping[str, Decimal]
"""Actual reads, by meter number."""


def check_meters(reads: Reads, meters: list[Meter]) -> None:
    if unknown := reads.keys() - {meter.number for meter in meters}:
        raise Refusal(f"Meter {min(unknown)} is not at these premises.")


def known_read(meter: Meter, day: date, reads: Reads, actual_requested: bool) -> NewRead | None:
    """The day's read. None if there is none, and the tariff lets service change on an estimate."""
    if meter.number in reads:
        return NewRead(meter, day, reads[meter.number])
    stored = live_reads(meter).filter(date=day).first()
    if not (stored and stored.type in BY_THE_COMPANY):
        _require_no_actual_read(meter, day, actual_requested)
    return NewRead(meter, day, stored.value, ReadType(stored.type)) if stored else None


def opening_read(
    meter: Meter, day: date, reads: Reads, actual_requested: bool, unseen: bool
) -> NewMeter:
    if unseen and meter.number not in reads:
        read = None
    else:
        read = known_read(meter, day, reads, actual_requested)
    if read:
        return NewMeter.like(meter, read.value, read.type)
    # Nobody was drawing gas, so the register is taken to stand where it last did.
    latest = live_reads(meter).filter(date__lte=day).latest("date")
    return NewMeter.like(meter, latest.value, ReadType.ESTIMATED)


def terms_to_hand_on(last: Account, similar_use: bool) -> dict[str, Terms]:
    """Less what was the last customer's own: negotiated rates, a demand that will not recur,
    the choices that the book names, and any change that was set for after they left.
    """
    assert last.end_date
    book = last.utility.book
    spans = last.spans.filter(end_date=None).order_by("service")
    if not spans:
        raise Refusal(f"Account {last.number} took no gas.")
    at_the_end = {span.service: span for span in last.spans.filter(in_force_on(last.end_date))}
    handed_on = {}
    for span in (at_the_end.get(each.service, each) for each in spans):
        reserved = book.reserved_under(span.schedule)
        if reserved.next_schedule:
            handed_on[span.service] = Terms(schedule=reserved.next_schedule)
            continue
        inputs = {**span.inputs, **reserved.next_occupant}
        for name in reserved.exemptions:
            if not Decimal(inputs.get(name, 0)):
                inputs.pop(name, None)
        if rule := book.nearest_schedule(span.schedule, span.start_date).demand:
            for name in (rule.input, rule.base_use_input, rule.heat_factor_input):
                inputs.pop(name, None)
            inputs |= demand_to_hand_on(last, span) if similar_use else {}
        handed_on[span.service] = Terms(
            schedule=span.schedule,
            inputs=inputs,
            supplier=span.supplier if reserved.hands_on_supplier else "",
        )
    return handed_on


def _require_no_actual_read(meter: Meter, day: date, actual_requested: bool) -> None:
    if actual_requested:
        raise Refusal(f"The customer asked for an actual read of meter {meter}. Enter it.")
    terms = metering_on(meter.utility.book.metering, day)
    last = last_company_read(meter, by=day)
    if terms.actual_read_days and (last is None or (day - last.date).days > terms.actual_read_days):
        raise Refusal(
            f"Meter {meter} has not been read in the {terms.actual_read_days} days before {day}, "
            f"so {terms.source} requires an actual read."
        )
