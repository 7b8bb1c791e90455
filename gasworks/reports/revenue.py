from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property

from billing.queries.books import movements
from billing.queries.sales import Charge, charges_billed, other_revenue
from billing.queries.schedule_volumes import volumes_by_schedule
from billing.rules.chart import GL, REVENUE, Kind
from common.money import NO_MONEY
from common.numbers import ZERO
from common.staff.sections import Details, Section, money
from common.tables.sheets import Sheet, column_totals, figures, summed, totalled
from common.units import Unit
from gasworks.reports.base import MoneyReport, Tie
from tariffs.book import Category

_CATEGORIES = (Category.DELIVERY, Category.GAS, Category.RIDER, Category.FEE)
_FIGURES = figures(["Volume", "Delivery", "Gas", "Riders", "Fees and other", "Revenue"])
_AMOUNTS = len(_FIGURES) - 1
_APART = "Not in bills' lines"


class Revenue(MoneyReport):
    slug = "revenue"
    title = "Revenue and volume"
    explanation = (
        "By schedule, class and rider, net of cancellations. Tax and suppliers' charges are not "
        "revenue."
    )

    def remarks(self) -> Iterator[Section]:
        amounts = {
            "Revenue in bills' lines": self._billed,
            "Other revenue": self._other,
            "Revenue": self._billed + self._other,
            "Billed for suppliers": self._for_suppliers,
        }
        yield Details("In all", {label: money(amount) for label, amount in amounts.items()})

    def sheets(self) -> Iterator[Sheet]:
        by_schedule = list(self._by_schedule())
        by_class = summed((row[1:] for row in by_schedule), len(_FIGURES))
        for title, labels, rows in (
            ("By schedule", ("Schedule", "Class", "Unit"), by_schedule),
            ("By class", ("Class", "Unit"), by_class),
        ):
            apart = (_APART, *[""] * len(labels), *[NO_MONEY] * 3, self._other, self._other)
            rows = [*rows, apart] if self._apart else rows
            yield totalled(title, (*labels, *_FIGURES), rows, _AMOUNTS)
        yield self._lines("By rider", [c for c in self._charges if c.category is Category.RIDER])
        yield self._lines("By charge", [c for c in self._charges if c.is_revenue])
        yield totalled(_APART, ("Ledger account", "Kind", "Code", "Revenue>"), self._apart, 1)

    def ties(self) -> Iterator[Tie]:
        ledger = movements(self.utility, self.period)
        earned = -sum((ledger[gl] for gl in REVENUE), NO_MONEY)
        yield Tie("Revenue", self._billed + self._other, earned)
        of_bills = movements(self.utility, self.period, Kind.BILL)
        yield Tie("Billed for suppliers", self._for_suppliers, -of_bills[GL.SUPPLIER_PAYABLE])

    def _by_schedule(self) -> Iterator[tuple[object, ...]]:
        volumes = volumes_by_schedule(self.utility, self.period)
        amounts: dict[tuple[str, str, Unit], dict[Category, Decimal]]
        amounts = defaultdict(lambda: dict.fromkeys(Category, NO_MONEY))
        for each in self._charges:
            key = (each.schedule, each.customer_class, each.bill_unit)
            amounts[key][each.category] += each.amount
        for key in sorted({*volumes, *amounts}):
            *labels, unit = key
            parts = [amounts[key][category] for category in _CATEGORIES]
            yield *labels, Unit(unit).label, volumes.get(key, ZERO), *parts, sum(parts, NO_MONEY)

    def _lines(self, title: str, charges: list[Charge]) -> Sheet:
        words = {each.code: each.description for each in charges}
        rows = [
            (c.category, c.code, words[c.code], c.customer_class, c.unit, c.quantity, c.amount)
            for c in charges
        ]
        headers = ("Category", "Code", "Description", "Class", "Unit", "Quantity>", "Revenue>")
        return totalled(title, headers, summed(rows, 2), 1)

    @cached_property
    def _charges(self) -> list[Charge]:
        return charges_billed(self.utility, self.period)

    @cached_property
    def _apart(self) -> list[tuple[str, str, str, Decimal]]:
        return other_revenue(self.utility, self.period)

    @property
    def _billed(self) -> Decimal:
        return sum((each.amount for each in self._charges if each.is_revenue), NO_MONEY)

    @property
    def _other(self) -> Decimal:
        return column_totals(self._apart, 1)[0]

    @property
    def _for_suppliers(self) -> Decimal:
        return sum((c.amount for c in self._charges if c.category is Category.SUPPLIER), NO_MONEY)
