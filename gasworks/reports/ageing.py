from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property

from billing.queries.ageing import ageing_rows
from billing.queries.books import balances_before
from billing.rules.ageing import Age
from billing.rules.chart import DEFERRED, GL
from common.money import NO_MONEY
from common.staff.sections import Details, Section, money
from common.tables.sheets import Sheet, column_totals, figures
from gasworks.reports.base import MoneyReport, Tie

_COLUMNS = (*(age.value for age in Age), "Credit", "Deferred", "Total")


class Ageing(MoneyReport):
    slug = "ageing"
    title = "Ageing"
    explanation = "What each account owed at the end of a day, by how long it was past due."
    covers = "day"

    def remarks(self) -> Iterator[Section]:
        yield Details("Owed in all", dict(zip(_COLUMNS, map(money, self._totals), strict=True)))

    def sheets(self) -> Iterator[Sheet]:
        headers = ("Account", "Name", *figures(_COLUMNS))
        yield Sheet("Accounts", headers, self._rows, ("Total", "", *self._totals))

    def ties(self) -> Iterator[Tie]:
        ledger = balances_before(self.utility, self.period.end)
        *_, deferred, total = self._totals
        yield Tie("Receivable", total - deferred, ledger[GL.RECEIVABLE])
        yield Tie("Deferred to later bills", deferred, sum((ledger[g] for g in DEFERRED), NO_MONEY))

    def _rows(self) -> Iterator[tuple[object, ...]]:
        for each in ageing_rows(self.utility, self.last_day):
            if any(amounts := each.figures):
                yield each.number, each.name, *amounts

    @cached_property
    def _totals(self) -> list[Decimal]:
        return column_totals(self._rows(), len(_COLUMNS))
