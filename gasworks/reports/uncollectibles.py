from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from billing.queries.books import movements
from billing.queries.sales import charges_billed
from billing.queries.uncollectibles import BadDebt, bad_debt, schedules_with
from billing.rules.chart import GL, Kind
from common.money import NO_MONEY, format_money
from common.numbers import grouped, round_to
from common.staff.sections import Notice, Section
from common.tables.sheets import Sheet
from gasworks.reports.base import MoneyReport, Tie
from tariffs.book import Category
from tariffs.book.uncollectibles import UncollectibleExpense
from tariffs.book.versions import version_on


class _Reconciliation(NamedTuple):
    terms: UncollectibleExpense
    billed: Decimal
    all_riders: Decimal
    debt: BadDebt

    @property
    def shortfall(self) -> Decimal:
        return self.debt.net - self.billed

    @property
    def percent(self) -> Decimal | None:
        return round_to(self.shortfall * 100 / self.billed, 2) if self.billed > 0 else None

    @property
    def calls_for_filing(self) -> bool:
        """On the same volumes, the rate must move by the shortfall's share of what it brought."""
        return abs(self.shortfall) * 100 > self.terms.filing_percent * abs(self.billed)


class Uncollectibles(MoneyReport):
    slug = "uncollectible-expense"
    title = "Uncollectible expense"
    explanation = "What the rider recovered, against what was written off less recoveries."
    covers = "year"

    def sheets(self) -> Iterator[Sheet]:
        rows: list[tuple[str, object]] = []
        if found := self._reconciliation:
            rows = [
                ("Written off", found.debt.written_off),
                ("Less recoveries", found.debt.recovered),
                ("Written off, net", found.debt.net),
                ("Recovered through the rider", found.billed),
                ("Under-collected (over-collected if negative)", found.shortfall),
                ("Adjustment needed, %", found.percent),
                ("Calls for a filing", "Yes" if found.calls_for_filing else "No"),
                ("Other bad debt, outside the rider", found.debt.of_others),
            ]
        yield Sheet("Reconciliation", ("Figure", "Value>"), lambda: rows)

    def ties(self) -> Iterator[Tie]:
        if found := self._reconciliation:
            ledger = movements(self.utility, self.period)
            yield Tie(
                "Written off, net, plus other bad debt",
                found.debt.net + found.debt.of_others,
                ledger[GL.BAD_DEBT] + ledger[GL.BAD_DEBT_RECOVERED],
            )
            yield Tie(
                "This rider and the others",
                found.all_riders,
                -movements(self.utility, self.period, Kind.BILL)[GL.RIDER_REVENUE],
            )

    def remarks(self) -> Iterator[Section]:
        if (found := self._reconciliation) is None:
            yield Notice(f"{self.utility} had no uncollectible expense rider on {self.last_day}.")
            return
        limit = f"the {grouped(found.terms.filing_percent)}% of {found.terms.source}"
        if found.calls_for_filing:
            yield Notice(
                f"{_adjustment(found)} That is past {limit}: it calls for a filing.", "bad"
            )
        else:
            yield Notice(f"{_adjustment(found)} That is within {limit}.", "good")

    @cached_property
    def _reconciliation(self) -> _Reconciliation | None:
        book = self.utility.book
        if (terms := version_on(book.uncollectible_expense, self.last_day)) is None:
            return None
        codes = {charge.code for each in book.riders[terms.rider] for charge in each.charges}
        schedules = schedules_with(book, terms.rider)
        charges = charges_billed(self.utility, self.period)
        billed = (c.amount for c in charges if c.code in codes and c.schedule in schedules)
        riders = (c.amount for c in charges if c.category is Category.RIDER)
        debt = bad_debt(self.utility, self.period, schedules)
        return _Reconciliation(terms, sum(billed, NO_MONEY), sum(riders, NO_MONEY), debt)


def _adjustment(found: _Reconciliation) -> str:
    if (percent := found.percent) is None:
        return (
            f"The rider recovered {format_money(found.billed)}, against "
            f"{format_money(found.debt.net)} written off."
        )
    change = f"{'fall' if percent < 0 else 'rise'} by {abs(percent):,}%"
    return f"To match what was written off, the rate would have to {change}."
