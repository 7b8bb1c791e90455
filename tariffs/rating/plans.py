"""Compiling a schedule and its riders into steps, once for each combination of choices."""

from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from common.numbers import ONE, ZERO
from common.refusals import Refusal, refuse_if_any
from common.units import Unit, ratio
from tariffs.book import Book, Category, Charge, InputType, Schedule, version_on
from tariffs.book.figures import AnyFigure, ByChoice, FromInputs
from tariffs.book.schema import Rider, version_key
from tariffs.book.versions import V
from tariffs.rating.steps import MinimumStep, Price, RateStep, Step, TaxStep, Tier, block_label

_HUNDREDTH = Decimal("0.01")
_ORDER = {RateStep: 0, MinimumStep: 1, TaxStep: 2}


class InForce(NamedTuple):
    """A schedule and its riders as they stand on one day."""

    schedule: Schedule
    riders: tuple[Rider, ...]
    versions: frozenset[str]


class Plan(NamedTuple):
    steps: tuple[Step, ...]
    needs: tuple[str, ...]
    """Every input that the steps depend on, choices included."""
    is_seasonal: bool


def in_force(book: Book, code: str, day: date) -> InForce:
    reasons: list[str] = []
    schedule = required_version(book, f"rate for schedule {code}", book.versions_of(code), day)
    riders = {}
    for rider in schedule.riders:
        try:
            riders[rider] = required_version(
                book, f"rate for rider {rider}", book.riders[rider], day
            )
        except Refusal as refusal:
            reasons.extend(refusal.reasons)
    refuse_if_any(reasons)
    keys = [version_key(f"riders.{rider}", version) for rider, version in riders.items()]
    keys.append(version_key(f"schedules.{code}", schedule))
    return InForce(schedule, tuple(riders.values()), frozenset(keys))


def required_version(book: Book, what: str, versions: tuple[V, ...], day: date) -> V:
    if version := version_on(versions, day):
        return version
    later = [each.effective for each in versions if each.effective > day]
    hint = f" It takes effect on {min(later)}." if later else ""
    raise Refusal(f"Book {book.name} has no {what} in force on {day}.{hint}")


class Planner:
    """Resolves charges against an account's choices, noting each input that it meets."""

    def __init__(self, book: Book, choices: Mapping[str, object]) -> None:
        self._book = book
        self._choices = choices
        self._needs: dict[str, None] = {}

    def plan(self, versions: list[Rider], unit: Unit) -> Plan:
        steps = [
            self._step(charge, version, unit)
            for version in versions
            for charge in version.charges
            if self._applies(charge)
        ]
        steps.sort(key=lambda step: _ORDER[type(step)])
        needs = tuple(name for name in self._needs if name != "season")
        return Plan(tuple(steps), needs, is_seasonal="season" in self._needs)

    def _choice(self, name: str) -> object:
        self._needs[name] = None
        return self._choices.get(name)

    def _applies(self, charge: Charge) -> bool:
        return all(
            self._choice(name) in (wanted if isinstance(wanted, tuple) else (wanted,))
            for name, wanted in charge.when.items()
        )

    def _price(self, figure: AnyFigure | None, scale: Decimal = ONE) -> Price:
        if isinstance(figure, ByChoice):
            # A missing choice leaves no figure here; the engine refuses before it prices.
            return self._price(figure.options.get(str(self._choice(figure.by))), scale)
        if isinstance(figure, FromInputs):
            self._needs.update(dict.fromkeys(figure.names))
            return Price(None, figure.names, scale)
        return Price(None if figure is None else figure * scale)

    def _step(self, charge: Charge, version: Rider, unit: Unit) -> Step:
        source = charge.source or version.source
        usual = Category.DELIVERY if isinstance(version, Schedule) else Category.RIDER
        category = charge.category or (Category.TAX if charge.is_tax else usual)
        if charge.per is not None:
            return self._rate_step(charge, charge.per, source, category, unit)
        on = None if charge.on == "all" else frozenset(charge.on)
        common = (charge.code, charge.description, source, category, on)
        if charge.percent is not None:
            return TaxStep(*common, self._price(charge.percent, _HUNDREDTH))
        if charge.fraction is not None:
            return TaxStep(*common, self._price(charge.fraction))
        return MinimumStep(*common, frozenset(charge.minimum_of) or self._price(charge.minimum))

    def _rate_step(
        self, charge: Charge, per: str, source: str, category: Category, unit: Unit
    ) -> RateStep:
        measure, label = per, per
        if spec := self._book.inputs.get(per):
            measure, label = "month" if spec.type is InputType.DEMAND else "bill", spec.unit
        elif per == "usage":
            label = (charge.unit or unit).label
        times = per if spec else None
        for name in (times, charge.blocks_times, charge.factor and charge.factor.input):
            if name:
                self._needs[name] = None
        return RateStep(
            code=charge.code,
            source=source,
            category=category,
            tiers=tuple(self._tiers(charge, label)),
            measure=measure,
            times=times,
            unit=label,
            unit_ratio=ratio(unit, charge.unit or unit),
            blocks_per=charge.blocks_per,
            blocks_times=charge.blocks_times,
            factor=charge.factor,
            negotiable=charge.negotiable,
        )

    def _tiers(self, charge: Charge, unit: str) -> Iterator[Tier]:
        scale = _HUNDREDTH if charge.in_cents else ONE
        if not charge.blocks:
            yield Tier(charge.code, charge.description, None, self._price(charge.rate, scale))
            return
        over = ZERO
        unit += " a day" if charge.blocks_per == "day" else ""
        for code, block in zip(charge.line_codes, charge.blocks, strict=True):
            up_to = self._price(block.up_to).fixed
            if charge.blocks_times:
                label = f"block {code.rpartition('.')[2]}"
            else:
                label = block_label(over, up_to, unit)
            description = block.description or f"{charge.description}, {label}"
            yield Tier(code, description, up_to, self._price(block.rate, scale))
            over = up_to or over
