"""The parts of a book that govern work done at a customer's or another party's cost."""

from enum import StrEnum
from typing import Annotated

from pydantic import Field

from tariffs.book.versions import Code, Count, Month, NonNegative, Positive, Version


class Exemption(StrEnum):
    """Why the company need not install an excess flow valve."""

    LOW_PRESSURE = "low-pressure"
    CONTAMINANTS = "contaminants"
    INTERFERENCE = "interference"
    UNAVAILABLE = "unavailable"


class ServiceLines(Version):
    most_months: Count = 0
    """How long monthly payments may run. With none, only a lump sum is offered."""
    winter_months: tuple[Month, ...] = ()


class ExcessFlowValves(Version):
    fee: Code
    """The fee, at actual cost, that gives the charge its words and its taxes."""
    most_scfh: Positive
    least_psig: NonNegative
    exemptions: tuple[Exemption, ...] = ()
    deposit_percent: Annotated[int, Field(strict=True, ge=0, le=100)]
    days_to_pay: Count
    """From completion. What is unpaid after the last of them goes on the gas bill."""


class SpecialService(Version):
    """Relocation and non-standard construction are charged at cost, so it has no figures."""
