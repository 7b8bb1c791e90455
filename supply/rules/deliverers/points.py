"""What must be in place before local gas is accepted, and who pays for what."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum


class Status(StrEnum):
    APPLIED = "applied"
    ACCEPTED = "accepted"
    PARTLY_REFUSED = "partly-refused"
    REFUSED = "refused"
    BARRED = "barred"


FLOWING = frozenset({Status.ACCEPTED, Status.PARTLY_REFUSED})
STOPPED = frozenset({Status.PARTLY_REFUSED, Status.REFUSED})


class Expense(StrEnum):
    STUDY = "study"
    METER = "meter"
    EQUIPMENT = "equipment"
    MONITORING = "monitoring"
    LAB_TEST = "lab-test"
    BTU_DETERMINATION = "btu-determination"
    METER_TEST = "meter-test"

    @property
    def label(self) -> str:
        return _EXPENSES.get(self) or self.value.replace("-", " ").capitalize()


_EXPENSES = {
    Expense.STUDY: "Study or analysis",
    Expense.EQUIPMENT: "Shut-off, regulator, filter or other equipment",
    Expense.MONITORING: "Continuous monitoring",
}
PLANT = frozenset({Expense.METER, Expense.EQUIPMENT})


@dataclass(frozen=True, kw_only=True)
class Readiness:
    is_barred: bool
    bears_costs: bool
    studied_on: date | None
    equipped_on: date | None
    agreement_signed_on: date | None
    has_meter: bool
    lacks_required_shutoff: bool
    end_user: str
    """An account's number, if one has been named."""
    end_user_transports: bool


def reasons_against_accepting(point: Readiness, day: date) -> list[str]:
    def is_done(done_on: date | None) -> bool:
        return done_on is not None and done_on <= day

    conditions = {
        "The deliverer is barred for good.": not point.is_barred,
        "The deliverer has not agreed to bear the cost of studies and equipment.": (
            point.bears_costs
        ),
        f"The studies were not finished by {day}.": is_done(point.studied_on),
        f"The equipment was not approved by {day}.": is_done(point.equipped_on),
        f"No interconnection agreement was signed by {day}.": is_done(point.agreement_signed_on),
        "The point has no meter.": point.has_meter,
        "The automatic shut-off that the company requires is not fitted.": (
            not point.lacks_required_shutoff
        ),
        "No end user is named.": bool(point.end_user),
        f"The end user, account {point.end_user}, is not a transportation customer.": (
            point.end_user_transports or not point.end_user
        ),
    }
    return [reason for reason, is_met in conditions.items() if not is_met]
