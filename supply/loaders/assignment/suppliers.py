from common.loading import Loader
from common.outcomes import Outcome, Stored
from common.tables import Column, Row, Table
from supply.loaders.contacts import ADDRESS, EMAIL, PHONE, contact_of
from supply.operations.assignment.participation import Application, Figures, take_applications
from tariffs.loaders import UTILITY
from tariffs.queries import Utilities, latest_today

SUPPLIER = Column("supplier", synonyms=("supplier name", "name", "marketer"), help="Its name")


class SupplierLoader(Loader[Application]):
    kind = "suppliers"
    permission = "supply.add_supplier"
    may_be_given = ("utility",)
    columns = (
        UTILITY,
        SUPPLIER,
        Column(
            "customers",
            synonyms=("customer count", "number of customers"),
            numeric=True,
            help="Under contract, outside the programme",
        ),
        Column(
            "annual_mcf",
            synonyms=("annual load", "load", "mcf"),
            help="Its customers' yearly load",
            numeric=True,
        ),
        Column(
            "joined_date",
            synonyms=("joined", "date joined", "join date", "start date"),
            help="When it joined the programme",
        ),
        ADDRESS,
        EMAIL,
        PHONE,
    )

    def begin(self, table: Table) -> None:
        self._utilities = Utilities()

    def parse(self, row: Row) -> Application:
        utility = self._utilities.named(self.identifier(row, "utility"))
        return Application(
            utility=utility,
            name=row.identifier("supplier"),
            figures=Figures(row.integer("customers"), row.decimal("annual_mcf")),
            joined_date=self.date(row, "joined_date", utility.date_order),
            contact=contact_of(row),
        )

    def describe(self, entry: Application) -> str:
        return f"{entry.name}: {entry.figures}, from {entry.joined_date}"

    def store(self, entries: list[Application]) -> list[Outcome]:
        outcomes = take_applications(entries, actor=self.options.actor, today=latest_today())
        self.notes += [
            f"{entry.name} is not eligible, and is recorded as not taking part: {entry.shortfall}."
            for entry, outcome in zip(entries, outcomes, strict=True)
            if outcome is Stored.ADDED and entry.shortfall
        ]
        return outcomes
