from common.loading import Loader
from common.outcomes import Outcome
from common.tables import Column, Row, Table
from supply.loaders.contacts import ADDRESS, EMAIL, PHONE, contact_of
from supply.operations.elections.approvals import NewApproval, approve_suppliers
from tariffs.loaders import UTILITY
from tariffs.queries import Utilities, latest_today


class ApprovedSupplierLoader(Loader[NewApproval]):
    kind = "approved-suppliers"
    permission = "supply.add_approvedsupplier"
    may_be_given = ("utility",)
    columns = (
        UTILITY,
        Column(
            "supplier", synonyms=("supplier name", "name", "marketer", "operator"), help="Its name"
        ),
        Column(
            "agreement_date",
            synonyms=("signed", "date signed", "agreement signed"),
            help="When it signed",
        ),
        Column("start_date", required=False, help="If it is listed later than it signed"),
        ADDRESS,
        EMAIL,
        PHONE,
    )

    def begin(self, table: Table) -> None:
        self._utilities = Utilities()

    def parse(self, row: Row) -> NewApproval:
        utility = self._utilities.named(self.identifier(row, "utility"))
        order = utility.date_order
        if not (row.has("address") or row.has("email")):
            self.doubt(row, "gives no address or e-mail to which start dates can be sent")
        return NewApproval(
            utility,
            row.text("supplier", max_length=64),
            self.date(row, "agreement_date", order),
            self.date(row, "start_date", order) if row.has("start_date") else None,
            contact_of(row),
        )

    def describe(self, entry: NewApproval) -> str:
        return f"{entry.name}: listed from {entry.start_date or entry.agreement_date}"

    def store(self, entries: list[NewApproval]) -> list[Outcome]:
        return approve_suppliers(entries, actor=self.options.actor, today=latest_today())
