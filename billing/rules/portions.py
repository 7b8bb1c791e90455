"""Laying stipulations over an account's spans, and sharing its gas among schedules."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from accounts.rules.reads import advance
from accounts.rules.stipulations import Dated, Stipulation
from billing.rules.facts import Facts, Fitted, Span
from billing.rules.findings import Finding, Problem
from billing.rules.readings import Reading
from common.numbers import QUANTITY_PLACES, ZERO, grouped, round_to
from common.periods import Period
from common.refusals import Refusal, refuse_if_any
from common.units import Unit
from tariffs.book import Book, Input
from tariffs.rating import Share
from tariffs.rating.results import FiledRate


class Portion(NamedTuple):
    """Gas of some days that is billed under another schedule than the span's."""

    span: Span
    window: Period
    schedule: str
    usage: Decimal
    is_metered: bool = False


def lay_over(spans: Iterable[Span], stipulations: Sequence[Stipulation]) -> Iterator[Span]:
    for span in spans:
        own = [each for each in stipulations if each.schedule == span.schedule]
        edges = (day for each in own for day in (each.start_date, each.end_date) if day)
        for start, end in Period(span.start_date, span.end_date or date.max).split(edges):
            piece = span._replace(start_date=start, end_date=None if end == date.max else end)
            if over := next((each for each in own if each.holds_on(start)), None):
                piece = piece._replace(
                    inputs=span.inputs | over.inputs,
                    negotiated=span.negotiated | over.negotiated,
                    stipulation=over,
                )
            yield piece


def totals(quantities: Iterable[Dated], days: Period, *, of_usage: bool) -> dict[str, Decimal]:
    found: dict[str, Decimal] = defaultdict(Decimal)
    for each in quantities:
        if each.is_usage == of_usage and days.start <= each.date < days.end:
            found[each.name] += each.quantity
    return dict(found)


def metered(
    key: int, meters: Sequence[Fitted], readings: Iterable[Reading], days: Period, unit: Unit
) -> Decimal:
    """What a meter passed on some days, with any that took its place in an exchange."""
    line = _with_successors(key, meters)
    passed = ZERO
    for reading in readings:
        if meter := line.get(reading.register.key):
            before, after = (_passed_by(day, reading, meter, unit) for day in days)
            passed += after - before
    return passed


def share_out(usage: Decimal, unit: Unit, portions: list[Portion]) -> tuple[Decimal, list[Portion]]:
    """What is left for the account's own schedule, and the portions. Together they are the usage.

    Dated gas comes out of the other meters' volume first, then out of a separate meter's.
    """
    rest = usage - sum(each.usage for each in portions)
    shared = []
    for portion in portions:
        given_up = min(portion.usage, -rest) if portion.is_metered and rest < 0 else ZERO
        rest += given_up
        if portion.usage > given_up:
            shared.append(portion._replace(usage=portion.usage - given_up))
    if rest < 0:
        schedules = ", ".join(dict.fromkeys(each.schedule for each in shared))
        raise Refusal(
            f"The daily volumes put {grouped(usage - rest)} {unit.label} under {schedules}, but "
            f"the meters recorded only {grouped(usage)}. Correct the volumes or the reads."
        )
    return rest, shared


def terms_of(portion: Portion, spans: Iterable[Span], book: Book, unit: Unit) -> tuple[Span, Share]:
    """The account's inputs, under any terms that it has for the portion's own schedule."""
    if portion.schedule not in book.schedules:
        raise Refusal(
            f"{grouped(portion.usage)} {unit.label} of the gas from {portion.window} is to be "
            f"billed under schedule {portion.schedule}, which book {book.name} lacks. "
            "Add that schedule to the book, and load it."
        )
    terms = portion.span.stipulation
    omitted = frozenset(terms.charged_once if terms and portion.is_metered else ())
    span = portion.span._replace(schedule=portion.schedule, negotiated={}, stipulation=None)
    for own in spans:
        if own.schedule == span.schedule and portion.window.overlap(own.start_date, own.end_date):
            span = own._replace(inputs=span.inputs | own.inputs)
    return span, Share(own=frozenset(["usage"]), omitted=omitted)


def within_maxima(
    negotiated: Mapping[str, Decimal], filed: Mapping[str, FiledRate], may_exceed: Collection[str]
) -> dict[str, Decimal]:
    """A filed rate may fall below a price that was under it when it was agreed."""
    return {
        code: rate
        for code, rate in negotiated.items()
        if code in may_exceed or code not in filed or rate <= filed[code].rate
    }


def refuse_strays(facts: Facts, period: Period) -> None:
    """A quantity on a day when the account was off the stipulated schedule would go unbilled."""
    spans = [span for span in facts.spans if span.stipulation]
    for day, name, *_ in facts.quantities:
        is_stray = not any(s.start_date <= day < (s.end_date or date.max) for s in spans)
        if is_stray and period.start <= day < period.end:
            raise Refusal(
                f"There is a quantity of {name} to bill for {day}, when the account was not on "
                "its contract's schedule. End the contract, or put the schedule back."
            )


def missing_volumes(facts: Facts, period: Period) -> Finding | None:
    """Only where some of the period's days have one: an account need not be measured daily."""
    if not facts.days_with_volumes:
        return None
    windows = (period.overlap(s.start_date, s.end_date) for s in facts.spans if s.stipulation)
    days = {each.start + timedelta(days=n) for each in windows if each for n in range(each.days)}
    missing = sorted(days.difference(facts.days_with_volumes))
    if len(missing) in (0, len(days)):
        return None
    reason = (
        f"The bill for {period} has no daily volume for {len(missing)} of its contract's "
        f"{len(days)} days, the first {missing[0]}. Load them, and any overrun will be billed."
    )
    return Finding(Problem.MISSING_VOLUMES, period.end, reason)


def refuse_unpriced(
    dated: Mapping[str, Decimal], used: Collection[str], declared: Mapping[str, Input], days: Period
) -> None:
    refuse_if_any(
        [
            f"{declared[name].label if name in declared else name} comes to {grouped(quantity)} "
            f"from {days}, but nothing charges for it on the account's terms."
            for name, quantity in dated.items()
            if name not in used
        ]
    )


def _with_successors(key: int, meters: Sequence[Fitted]) -> dict[int, Fitted]:
    line = {each.register.key: each for each in meters if each.register.key == key}
    for meter in meters:
        is_only_one_set = sum(each.start == meter.start for each in meters) == 1
        if is_only_one_set and any(each.end == meter.start for each in line.values()):
            line[meter.register.key] = meter
    return line


def _passed_by(day: date, reading: Reading, meter: Fitted, unit: Unit) -> Decimal:
    """By the day's read if there is one, or else by days between the reads on either side."""
    (start, end), turned = reading.period, reading.turned
    if day <= start or not turned:
        return ZERO
    if day >= end:
        return round_to(reading.usage_in(unit), QUANTITY_PLACES)
    known = [(start, ZERO)]
    for read in meter.reads.values():
        reached = advance(reading.opening.value, read.value, reading.register.dials)
        if start < read.date < end and known[-1][1] <= reached <= turned:
            known.append((read.date, reached))
    first, low = max(each for each in known if each[0] <= day)
    last, high = min((each for each in known if each[0] > day), default=(end, turned))
    days = (last - first).days
    reached_times_days = low * days + (high - low) * (day - first).days
    return round_to(reading.usage_in(unit) * reached_times_days / (turned * days), QUANTITY_PLACES)
