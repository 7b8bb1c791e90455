"""The order in which customers give up gas when there is too little for everyone."""

from typing import Annotated, Literal, Self

from pydantic import Field, StrictBool, model_validator

from tariffs.book.versions import Code, CustomerClass, GasUnit, NonNegative, Part, Text, Version


class Reach(Part):
    """What one step may take from the accounts of some classes."""

    classes: Annotated[tuple[CustomerClass, ...], Field(min_length=1)]
    boiler_fuel_over: NonNegative | None = None
    """Only boiler fuel, and only from an account that burns more than this a day."""
    only_the_excess: StrictBool = False
    """Such an account keeps its boiler fuel up to that figure."""
    limit_percent: Annotated[int, Field(strict=True, ge=1, le=100)] | None = None
    """Of an account's requirement, counting what earlier steps took."""
    spares_plant_protection: StrictBool = True
    pro_rata_on: Literal["curtailable", "requirement"] = "curtailable"
    """What an account's share is in proportion to: what this step may take, or all it has left."""


class Step(Part):
    title: Text
    takes: Annotated[tuple[Reach, ...], Field(min_length=1)]

    @model_validator(mode="after")
    def _names_a_class_once(self) -> Self:
        classes = [each for reach in self.takes for each in reach.classes]
        if len(classes) != len(set(classes)):
            raise ValueError("a step may name each class only once")
        return self


class CurtailmentPlan(Version):
    unit: GasUnit
    steps: Annotated[tuple[Step, ...], Field(min_length=1)]
    commission: Text
    """Who is sent a copy of a notice of termination, and may stay it."""
    fee: Code
    """The fee, at actual cost, that gives the charge for an overrun its words and its taxes."""
    own_gas_schedules: tuple[Code, ...] = ()
    """Their customers bring gas of their own, which is never curtailed."""
    restored_when: Literal["eased", "unrestricted"] = "eased"
    """A termination ends when the account is authorized more than it overran, or is not cut."""
