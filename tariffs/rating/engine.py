"""Pricing a period of service, or a fee, under one book."""

from collections.abc import Container, Iterator, Set
from datetime import date, timedelta
from decimal import Decimal, localcontext
from typing import Any

from common.money import round_money
from common.numbers import EXACT, ONE, ZERO, grouped, plain, round_to
from common.periods import Period
from common.refusals import Refusal, refuse_if_any
from common.units import Unit
from tariffs.book import Book, Category, InputType, Schedule
from tariffs.book.schema import version_key
from tariffs.rating.edges import turning_days, version_edges
from tariffs.rating.measures import Ratio, converted, converted_by_heat, measure, measure_window
from tariffs.rating.plans import InForce, Plan, Planner, in_force, required_version
from tariffs.rating.results import FiledRate, Inputs, InputValue, Line, Rating, Service
from tariffs.rating.steps import RateStep, Worksheet

_DAY = timedelta(days=1)


class Tariff:
    """A book made ready to price. Build it once: it remembers what it has compiled."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self._defaults = {
            name: spec.default for name, spec in book.inputs.items() if spec.default is not None
        }
        kinds = (InputType.CHOICE, InputType.FLAG)
        self._choices = ("class", *(n for n, spec in book.inputs.items() if spec.type in kinds))
        self._seasons = {month: name for name, months in book.seasons.items() for month in months}
        self._composites = {name: spec for name, spec in book.inputs.items() if spec.parts}
        self.overrun_schedules = frozenset(terms.overrun_schedule for terms in book.contracts)
        self._edges = version_edges(book)
        self._in_force: dict[tuple[str, date], InForce] = {}
        self._plans: dict[tuple[object, ...], Plan] = {}

    def rate(self, service: Service) -> Rating:
        if service.period.days <= 0:
            start, end = service.period
            raise Refusal(f"The period's end, {end}, must be after its start, {start}.")
        if service.usage < 0:
            raise Refusal(f"Usage cannot be negative: {service.usage}.")
        window = service.window or service.period
        with localcontext(EXACT):
            if self.book.rate_changes == "bill-date":
                return self._rate_part(service, window, service.billed_on)
            parts = [
                self._rate_part(service, part, part.start)
                for part in window.split(self._changes(service, window))
            ]
        return Rating(
            [line for part in parts for line in part.lines],
            {name: value for part in parts for name, value in part.inputs.items()},
            frozenset().union(*(part.versions for part in parts)),
        )

    def rate_stretched(self, service: Service, days: int) -> list[Line]:
        """As if the period had been `days` long, with the same rates for the same shares of it."""
        period, window = service.period, service.window or service.period
        stretches = [(window, service.billed_on)]
        if self.book.rate_changes != "bill-date":
            stretches = [
                (each, each.start) for each in window.split(self._changes(service, window))
            ]

        def stretched(part: Period, whole: Period, length: int) -> Period:
            """It keeps its last day, which decides its season."""
            first, last = ((day - whole.start).days * length // whole.days for day in part)
            return Period(part.end - (last - first) * _DAY, part.end)

        kept = stretched(window, period, days)
        if not kept.days and service.share and "usage" in service.share.own:
            kept = stretched(window, window, 1)  # Its gas must still be priced.
        service = service._replace(period=stretched(period, period, days), window=kept)
        with localcontext(EXACT):
            return [
                line
                for stretch, day in stretches
                if (part := stretched(stretch, window, kept.days)).days
                for line in self._rate_part(service, part, day).lines
            ]

    def rate_fee(self, code: str, day: date, *, cost: Decimal | None = None) -> Rating:
        """A fee with its taxes. `cost` is for a fee that the book sets at actual cost."""
        book = self.book
        if code not in book.fees:
            raise Refusal(f"Book {book.name} has no fee {code!r}.")
        fee = required_version(book, f"fee {code}", book.fees[code], day)
        if fee.amount is not None and cost is not None:
            raise Refusal(f"{fee.description} is fixed by {fee.source}; leave out the cost.")
        amount = cost if fee.amount is None else fee.amount
        if amount is None or amount < 0:
            raise Refusal(f"{fee.description} is charged at actual cost; give the cost.")
        riders = {r: required_version(book, f"rider {r}", book.riders[r], day) for r in fee.riders}
        line = Line(
            code, fee.description, ONE, "", amount, round_money(amount), fee.source, Category.FEE
        )
        sheet = Worksheet(measure(Ratio(ZERO, ONE), None, 1, 1), {}, {}, {}, [line])
        with localcontext(EXACT):
            for step in Planner(book, self._defaults).plan([*riders.values()], Unit.CF).steps:
                step.apply(sheet)
        keys = [version_key(f"riders.{name}", rider) for name, rider in riders.items()]
        return Rating(sheet.lines, {}, frozenset([version_key(f"fees.{code}", fee), *keys]))

    def filed_rates(self, schedule: str, day: date, inputs: Inputs) -> dict[str, FiledRate]:
        """By line, the rates that an account with these choices may negotiate."""
        given, season = {**self._defaults, **inputs}, self._seasons.get(day.month)
        return {
            tier.code: FiledRate(tier.description, step.unit, tier.price.fixed)
            for step in self._plan(self.in_force(schedule, day), given, season).steps
            if isinstance(step, RateStep) and step.negotiable
            for tier in step.tiers
            if tier.price.fixed is not None
        }

    def lacking_prices(
        self, schedule: str, day: date, *, choices: Inputs, known: Set[str], unit: Unit | None
    ) -> list[str]:
        """The series that a bill would want, beyond those known. `unit` is its meter's."""
        current = self.in_force(schedule, day)
        plan = self._plan(current, {**self._defaults, **choices}, self._seasons.get(day.month))
        given, inputs = {*self._defaults, *known}, self.book.inputs
        return [
            series
            for name in _needs(plan, current.schedule, unit or current.schedule.unit)
            if name not in given and name in inputs and inputs[name].type.can_be_published
            for series in self._lacking(name, given)
        ]

    def in_force(self, schedule: str, day: date) -> InForce:
        if (current := self._in_force.get((schedule, day))) is None:
            current = self._in_force[schedule, day] = in_force(self.book, schedule, day)
        return current

    def _changes(self, service: Service, window: Period) -> Iterator[date]:
        """The days on which a rate, or a season that sets one, differs from the day before."""
        given, before = {**self._defaults, **service.inputs}, None
        for day in turning_days(window, self._edges):
            current, season = self.in_force(service.schedule, day), self._seasons.get(day.month)
            is_seasonal = self._plan(current, given, season).is_seasonal
            now = (current.versions, season if is_seasonal else None)
            if now != before:
                yield day
            before = now

    def _rate_part(self, service: Service, part: Period, day: date) -> Rating:
        current = self.in_force(service.schedule, day)
        schedule = current.schedule
        given = {**self._defaults, **service.inputs}
        plan = self._plan(current, given, self._seasons.get((part.end - _DAY).month))
        used = self._gather(_needs(plan, schedule, service.unit), given, service.schedule, day)
        values, notes = self._settle(used, schedule)
        usage = self._usage(service, schedule, values)
        steps, share = plan.steps, service.share
        if share is None:
            measures = measure(usage, schedule.proration, part.days, service.period.days)
        else:
            measures = measure_window(usage, schedule.proration, part.days, service, share)
            steps = tuple(step for step in steps if step.code not in share.omitted)
        sheet = Worksheet(measures, values, notes, service.negotiated, [], share)
        for step in steps:
            step.apply(sheet)
        lines = sheet.lines
        if part != service.period:
            days = f" ({part.start} to {part.end - _DAY})"
            lines = [line._replace(description=line.description + days) for line in lines]
        return Rating(lines, used, current.versions)

    def _plan(self, current: InForce, given: Inputs, season: str | None) -> Plan:
        key = (current.versions, season, *map(given.get, self._choices))
        if (plan := self._plans.get(key)) is None:
            planner = Planner(self.book, {**given, "season": season})
            versions = [current.schedule, *current.riders]
            plan = self._plans[key] = planner.plan(versions, current.schedule.unit)
        return plan

    def _gather(
        self, needs: tuple[str, ...], given: Inputs, schedule: str, day: date
    ) -> dict[str, InputValue]:
        """The needed inputs. One that is made of parts may be given as those parts."""
        used, reasons = {}, []
        for name in needs:
            if name in given:
                used[name] = given[name]
                continue
            spec = self.book.inputs.get(name)
            parts = {part: given[part] for part in spec.parts if part in given} if spec else {}
            used.update(parts)
            reasons += [self._missing(each, schedule, day) for each in self._lacking(name, given)]
        refuse_if_any(reasons)
        return used

    def _lacking(self, name: str, given: Container[str]) -> list[str]:
        """Of an input that is not given: itself or, once any of its parts is, the others."""
        parts = spec.parts if (spec := self.book.inputs.get(name)) else ()
        others = [part for part in parts if part not in given]
        return others if len(others) < len(parts) else [name]

    def _missing(self, name: str, schedule: str, day: date) -> str:
        spec = self.book.inputs.get(name)
        if spec and spec.type.can_be_published:
            return f"No price for {name} ({spec.label}) on {day}; schedule {schedule} needs one."
        return f"Schedule {schedule} needs the input {name}{f' ({spec.label})' if spec else ''}."

    def _settle(self, used: Inputs, schedule: Schedule) -> tuple[dict[str, Any], dict[str, str]]:
        """Add up parts and apply floors, with a note on each."""
        values: dict[str, Any] = dict(used)
        notes = {}
        for name, spec in self._composites.items():
            if name not in values and all(part in values for part in spec.parts):
                whole = sum(values[part] for part in spec.parts)
                values[name] = spec.accept(whole, f"{name}, the sum of its parts,")
                notes[name] = ", ".join(
                    f"{self.book.inputs[part].label} {plain(values[part])}" for part in spec.parts
                )
        for name, floor in schedule.floors.items():
            if name in values and values[name] < floor:
                notes[name] = f"Raised from {grouped(values[name])} to the minimum"
                values[name] = floor
        return values, notes

    def _usage(self, service: Service, schedule: Schedule, values: dict[str, Any]) -> Ratio:
        name = schedule.heat_content
        if name and service.unit.is_volume != schedule.unit.is_volume:
            heat_unit = self.book.inputs[name].unit
            usage = converted_by_heat(
                service.usage, service.unit, schedule.unit, values[name], heat_unit
            )
        else:
            usage = converted(service.usage, service.unit, schedule.unit)
        if schedule.round_usage is None:
            return usage
        return Ratio(round_to(usage.numerator / usage.denominator, schedule.round_usage), ONE)


def _needs(plan: Plan, schedule: Schedule, unit: Unit) -> tuple[str, ...]:
    if schedule.heat_content and unit.is_volume != schedule.unit.is_volume:
        return (*plan.needs, schedule.heat_content)
    return plan.needs
