"""Drafting an account's bills: what to issue, what to replace, and what to hold."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from itertools import takewhile

from accounts.rules.estimation import Usage
from accounts.rules.read_checks import FindingKind
from accounts.rules.reads import Review
from billing.rules.closing import next_close
from billing.rules.expectations import Expectations
from billing.rules.facts import Facts, PastBill, Rates
from billing.rules.findings import Finding, Held, Problem
from billing.rules.measuring import Measurer
from billing.rules.parts import Part
from billing.rules.portions import missing_volumes, totals
from billing.rules.pricing import Priced, Pricer
from billing.rules.readings import Reading, total_usage
from common.money import NO_MONEY
from common.numbers import QUANTITY_PLACES, round_to
from common.periods import Period
from common.refusals import Refusal
from common.units import Unit, approximate
from tariffs.book.schema import version_key
from tariffs.book.terms import metering_on
from tariffs.rating.plans import required_version

_LARGEST_FIGURE = Decimal(10**12)
_ABOUT_A_MONTH = range(25, 36)
# Of several periods billed together, only the last can raise these.
_AS_THINGS_STAND = (Problem.ESTIMATES_IN_A_ROW, Problem.STALE_DEMAND)
_PROBLEMS = {
    FindingKind.HIGH: Problem.HIGH_USE,
    FindingKind.LOW: Problem.LOW_USE,
    FindingKind.ZERO: Problem.ZERO_USE,
}


@dataclass(slots=True, kw_only=True)
class Draft:
    period: Period
    priced_on: date
    rates: Rates
    due_date: date
    usage: Decimal
    unit: Unit
    estimated: bool
    readings: list[Reading]
    priced: list[Priced]
    total: Decimal
    versions: frozenset[str]
    replaces: PastBill | None = None


@dataclass(slots=True)
class Outcome:
    facts: Facts
    drafts: list[Draft] = field(default_factory=list)
    cancelled: list[PastBill] = field(default_factory=list)
    flags: list[Finding] = field(default_factory=list)
    hold: Finding | None = None


def draft_due_bills(facts: Facts, today: date) -> Outcome:
    """A bill for each period that has ended, up to the first that needs a person."""
    drafter = _Drafter(facts, today)
    start = facts.billed_until
    try:
        disproved = drafter.disproved_bills()
        if any(bill.issued_on > today for bill in disproved):
            return drafter.outcome  # A correction is never dated before the bill that it corrects.
        drafter.redo(disproved, for_new_read=True)
        while end := next_close(facts, start, today):
            drafter.draft_new(Period(start, end))
            start = end
    except Held as held:
        drafter.outcome.hold = held.finding
    except Refusal as refusal:
        drafter.outcome.hold = Finding(Problem.CANNOT_PRICE, start, " ".join(refusal.reasons))
    return drafter.outcome


def draft_rebills(
    facts: Facts, today: date, *, since: date, reprice: bool = False, always: int | None = None
) -> Outcome:
    """Bills ending after `since`, worked out again from today's facts at their original rates.

    Only those that come out differently are replaced, and the one whose key is `always`.
    """
    drafter = _Drafter(facts, today)
    bills = [bill for bill in facts.bills if bill.period.end > since]
    drafter.redo(bills, reprice=reprice, always=always)
    return drafter.outcome


class _Drafter:
    def __init__(self, facts: Facts, today: date) -> None:
        self.outcome = Outcome(facts)
        self._facts = facts
        self._today = today
        self._expectations = Expectations(facts)
        self._measurer = Measurer(facts, self._expectations, today)

    def disproved_bills(self) -> list[PastBill]:
        return self._measurer.disproved_bills()

    def draft_new(self, period: Period) -> None:
        readings = self._measurer.measure(period)
        flag = self._check(period, readings)
        draft = self._draft(period, readings, Pricer(self._facts, self._facts.rates, self._today))
        self.outcome.drafts.append(draft)
        self.outcome.flags = [f for f in self.outcome.flags if f.problem not in _AS_THINGS_STAND]
        flags = [flag, self._estimates_flag(), _demand_flag(draft)]
        self.outcome.flags += filter(None, [*flags, missing_volumes(self._facts, period)])

    def redo(
        self,
        bills: list[PastBill],
        *,
        reprice: bool = False,
        always: int | None = None,
        for_new_read: bool = False,
    ) -> None:
        """`for_new_read` is for a read that nobody has checked, and that estimates must follow."""
        if not bills:
            return
        self._measurer.rewind_to(bills[0])
        self._expectations.forget_from(bills[0].period.start)
        drafts, cancelled, flags = [], [], []
        for bill in bills:
            period = bill.period.overlap(self._facts.start_date, self._facts.end_date)
            if period is None:
                cancelled.append(bill)
                continue
            readings = self._measurer.measure(
                period, billed=bill.readings, estimate_afresh=for_new_read
            )
            if for_new_read and (flag := self._check(period, readings)):
                flags.append(flag)
            draft = self._draft(period, readings, self._pricer_of(bill, reprice))
            draft.replaces = bill
            if bill.key == always or _differs(draft, bill):
                drafts.append(draft)
                cancelled.append(bill)
        # Only now: a correction that cannot be finished must not be begun.
        self.outcome.drafts += drafts
        self.outcome.cancelled += cancelled
        self.outcome.flags += flags

    def _pricer_of(self, bill: PastBill, reprice: bool) -> Pricer:
        if reprice:
            return Pricer(self._facts, self._facts.rates, bill.priced_on)
        parts = [Part.load(part, bill.rates.tariff.book) for part in bill.parts]
        moved_to = totals(self._facts.quantities, bill.period, of_usage=True)
        # A schedule that was added since is only in a later edition, which keeps the used rates.
        is_enough = moved_to.keys() <= bill.rates.tariff.book.schedules.keys()
        rates = bill.rates if is_enough else self._facts.rates
        return Pricer(self._facts, rates, bill.priced_on, parts)

    def _draft(self, period: Period, readings: list[Reading], pricer: Pricer) -> Draft:
        unit = pricer.first_schedule(period).unit
        if len({each.register.unit.is_volume for each in readings}) > 1:
            readings = _with_heat_content(readings, period, pricer)
        usage, unit = self._usage(period, readings, unit)
        estimated = any(reading.closing.is_estimate for reading in readings)
        self._expectations.add(Usage(*period, approximate(usage, unit, Unit.CCF), estimated))
        priced = pricer.price(period, usage, unit, self._expectations.whole_history, readings)
        lines = [line for each in priced for line in each.rating.lines]
        if any(abs(line.amount) + abs(line.quantity) + usage > _LARGEST_FIGURE for line in lines):
            raise Refusal(f"The bill for {period} is too large to be right; check the multiplier.")
        book = self._facts.rates.tariff.book
        terms = required_version(book, "payment_terms", book.payment_terms, self._today)
        versions = frozenset([version_key("payment_terms", terms)])
        return Draft(
            period=period,
            priced_on=pricer.priced_on,
            rates=pricer.rates,
            due_date=self._today + timedelta(days=terms.due_days),
            usage=usage,
            unit=unit,
            estimated=estimated,
            readings=readings,
            priced=priced,
            total=sum((line.amount for line in lines), NO_MONEY),
            versions=versions.union(*(each.rating.versions for each in priced)),
        )

    def _usage(self, period: Period, readings: list[Reading], unit: Unit) -> tuple[Decimal, Unit]:
        """In the schedule's unit, unless only a heat content could get it there."""
        if (monthly := self._facts.unmetered_usage) is not None:
            days = self._facts.days_with_gas(period)
            if days < period.days or days not in _ABOUT_A_MONTH:
                monthly = round_to(monthly * days / 30, QUANTITY_PLACES)
            return monthly, unit
        if readings and all(each.register.unit.is_volume != unit.is_volume for each in readings):
            unit = readings[-1].register.unit
        return total_usage(readings, unit), unit

    def _check(self, period: Period, readings: list[Reading]) -> Finding | None:
        """Holds a high read. A low one is billed and flagged, since a true-up will mend it."""
        entered = [each for each in readings if each.closing.key is not None]
        if not entered:
            return None
        suspect = max(entered, key=lambda each: each.register.ccf(each.turned) / each.period.days)
        if suspect.closing.review != Review.NONE:
            return None
        ccf = sum(approximate(each.usage, each.register.unit, Unit.CCF) for each in readings)
        if (oddity := self._expectations.check(Decimal(ccf), period)) is None:
            return None
        finding = Finding(_PROBLEMS[oddity.kind], period.end, oddity.message, suspect.closing.key)
        if oddity.kind is FindingKind.HIGH:
            raise Held(finding)
        return None if self._facts.gas_off_since else finding

    def _estimates_flag(self) -> Finding | None:
        history = self._expectations.history
        run = list(takewhile(lambda usage: usage.estimated, reversed(history)))
        metering = self._facts.rates.tariff.book.metering
        if not run or len(run) < metering_on(metering, self._today).estimates_in_a_row:
            return None
        reason = f"{len(run)} estimates in a row, since {run[-1].start}. Get an actual read."
        return Finding(Problem.ESTIMATES_IN_A_ROW, run[-1].start, reason)


def _with_heat_content(readings: list[Reading], period: Period, pricer: Pricer) -> list[Reading]:
    kept = (each.heat for each in readings if each.heat and pricer.original)
    heat = next(kept, None) or pricer.heat_content(period)
    return [each._replace(heat=heat) for each in readings]


def _demand_flag(draft: Draft) -> Finding | None:
    if not any(each.demand and each.demand.stale for each in draft.priced):
        return None
    reason = (
        "The initial demand has expired, and was carried forward for want of winter data. "
        "Load weather or daily reads, or enter a new figure."
    )
    return Finding(Problem.STALE_DEMAND, draft.period.end, reason)


def _differs(draft: Draft, bill: PastBill) -> bool:
    def figures(of: Draft | PastBill) -> tuple[object, ...]:
        reads = [
            (each.register.key, each.opening.value, each.closing.value) for each in of.readings
        ]
        return of.period, of.usage, of.total, of.estimated, reads

    return figures(draft) != figures(bill)
