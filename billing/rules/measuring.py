"""From reads to what each meter passed in a period, estimating where a read is missing."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from functools import partial
from itertools import takewhile

from accounts.rules.reads import ReadType, Review, advance, show_register
from billing.rules.expectations import Expectations
from billing.rules.facts import Facts, Fitted, PastBill
from billing.rules.findings import Finding, Held, Problem
from billing.rules.readings import Mark, Misregistration, Reading
from common.numbers import ONE, ZERO, grouped, round_to
from common.periods import Period


class Measurer:
    """Walks forward through an account's periods. Each opens where the last one closed."""

    def __init__(self, facts: Facts, expectations: Expectations, today: date) -> None:
        self._facts = facts
        self._expectations = expectations
        self._today = today
        last = facts.bills[-1].readings if facts.bills else []
        self._positions = {each.register.key: each.closing for each in last}

    def rewind_to(self, bill: PastBill) -> None:
        self._positions = {each.register.key: each.opening for each in reversed(bill.readings)}

    def disproved_bills(self) -> list[PastBill]:
        """The latest bills, if a true read shows that their estimates cannot be left to stand."""
        bills, meters = self._facts.bills, self._facts.meters
        run = [*takewhile(lambda bill: bill.estimated, reversed(bills))][::-1]
        if run and any(self._ran_ahead(meter, run) for meter in meters):
            return run
        latest = run or bills[-1:]
        return latest if any(self._was_read_after_all(meter, latest) for meter in meters) else []

    def measure(
        self, period: Period, *, billed: Iterable[Reading] = (), estimate_afresh: bool = False
    ) -> list[Reading]:
        """`billed` is how an earlier bill measured this period; its estimates stand if they can."""
        before = {(each.register.key, each.closing.date): each for each in billed}
        readings = []
        for meter in self._facts.meters:
            if (days := period.overlap(meter.start, meter.end)) is None:
                continue
            old = before.get((meter.register.key, days.end))
            opening = self._opening(meter, days.start)
            closing = meter.reads.get(days.end)
            if closing is None or closing.is_estimate:
                closing = self._estimate(meter, opening, days.end, old, estimate_afresh)
            if not (old and old.rolled_over and old.closing.value == closing.value):
                self._turned(meter, opening, closing)
            errors = tuple(
                Misregistration(shared.days, percent)
                for when, percent in meter.errors
                if (shared := days.overlap(*when))
            )
            heat = old.heat if old else None
            readings.append(Reading(meter.register, opening, closing, errors, heat))
            self._positions[meter.register.key] = closing
        return readings

    def _ran_ahead(self, meter: Fitted, run: list[PastBill]) -> bool:
        estimates: list[Reading] = []
        for reading in (each for bill in run for each in bill.readings):
            if reading.register.key == meter.register.key and reading.opening.date >= meter.start:
                estimates = [*estimates, reading] if reading.closing.is_estimate else []
        if not estimates:
            return False
        read = next(iter(self._true_reads(meter, since=estimates[-1].closing.date)), None)
        if read is None:
            return False
        # Measured from the last true read, since either figure may have passed zero.
        turned = advance(estimates[0].opening.value, read.value, meter.register.dials)
        return turned < sum(each.turned for each in estimates)

    def _was_read_after_all(self, meter: Fitted, bills: list[PastBill]) -> bool:
        """An estimate on which service began or ended has no later read to true it up."""
        return any(
            mark.is_estimate
            and edge == mark.date <= self._today
            and reading.register.key == meter.register.key
            and not meter.reads.get(mark.date, mark).is_estimate
            for bill in bills
            for reading in bill.readings
            for mark, edge in ((reading.opening, meter.start), (reading.closing, meter.end))
        )

    def _opening(self, meter: Fitted, day: date) -> Mark:
        position = None if day == meter.start else self._positions.get(meter.register.key)
        if opening := position if position and position.date == day else meter.reads.get(day):
            return opening
        reason = f"Meter {meter.register.number} has no read on {day}, when the period opens."
        raise Held(Finding(Problem.MISSING_READ, day, reason))

    def _estimate(
        self, meter: Fitted, opening: Mark, day: date, old: Reading | None, afresh: bool
    ) -> Mark:
        """Between the true reads on either side of the day, or onward from the one before it."""
        reads = [read for read in self._true_reads(meter, opening.date) if read.date > opening.date]
        before = next((read for read in reversed(reads) if read.date < day), opening)
        after = next((read for read in reads if read.date > day), None)
        if not (afresh and after) and (made := _estimate_made(meter, opening, day, old, after)):
            return made
        self._turned(meter, opening, before)
        if after:
            turned = self._share(self._turned(meter, before, after), before.date, day, after.date)
        else:
            turned = self._forecast(meter, Period(before.date, day))
        return Mark(day, (before.value + turned) % 10**meter.register.dials, ReadType.ESTIMATED)

    def _share(self, turned: Decimal, start: date, day: date, end: date) -> Decimal:
        whole = self._facts.while_gas_was_on(Period(start, end)) or Period(start, end)
        part = Period(start, min(day, whole.end))
        weights = Decimal(part.days), Decimal(whole.days)
        model, climate = self._expectations.model(), self._facts.climate
        if model and model.expected(whole, climate):
            weights = model.expected(part, climate), model.expected(whole, climate)
        return min(turned, round_to(turned * weights[0] / weights[1], 0))

    def _forecast(self, meter: Fitted, period: Period) -> Decimal:
        if (supplied := self._facts.while_gas_was_on(period)) is None:
            return ZERO
        register, model = meter.register, self._expectations.model()
        if sum(each.serves_until(period.end) for each in self._facts.meters) > 1:
            obstacle = "it is one of several"
        elif model is None:
            obstacle = "the account has no history"
        else:
            turned = round_to(model.expected(supplied, self._facts.climate) / register.ccf(ONE), 0)
            if turned < 10**register.dials:
                return turned
            obstacle = "its register would turn right round"
        reason = (
            f"Meter {register.number} has no read for {period.end}, and cannot be estimated "
            f"because {obstacle}. Enter a read or an estimate."
        )
        raise Held(Finding(Problem.MISSING_READ, period.end, reason))

    def _turned(self, meter: Fitted, opening: Mark, closing: Mark) -> Decimal:
        """A lower read passed zero only if that is plausible, or a person has said so."""
        register = meter.register
        turned = advance(opening.value, closing.value, register.dials)
        is_own_estimate = closing.is_estimate and closing.key is None
        if closing.value >= opening.value or closing.review == Review.ROLLOVER or is_own_estimate:
            return turned
        if self._expectations.allows_rollover(register, turned, Period(opening.date, closing.date)):
            return turned
        usage = Reading(register, opening, closing).usage
        reason = (
            f"Meter {register.number} reads {show_register(closing.value, register.dials)} on "
            f"{closing.date}, lower than {show_register(opening.value, register.dials)} on "
            f"{opening.date}. As a rollover that would be {grouped(usage)} {register.unit.label}, "
            "which is not plausible for this account."
        )
        raise Held(Finding(Problem.LOWER_READ, closing.date, reason, closing.key))

    def _true_reads(self, meter: Fitted, since: date) -> list[Mark]:
        return [
            read
            for day, read in meter.reads.items()
            if since <= day <= self._today and not read.is_estimate
        ]


def _estimate_made(
    meter: Fitted, opening: Mark, day: date, old: Reading | None, after: Mark | None
) -> Mark | None:
    """The day's entered estimate, else its billed one, unless the true read `after` is lower."""

    def fits(estimate: Mark) -> bool:
        reach = partial(advance, opening.value, dials=meter.register.dials)
        return after is None or reach(estimate.value) <= reach(after.value)

    # Entered estimates fall together: keeping the early ones would starve the later periods.
    until = after.date if after else day
    if day in meter.reads and all(fits(r) for d, r in meter.reads.items() if day <= d < until):
        return meter.reads[day]
    if old is None or not old.closing.is_estimate or not fits(old.closing):
        return None
    return old.closing if old.rolled_over or old.closing.value >= opening.value else None
