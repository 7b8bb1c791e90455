from collections.abc import Sequence

from accounts.loaders.base import METER
from accounts.models import Meter
from accounts.operations.reads import NewRead, record_reads
from accounts.queries import ByNumber
from accounts.rules.reads import ReadType
from common.loading import Loader
from common.outcomes import Outcome
from common.tables import Column, Row, Table
from tariffs.queries import Utilities

_READ_TYPE = Column(
    "type",
    required=False,
    synonyms=("read type", "reading type"),
    help="actual (the default), customer, estimated, daily or check",
)
READ_TYPES = {each.value: each for each in ReadType} | {
    **dict.fromkeys(["a", "act", "amr", "ami", "regular", "actual read"], ReadType.ACTUAL),
    **dict.fromkeys(["e", "est", "estimate", "estimated read", "calculated"], ReadType.ESTIMATED),
    **dict.fromkeys(["c", "cust", "self", "customer read"], ReadType.CUSTOMER),
}


class ReadLoader(Loader[NewRead]):
    kind = "reads"
    permission = "accounts.add_read"
    may_be_given = ("meter",)
    columns = (
        METER,
        Column(
            "date",
            synonyms=("read date", "reading date", "date read", "end date"),
            help="When the meter was read",
        ),
        Column(
            "read",
            synonyms=(
                *("meter read", "reading", "meter reading", "current read", "current reading"),
                *("present read", "present reading", "read value", "register", "index"),
            ),
            help="What the register shows",
            numeric=True,
        ),
        _READ_TYPE,
    )

    def begin(self, table: Table) -> None:
        self._utilities = Utilities().by_id

    def look_up(self, rows: Sequence[Row]) -> None:
        self._meters = ByNumber(Meter.objects.all(), self.identifiers(rows, "meter"))

    def parse(self, row: Row) -> NewRead:
        meter = self._meters.get(self.identifier(row, "meter"))
        return NewRead(
            meter=meter,
            date=self.past_date(row, "date", self._utilities[meter.utility_id].date_order),
            value=row.decimal("read"),
            type=row.choice("type", READ_TYPES) if row.has("type") else ReadType.ACTUAL,
        )

    def describe(self, entry: NewRead) -> str:
        return f"Meter {entry.meter} read {entry.value:f} on {entry.date} ({entry.type})"

    def store(self, entries: list[NewRead]) -> list[Outcome]:
        return record_reads(entries, actor=self.options.actor)
