from common.loading import Loader
from common.outcomes import Outcome
from common.tables import Column, Row, Table
from supply.loaders.deliverers.points import email_of
from supply.operations.deliverers.accounts import Contact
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
        Column("address", required=False, help="Where letters go"),
        Column("email", required=False, help="An e-mail address"),
        Column("phone", required=False, help="A telephone number"),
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
            Contact(
                row.text("address", default="", max_length=300),
                email_of(row),
                row.text("phone", default="", max_length=40),
            ),
        )

    def describe(self, entry: NewApproval) -> str:
        return f"{entry.name}: listed from {entry.start_date or entry.agreement_date}"

    def store(self, entries: list[NewApproval]) -> list[Outcome]:
        return approve_suppliers(entries, actor=self.options.actor, today=latest_today())
