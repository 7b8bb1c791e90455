"""A meter's part in one bill, as the bill keeps it."""

from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from accounts.rules.reads import ReadType, Review, advance
from common.numbers import EXACT, QUANTITY_PLACES, ZERO, plain, round_to
from common.periods import Period
from common.units import Unit, approximate, convert
from tariffs.rating.measures import converted_by_heat


class Mark(NamedTuple):
    """Where a register stood on a day: a read, or the bill run's own estimate."""

    date: date
    value: Decimal
    type: str
    review: str = Review.NONE
    key: int | None = None

    @property
    def is_estimate(self) -> bool:
        return self.type == ReadType.ESTIMATED


class Register(NamedTuple):
    key: int
    number: str
    dials: int
    unit: Unit
    multiplier: Decimal
    correction_factor: Decimal

    def ccf(self, turned: Decimal) -> Decimal:
        return approximate(turned * self.multiplier * self.correction_factor, self.unit, Unit.CCF)


class Misregistration(NamedTuple):
    days: int
    percent: Decimal


class Heat(NamedTuple):
    value: Decimal
    unit: str


class Reading(NamedTuple):
    register: Register
    opening: Mark
    closing: Mark
    errors: tuple[Misregistration, ...] = ()
    heat: Heat | None = None
    """Only where one bill adds up a meter of volume and a meter of energy."""

    @property
    def period(self) -> Period:
        return Period(self.opening.date, self.closing.date)

    @property
    def turned(self) -> Decimal:
        return advance(self.opening.value, self.closing.value, self.register.dials)

    @property
    def rolled_over(self) -> bool:
        return self.closing.value < self.opening.value

    @property
    def usage(self) -> Decimal:
        """In the meter's unit. An error that covers some of the days corrects their share."""
        registered = self.turned * self.register.multiplier * self.register.correction_factor
        excess = sum(
            registered * days * percent / (self.period.days * (100 + percent))
            for days, percent in self.errors
        )
        return registered - excess

    def usage_in(self, unit: Unit) -> Decimal:
        own = self.register.unit
        if self.heat is None or own.is_volume == unit.is_volume:
            return convert(self.usage, own, unit)
        return EXACT.divide(*converted_by_heat(self.usage, own, unit, *self.heat))

    def dump(self) -> dict[str, Any]:
        meter = self.register
        stored = {
            "key": meter.key,
            "meter": meter.number,
            "dials": meter.dials,
            "unit": meter.unit.value,
            "multiplier": plain(meter.multiplier),
            "correction_factor": plain(meter.correction_factor),
            "opening": _dump_mark(self.opening),
            "closing": _dump_mark(self.closing),
        }
        if self.errors:
            stored["errors"] = [[days, plain(percent)] for days, percent in self.errors]
        if self.heat:
            stored["heat"] = [plain(self.heat.value), self.heat.unit]
        return stored

    @classmethod
    def load(cls, stored: dict[str, Any]) -> "Reading":
        register = Register(
            int(stored["key"]),
            stored["meter"],
            stored["dials"],
            Unit(stored["unit"]),
            Decimal(stored["multiplier"]),
            Decimal(stored["correction_factor"]),
        )
        errors = tuple(Misregistration(d, Decimal(p)) for d, p in stored.get("errors", ()))
        heat = Heat(Decimal(stored["heat"][0]), stored["heat"][1]) if "heat" in stored else None
        marks = _load_mark(stored["opening"]), _load_mark(stored["closing"])
        return cls(register, *marks, errors, heat)


def total_usage(readings: list[Reading], unit: Unit) -> Decimal:
    return round_to(sum((each.usage_in(unit) for each in readings), ZERO), QUANTITY_PLACES)


def _dump_mark(mark: Mark) -> list[str]:
    return [mark.date.isoformat(), plain(mark.value), str(mark.type)]


def _load_mark(stored: list[str]) -> Mark:
    return Mark(date.fromisoformat(stored[0]), Decimal(stored[1]), stored[2])
