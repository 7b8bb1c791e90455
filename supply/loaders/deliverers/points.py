from collections.abc import Sequence
from datetime import date

from django.utils import timezone

from accounts.models import Account
from accounts.queries import ByNumber
from common.loading import Loader
from common.outcomes import Outcome
from common.tables import Column, Row, Table
from supply.loaders.contacts import EMAIL, PHONE, contact_of
from supply.operations.deliverers.points import NewPoint, Progress, bring_in_points
from tariffs.loaders import UTILITY
from tariffs.queries import Utilities

_CONDITIONS = ("meter", "end_user", "agreement_date")


class ReceiptPointLoader(Loader[NewPoint]):
    kind = "receipt-points"
    permission = "supply.add_receiptpoint"
    may_be_given = ("utility",)
    columns = (
        Column(
            "point",
            synonyms=("receipt point", "point code", "code"),
            help="The receipt point's code",
        ),
        Column(
            "deliverer",
            synonyms=("deliverer name", "producer"),
            help="The name of whoever delivers there",
        ),
        UTILITY,
        Column("origin", synonyms=("origin of gas", "source"), help="One of the book's origins"),
        Column("location", required=False, help="Where it is"),
        Column("address", required=False, help="The deliverer's, for invoices and letters"),
        EMAIL,
        PHONE,
        Column("meter", required=False, synonyms=("meter number",), help="The meter's number"),
        Column("automatic_shutoff", required=False, help="Yes or no"),
        Column("end_user", required=False, help="A transportation customer's account"),
        Column("agreement_date", required=False, help="When the agreement was signed"),
        Column("start_date", required=False, help="For a point that already delivers"),
    )

    def begin(self, table: Table) -> None:
        self._utilities = Utilities()

    def look_up(self, rows: Sequence[Row]) -> None:
        self._accounts = ByNumber(Account.objects.all(), self.identifiers(rows, "end_user"))

    def parse(self, row: Row) -> NewPoint:
        utility = self._utilities.named(self.identifier(row, "utility"))

        def day(name: str) -> date | None:
            return self.date(row, name, utility.date_order) if row.has(name) else None

        end_user = self._accounts.get(row.identifier("end_user")) if row.has("end_user") else None
        if row.has("start_date") and not all(map(row.has, _CONDITIONS)):
            self.doubt(row, "already delivers, but lacks a meter, an end user or an agreement")
        return NewPoint(
            utility=utility,
            code=row.identifier("point"),
            deliverer=row.text("deliverer"),
            origin=row.text("origin"),
            contact=contact_of(row),
            progress=Progress(
                agreement_signed_on=day("agreement_date"),
                end_user=end_user,
                meter=row.identifier("meter") if row.has("meter") else "",
                has_shutoff=row.has("automatic_shutoff") and row.flag("automatic_shutoff"),
                location=row.text("location", default="", max_length=300),
            ),
            start_date=day("start_date"),
        )

    def describe(self, entry: NewPoint) -> str:
        state = f"delivering since {entry.start_date}" if entry.start_date else "not yet accepted"
        return f"{entry.code}: {entry.origin} gas from {entry.deliverer}, {state}"

    def store(self, entries: list[NewPoint]) -> list[Outcome]:
        return bring_in_points(entries, actor=self.options.actor, now=timezone.now())
