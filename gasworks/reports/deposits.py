from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property, partial

from billing.queries.books import balances_before
from billing.queries.deposit_register import security_deposits
from billing.rules.chart import GL
from common.tables.sheets import Sheet, column_totals, figures, totalled
from gasworks.reports.base import MoneyReport, Tie
from orders.queries.construction_deposits import extension_deposits, work_deposits

_FIGURES = figures(["In the ledger", "Not yet paid", "Paid in", "Interest earned"])
_KINDS = {
    "Security deposits": (GL.DEPOSITS_HELD, security_deposits),
    "Extension deposits": (GL.EXTENSION_DEPOSITS, extension_deposits),
    "Work deposits": (GL.WORK_DEPOSITS, work_deposits),
}


class DepositsHeld(MoneyReport):
    slug = "deposits"
    title = "Deposits held"
    explanation = (
        "Security, extension and work deposits at the end of a day. Interest reaches the ledger "
        "only when a deposit is returned."
    )
    covers = "day"

    def sheets(self) -> Iterator[Sheet]:
        summary = [(kind, *totals) for kind, totals in self._totals.items()]
        yield totalled("By kind", ("Kind", *_FIGURES), summary, len(_FIGURES))
        for kind, totals in self._totals.items():
            headers = ("Account", "Name", "Since", *_FIGURES)
            yield Sheet(kind, headers, partial(self._rows, kind), ("Total", "", "", *totals))

    def ties(self) -> Iterator[Tie]:
        ledger = balances_before(self.utility, self.period.end)
        for kind, (gl, _) in _KINDS.items():
            yield Tie(kind, self._totals[kind][0], -ledger[gl])

    def _rows(self, kind: str) -> Iterator[tuple[object, ...]]:
        _, held_on = _KINDS[kind]
        for *about, amount, unpaid, interest in held_on(self.utility, self.last_day):
            yield *about, amount, unpaid, amount - unpaid, interest

    @cached_property
    def _totals(self) -> dict[str, list[Decimal]]:
        return {kind: column_totals(self._rows(kind), len(_FIGURES)) for kind in _KINDS}
