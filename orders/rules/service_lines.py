"""Service lines, excess flow valves and special service: who may have them, and at what price."""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from enum import StrEnum

from common.money import NO_MONEY, round_money
from common.numbers import grouped
from tariffs.book.service_lines import ExcessFlowValves, Exemption, ServiceLines


class WorkKind(StrEnum):
    LINE = "service-line"
    VALVE = "excess-flow-valve"
    RELOCATION = "relocation"
    NON_STANDARD = "non-standard"

    @property
    def label(self) -> str:
        if self is WorkKind.NON_STANDARD:
            return "Non-standard construction"
        return self.value.replace("-", " ").capitalize()


SPECIAL = (WorkKind.RELOCATION, WorkKind.NON_STANDARD)


class Stage(StrEnum):
    REQUESTED = "requested"
    ESTIMATED = "estimated"
    SIGNED = "signed"
    COMPLETED = "completed"
    CANCELLED = "cancelled"


UNSIGNED = (Stage.REQUESTED, Stage.ESTIMATED)
UNDER_WAY = (*UNSIGNED, Stage.SIGNED)


@dataclass(frozen=True, kw_only=True)
class Survey:
    """What the company knows of a line on which a valve is asked for."""

    scfh: int
    lowest_psig: Decimal
    contaminants: bool = False
    interference: bool = False
    unavailable: bool = False
    is_required: bool = False
    """The company must install one here, asked or not."""


def reasons_against_valve(survey: Survey, terms: ExcessFlowValves) -> list[str]:
    """The tariff's charge does not reach these lines, so no decision can allow it."""
    reasons = []
    if not 0 < survey.scfh <= terms.most_scfh:
        reasons.append(
            f"The line carries {survey.scfh:,} SCFH. {terms.source} covers lines of up to "
            f"{terms.most_scfh:,} SCFH."
        )
    if survey.is_required:
        reasons.append("The company must install a valve on this line, so it cannot charge for it.")
    return reasons


def exemptions_from_valve(survey: Survey, terms: ExcessFlowValves) -> list[str]:
    """The company need not install one, but may."""
    found = {
        Exemption.LOW_PRESSURE: (
            survey.lowest_psig < terms.least_psig,
            f"The line does not operate at {grouped(terms.least_psig)} PSIG or more all year.",
        ),
        Exemption.CONTAMINANTS: (
            survey.contaminants,
            "Contaminants found in the gas could interfere with a valve.",
        ),
        Exemption.INTERFERENCE: (
            survey.interference,
            "A valve could interfere with necessary operation or maintenance.",
        ),
        Exemption.UNAVAILABLE: (
            survey.unavailable,
            "No valve that meets the standards is commercially available.",
        ),
    }
    return [words for name, (holds, words) in found.items() if holds and name in terms.exemptions]


def valve_deposit(estimate: Decimal, terms: ExcessFlowValves) -> Decimal:
    return round_money(estimate * terms.deposit_percent / 100)


def last_day_to_pay(completed: date, terms: ExcessFlowValves) -> date:
    return completed + timedelta(days=terms.days_to_pay)


def reasons_against_months(months: int, terms: ServiceLines) -> list[str]:
    """No months is a lump sum."""
    if 0 <= months <= terms.most_months:
        return []
    return [f"{terms.source} allows up to {terms.most_months} monthly payments, not {months}."]


def incremental_cost(cost: Decimal, standard_cost: Decimal) -> Decimal:
    return max(cost - standard_cost, NO_MONEY)


def is_same_name(one: str, other: str) -> bool:
    return one.casefold().split() == other.casefold().split()
