"""What a crew reports when it has done a job."""

from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import Annotated

from pydantic import AwareDatetime, BaseModel, ConfigDict, Field

from common.money import round_money
from common.numbers import ONE
from common.units import Unit
from orders.rules.orders import Kind


class _Value(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class CostKind(StrEnum):
    LABOUR = "labour"
    MATERIAL = "material"


class Proof(StrEnum):
    ADMISSION = "admission"
    DOCUMENTS = "documents"
    OBSERVATION = "observation"


class Cost(_Value):
    kind: CostKind
    description: str
    quantity: Decimal
    """Hours, for labour."""
    unit_cost: Decimal | None = None
    """For labour, the crew's hourly cost unless given."""


class MeterDetails(_Value):
    number: str
    dials: int
    unit: Unit
    start_read: Decimal
    multiplier: Decimal = ONE
    correction_factor: Decimal = ONE


class Work(_Value):
    done_at: AwareDatetime
    notes: str = ""
    reads: Annotated[dict[str, Decimal], Field(default_factory=dict)]
    """By meter number."""
    costs: tuple[Cost, ...] = ()
    leak_test_passed: bool | None = None
    piping_inspected_by: str = ""
    hazard_cleared: bool = False
    new_meter: MeterDetails | None = None
    error_percent: Decimal | None = None
    """A meter test's result: 4 if it ran 4% fast, -4 if slow."""
    error_since: date | None = None
    proof: Proof | None = None
    """Of tampering. The notes describe it."""
    shut_off: bool = False
    """The crew found a hazard or tampering, and turned the gas off."""


_ALWAYS = ("done_at", "notes", "reads", "costs")
_TO_TURN_ON = ("leak_test_passed", "hazard_cleared", "new_meter")
_PARTICULAR = {
    Kind.TURN_ON: (*_TO_TURN_ON, "piping_inspected_by"),
    Kind.TRANSFER: _TO_TURN_ON,
    Kind.RECONNECT: _TO_TURN_ON,
    Kind.METER_SET: ("new_meter", "leak_test_passed"),
    Kind.METER_EXCHANGE: ("new_meter",),
    Kind.METER_TEST: ("error_percent", "error_since", "new_meter"),
    Kind.TAMPERING: ("proof", "shut_off"),
    Kind.LEAK: ("shut_off", "hazard_cleared"),
}


def fields_for(kind: str) -> tuple[str, ...]:
    """The parts of a report that mean something for this kind of order."""
    return (*_ALWAYS, *_PARTICULAR.get(Kind(kind), ()))


def stray_fields(kind: str, work: Work) -> list[str]:
    """Acting on the rest and passing over these would lose what the crew said."""
    given = work.model_dump(exclude_defaults=True)
    return [name for name in given if name not in fields_for(kind)]


def cost_of(quantity: Decimal, unit_cost: Decimal) -> Decimal:
    return round_money(quantity * unit_cost)
