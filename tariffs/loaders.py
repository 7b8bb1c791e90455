from common.loading import Loader
from common.outcomes import Outcome
from common.tables import Column, Row, Table
from tariffs.operations.prices import NewPrice, publish_prices
from tariffs.queries import Utilities

UTILITY = Column("utility", synonyms=("book", "company"), help="The name of its book")


class PriceLoader(Loader[NewPrice]):
    kind = "prices"
    permission = "tariffs.add_price"
    may_be_given = ("utility",)
    columns = (
        UTILITY,
        Column("series", synonyms=("input", "name"), help="An input's name, such as gas_cost"),
        Column(
            "effective_date",
            synonyms=("effective", "date", "from", "start date"),
            help="It holds from this day until the next price",
        ),
        Column(
            "value",
            synonyms=("price", "rate"),
            help="In the unit that the book gives the series",
            numeric=True,
        ),
        Column("supplier", required=False, help="For a price that is one supplier's"),
    )

    def begin(self, table: Table) -> None:
        self._utilities = Utilities()

    def parse(self, row: Row) -> NewPrice:
        utility = self._utilities.named(self.identifier(row, "utility"))
        return NewPrice(
            utility=utility,
            series=row.text("series").lower().replace(" ", "_"),
            effective_date=self.date(row, "effective_date", utility.date_order),
            value=row.decimal("value"),
            supplier=row.identifier("supplier") if row.has("supplier") else "",
        )

    def describe(self, entry: NewPrice) -> str:
        series = f"{entry.utility.code} {entry.series} {entry.supplier}".strip()
        return f"{series}: {entry.value:f} from {entry.effective_date}"

    def store(self, entries: list[NewPrice]) -> list[Outcome]:
        return publish_prices(entries, actor=self.options.actor)
