from django.utils import timezone

from accounts.loaders.base import ACCOUNT, AccountRowLoader
from billing.documents.wording import gas
from common.outcomes import Outcome
from common.tables import Column, Row
from common.units import parse_unit
from supply.operations.curtailment.requirements import NewRequirement, state_requirements
from supply.operations.curtailment.use import NewUse, record_use

_UNIT = Column("unit", synonyms=("units", "uom"), help="Such as ccf or mcf")
_PARTS = (
    Column(
        "boiler_fuel",
        required=False,
        synonyms=("boiler", "boilers"),
        help="The part of the total that boilers burn",
        numeric=True,
    ),
    Column(
        "plant_protection",
        required=False,
        synonyms=("protection",),
        help="The part of the total that keeps the plant from harm",
        numeric=True,
    ),
    Column(
        "own_gas",
        required=False,
        synonyms=("transported", "customer owned"),
        numeric=True,
        help="What a transportation customer brings, unless it nominates. If blank, all of it",
    ),
)


class RequirementLoader(AccountRowLoader[NewRequirement]):
    kind = "requirements"
    permission = "supply.add_dailyrequirement"
    may_be_given = ("account", "unit")
    columns = (
        ACCOUNT,
        Column(
            "date",
            synonyms=("effective date", "effective", "start date", "from"),
            help="The first day that the figures apply",
        ),
        Column(
            "total", synonyms=("requirement", "daily requirement"), numeric=True, help="For a day"
        ),
        _UNIT,
        *_PARTS,
    )

    def parse(self, row: Row) -> NewRequirement:
        account = self.account(row)
        return NewRequirement(
            account,
            self.date(row, "date", account.utility.date_order),
            parse_unit(self.identifier(row, "unit")),
            row.decimal("total"),
            **{part.name: row.decimal(part.name) for part in _PARTS if row.has(part.name)},
        )

    def describe(self, entry: NewRequirement) -> str:
        return (
            f"{entry.account.number}: {gas(entry.total, entry.unit)} a day from "
            f"{entry.start_date}, with {gas(entry.boiler_fuel, entry.unit)} of boiler fuel and "
            f"{gas(entry.plant_protection, entry.unit)} of plant protection"
        )

    def store(self, entries: list[NewRequirement]) -> list[Outcome]:
        return state_requirements(entries, actor=self.options.actor)


class CurtailedUseLoader(AccountRowLoader[NewUse]):
    kind = "curtailed-use"
    permission = "supply.add_curtaileduse"
    may_be_given = ("account", "unit")
    columns = (
        ACCOUNT,
        Column("date", synonyms=("gas day", "day"), help="The gas day"),
        Column(
            "used",
            synonyms=("usage", "use", "volume", "consumed", "quantity"),
            numeric=True,
            help="On that day",
        ),
        _UNIT,
    )

    def parse(self, row: Row) -> NewUse:
        unit = parse_unit(self.identifier(row, "unit"))
        return NewUse(self.account(row), self.local_date(row, "date"), row.decimal("used"), unit)

    def describe(self, entry: NewUse) -> str:
        return f"{entry.account.number}: {gas(entry.used, entry.unit)} on {entry.date}"

    def store(self, entries: list[NewUse]) -> list[Outcome]:
        return record_use(entries, actor=self.options.actor, now=timezone.now())
