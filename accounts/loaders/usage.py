from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from itertools import pairwise

from accounts.loaders.base import ACCOUNT, AccountRowLoader
from accounts.loaders.reads import READ_TYPES
from accounts.models import PastUsage
from accounts.operations.history import LONGEST_PAST_PERIOD, record_past_usage
from accounts.rules.reads import ReadType
from common.numbers import QUANTITY_PLACES, plain, round_to
from common.outcomes import Outcome
from common.periods import Period
from common.refusals import Refusal
from common.tables import Column, FileRefusal, Row, Table
from common.tables.columns import header_key, match_headers
from common.tables.formulas import unwrap
from common.units import Unit, parse_unit

_DAY = timedelta(days=1)
_UNITS_IN_HEADERS = ("ccf", "mcf", "m3", "therms", "dth", "gj")


class UsageLoader(AccountRowLoader[PastUsage]):
    kind = "usage"
    permission = "accounts.add_pastusage"
    may_be_given = ("account", "unit")
    columns = (
        replace(ACCOUNT, required=False, help="Or named above the header"),
        Column("start", False, ("start date", "from", "period start"), help="Or give days"),
        Column(
            "end",
            synonyms=("end date", "to", "period end", "read date"),
            help="When the period ended",
        ),
        Column(
            "days",
            False,
            ("days in bill", "billing days", "number of days"),
            help="The period's length, in place of start",
        ),
        Column(
            "usage",
            synonyms=(
                *("quantity", "consumption"),
                *(f"usage {unit}" for unit in _UNITS_IN_HEADERS),
                *_UNITS_IN_HEADERS,
            ),
            help="The gas used in the period",
            numeric=True,
        ),
        Column("unit", False, ("units", "uom"), help="Or in the header, as in Usage (Ccf)"),
        Column("read_type", False, ("reading type",), help="actual or estimated"),
    )

    def begin(self, table: Table) -> None:
        super().begin(table)
        self._ends_are_inclusive: bool | None = None
        given = self.options.given
        if "account" not in table.found and "account" not in given:
            given["account"] = _account_in(table.preamble)
        if "start" not in table.found and "days" not in table.found:
            raise FileRefusal("The file needs a start column, or a days column.")
        header = header_key(table.found["usage"])
        self._stated_units = [parse_unit(u) for u in _UNITS_IN_HEADERS if header.endswith(u)]
        self._stated_units += [parse_unit(given["unit"])] if "unit" in given else []
        if not self._stated_units and "unit" not in table.found:
            raise FileRefusal("The usage has no unit. Add a unit column, or give --unit.")

    def look_up(self, rows: Sequence[Row]) -> None:
        super().look_up(rows)
        if self._ends_are_inclusive is None:
            self._ends_are_inclusive = self._next_starts_a_day_later(rows)
            if self._ends_are_inclusive:
                self.notes.append("Periods start the day after one ends, so end dates count.")

    def parse(self, row: Row) -> PastUsage:
        account, period = self.account(row), self._period(row)
        if period.end > account.start_date + _DAY:
            self.doubt(row, "ends after its account starts here, where its own bills take over")
        read_type = row.choice("read_type", READ_TYPES) if row.has("read_type") else None
        return PastUsage(
            account=account,
            start_date=period.start,
            end_date=period.end + _DAY if self._ends_are_inclusive else period.end,
            quantity=round_to(row.decimal("usage"), QUANTITY_PLACES),
            unit=self._unit(row).value,
            estimated=read_type is ReadType.ESTIMATED,
        )

    def describe(self, entry: PastUsage) -> str:
        return f"Account {entry.account.number} used {plain(entry.quantity)} {entry.unit}, {entry}"

    def store(self, entries: list[PastUsage]) -> list[Outcome]:
        return record_past_usage(entries)

    def _period(self, row: Row) -> Period:
        end = self.local_date(row, "end")
        if row.has("start") or not row.has("days"):
            return Period(self.local_date(row, "start"), end)
        if not 0 < (days := row.integer("days")) <= LONGEST_PAST_PERIOD:
            raise Refusal(f"days must be from 1 to {LONGEST_PAST_PERIOD}, not {days}.")
        return Period(end - days * _DAY, end)

    def _unit(self, row: Row) -> Unit:
        """The header, `--unit` and the row may each name it, but they must agree."""
        units = set(self._stated_units)
        if row.has("unit") or not units:
            units.add(parse_unit(row.text("unit")))
        if len(units) > 1:
            raise Refusal(f"The unit is given as both {' and '.join(sorted(units))}.")
        return units.pop()

    def _next_starts_a_day_later(self, rows: Sequence[Row]) -> bool:
        periods = []
        for row in rows:
            with suppress(Refusal):
                periods.append((self.account(row).pk, self._period(row)))
        gaps = Counter(
            later.start - earlier.end
            for (first, earlier), (second, later) in pairwise(sorted(periods))
            if first == second
        )
        return gaps[_DAY] > gaps[timedelta()]


def _account_in(preamble: list[list[str]]) -> str:
    for cells in preamble:
        if len(cells) > 1 and cells[1] and match_headers(cells[:1], [ACCOUNT]):
            return unwrap(cells[1])
    raise FileRefusal("The file names no account. Add an account column, or give --account.")
