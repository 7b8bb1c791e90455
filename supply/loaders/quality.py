import re
from collections import defaultdict
from datetime import datetime, time
from decimal import Decimal

from dateutil import parser
from django.utils import timezone

from common.loading import Loader
from common.outcomes import Outcome
from common.refusals import Refusal
from common.tables import Column, FileRefusal, Row, Table
from supply.models import ReceiptPoint
from supply.operations.quality.results import NewResult, Source, record_results
from supply.queries.deliverers.points import points
from supply.rules.quality import Basis, Method
from tariffs.models import Utility

_METHODS = {
    **dict.fromkeys(["field", "in-field", "in field", "analyser", "analyzer"], Method.FIELD),
    **dict.fromkeys(["lab", "laboratory"], Method.LAB),
}
_BASES = {"dry": Basis.DRY, **dict.fromkeys(["saturated", "sat", "wet"], Basis.SATURATED)}
_CLOCK = re.compile(r"(?<![\d:+-])\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?", re.IGNORECASE)
_LONGEST = 64

_Entry = tuple[ReceiptPoint, NewResult]


class GasResultLoader(Loader[_Entry]):
    kind = "gas-results"
    permission = "supply.add_gasresult"
    columns = (
        Column(
            "point",
            synonyms=("receipt point", "point code", "sample point"),
            help="The receipt point's code",
        ),
        Column(
            "date",
            synonyms=("sample date", "date sampled", "test date"),
            help="When the sample was taken",
        ),
        Column("method", synonyms=("testing method",), help="field or lab"),
        Column(
            "parameter",
            synonyms=("analyte", "constituent", "component"),
            help="What was measured, as the book names it",
        ),
        Column("value", synonyms=("result",), help="A number, <0.01, ND or pass", numeric=True),
        Column("unit", synonyms=("units", "uom"), help="The value's, such as ppmv"),
        Column("basis", required=False, help="dry (the default) or saturated"),
        Column("time", required=False, synonyms=("sample time",), help="On the utility's clocks"),
    )

    def begin(self, table: Table) -> None:
        self._points = {point.code.casefold(): point for point in points()}

    def parse(self, row: Row) -> _Entry:
        code = row.identifier("point")
        if (point := self._points.get(code.casefold())) is None:
            raise Refusal(f"Unknown receipt point {code}.")
        return point, NewResult(
            taken_at=self._moment(row, point.utility),
            method=row.choice("method", _METHODS),
            name=row.text("parameter"),
            value=(value := _value(row)),
            unit=row.text("unit", default="", max_length=_LONGEST),
            basis=row.choice("basis", _BASES) if row.has("basis") else Basis.DRY,
            decimal_comma=isinstance(value, str) and row.has_decimal_comma("value"),
        )

    def describe(self, entry: _Entry) -> str:
        point, new = entry
        return f"{point} on {new.taken_at.date()}: {new.name} {new.value} {new.unit} ({new.method})"

    def store(self, entries: list[_Entry]) -> list[Outcome]:
        by_point: dict[ReceiptPoint, list[NewResult]] = defaultdict(list)
        for point, result in entries:
            by_point[point].append(result)
        actor, now = self.options.actor, timezone.now()
        outcomes = {
            point: iter(record_results(point, results, source=Source.FILE, actor=actor, now=now))
            for point, results in by_point.items()
        }
        return [next(outcomes[point]) for point, _ in entries]

    def _moment(self, row: Row, utility: Utility) -> datetime:
        """The time may have its own column, or follow the date."""
        day = self.past_date(row, "date", utility.date_order)
        text = row.text("time" if row.has("time") else "date")
        if (clock := _CLOCK.search(text)) is None and not row.has("time"):
            return utility.calendar.at(day)
        moment = utility.calendar.at(day, _time(clock[0] if clock else "", text))
        # Programs write a bare date as midnight in any zone, so that is left on its day.
        return moment if moment.time() == time.min else _with_offset(text) or moment


def _with_offset(cell: str) -> datetime | None:
    try:
        moment = datetime.fromisoformat(cell)
    except ValueError:
        return None
    return moment if moment.tzinfo else None


def _time(clock: str, cell: str) -> time:
    try:
        return parser.parse(clock).time()
    except ValueError:
        raise Refusal(f"The time must be one such as 14:30, not {cell!r}.") from None


def _value(row: Row) -> Decimal | str:
    """What is not a plain number is left for the rules to read."""
    try:
        return row.decimal("value")
    except FileRefusal:
        raise
    except Refusal:
        return row.text("value", max_length=_LONGEST)
