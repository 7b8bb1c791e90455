"""A whole book, with its schedules, riders and fees."""

from collections.abc import Iterator
from datetime import date
from typing import Annotated, Literal
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import AfterValidator, Field, StrictBool, StringConstraints

from common.refusals import Refusal
from tariffs.book.charges import Charge, Input
from tariffs.book.collections import Disconnection, MedicalCertificates, Reconnection
from tariffs.book.contracts import Contracts
from tariffs.book.curtailment import CurtailmentPlan
from tariffs.book.deposits import Deposits
from tariffs.book.elections import ExpansionRate, SupplyElections
from tariffs.book.extensions import MainExtensions
from tariffs.book.plans import IncomePlanTerms, PaymentPlans, Pledges, ReconnectOrder
from tariffs.book.quality import GasQuality
from tariffs.book.reserved import Reserved
from tariffs.book.service import ServiceTerms
from tariffs.book.service_lines import ExcessFlowValves, ServiceLines, SpecialService
from tariffs.book.supplier_assignment import SupplierAssignment
from tariffs.book.terms import BackBilling, BalanceTransfers, Calendar, Metering, PaymentTerms
from tariffs.book.transportation import Transportation
from tariffs.book.uncollectibles import UncollectibleExpense
from tariffs.book.versions import (
    Code,
    Count,
    CustomerClass,
    GasUnit,
    Month,
    NonNegative,
    Number,
    Part,
    Places,
    Positive,
    Text,
    Version,
    version_on,
)


class Proration(Part):
    """How many months a period counts for when it is shorter or longer than usual."""

    method: Literal["days", "whole-months"]
    shortest: Count = 0
    longest: Positive
    month_days: Positive
    source: Text | None = None


class DemandRule(Part):
    """How a demand input is worked out from an account's history."""

    input: Code
    source: Text
    winter_months: tuple[Month, ...]
    base_months: tuple[Month, ...]
    degree_day_base: Number
    expires_months: Positive
    base_use_input: Code
    heat_factor_input: Code
    design_day_input: Code


class Rider(Version):
    title: Text
    charges: tuple[Charge, ...]


class Schedule(Rider):
    unit: GasUnit
    service: Code = "delivery"
    """An account has one schedule at a time for each service."""
    classes: tuple[CustomerClass, ...] = tuple(CustomerClass)
    regulated: StrictBool = True
    several_meters: StrictBool = False
    heat_content: Code | None = None
    """The input that converts between volume and energy."""
    round_usage: Places | None = None
    proration: Proration | None = None
    floors: dict[str, NonNegative] = {}
    demand: DemandRule | None = None
    riders: tuple[Code, ...] = ()


class Fee(Version):
    description: Text
    amount: NonNegative | None = None
    """Left out for work that is charged at its actual cost."""
    riders: tuple[Code, ...] = ()


def _known_time_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError(f"unknown time zone {name!r}") from None
    return name


class Book(Part):
    name: Code
    title: Text
    filing: str = ""
    currency: Annotated[str, StringConstraints(pattern=r"^[A-Z]{3}$")]
    time_zone: Annotated[str, AfterValidator(_known_time_zone)]
    rate_changes: Literal["bill-date", "days-of-service"] = "bill-date"
    calendar: Calendar = Field(default_factory=Calendar)
    seasons: dict[Code, tuple[Month, ...]] = {}
    inputs: dict[Code, Input] = {}
    schedules: dict[Code, Annotated[tuple[Schedule, ...], Field(min_length=1)]]
    riders: dict[Code, Annotated[tuple[Rider, ...], Field(min_length=1)]] = {}
    fees: dict[Code, Annotated[tuple[Fee, ...], Field(min_length=1)]] = {}
    payment_terms: tuple[PaymentTerms, ...] = ()
    metering: tuple[Metering, ...] = ()
    back_billing: tuple[BackBilling, ...] = ()
    balance_transfers: tuple[BalanceTransfers, ...] = ()
    uncollectible_expense: tuple[UncollectibleExpense, ...] = ()
    service: tuple[ServiceTerms, ...] = ()
    disconnection: tuple[Disconnection, ...] = ()
    medical_certificates: tuple[MedicalCertificates, ...] = ()
    reconnection: tuple[Reconnection, ...] = ()
    contracts: tuple[Contracts, ...] = ()
    deposits: tuple[Deposits, ...] = ()
    main_extensions: tuple[MainExtensions, ...] = ()
    service_lines: tuple[ServiceLines, ...] = ()
    excess_flow_valves: tuple[ExcessFlowValves, ...] = ()
    special_service: tuple[SpecialService, ...] = ()
    payment_plans: tuple[PaymentPlans, ...] = ()
    income_plan: tuple[IncomePlanTerms, ...] = ()
    pledges: tuple[Pledges, ...] = ()
    reconnect_orders: tuple[ReconnectOrder, ...] = ()
    gas_quality: tuple[GasQuality, ...] = ()
    curtailment: tuple[CurtailmentPlan, ...] = ()
    expansion_rate: tuple[ExpansionRate, ...] = ()
    supply_elections: tuple[SupplyElections, ...] = ()
    reserved: dict[Code, Reserved] = {}
    transportation: tuple[Transportation, ...] = ()
    supplier_assignment: tuple[SupplierAssignment, ...] = ()

    def reserved_under(self, schedule: str) -> Reserved:
        return self.reserved.get(schedule) or Reserved()

    def versions_of(self, schedule: str) -> tuple[Schedule, ...]:
        try:
            return self.schedules[schedule]
        except KeyError:
            raise Refusal(
                f"Book {self.name} has no schedule {schedule!r}: "
                f"it has {', '.join(self.schedules)}."
            ) from None

    def nearest_schedule(self, schedule: str, day: date) -> Schedule:
        """The version in force, or else the first: for its description, never for its rates."""
        versions = self.versions_of(schedule)
        return version_on(versions, day) or min(versions, key=lambda version: version.effective)

    def dated_parts(self) -> Iterator[tuple[str, Version]]:
        """Every version that can set a figure on a bill, under the name that bills know it by."""
        for section in ("schedules", "riders", "fees"):
            for code, versions in getattr(self, section).items():
                yield from ((version_key(f"{section}.{code}", each), each) for each in versions)
        yield from ((version_key("payment_terms", each), each) for each in self.payment_terms)


def version_key(place: str, version: Version) -> str:
    revision = f" revision {version.revision}" if version.revision > 1 else ""
    return f"{place}[{version.effective}{revision}]"
