from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property

from billing.queries.books import movements
from billing.queries.sales import Charge, charges_billed, other_tax
from billing.rules.chart import GL
from common.money import NO_MONEY
from common.tables.sheets import Sheet, figures, summed, totalled
from gasworks.reports.base import MoneyReport, Tie
from tariffs.book import Category


class Tax(MoneyReport):
    slug = "tax"
    title = "Tax"
    explanation = "Each tax charged on bills and on fees, net of cancellations."

    def sheets(self) -> Iterator[Sheet]:
        words = {each.code: each.description for each in self._on_bills}
        rows = [
            *((c.code, words[c.code], c.amount, NO_MONEY, c.amount) for c in self._on_bills),
            *((tax, words.get(tax, ""), NO_MONEY, net, net) for tax, *_, net in self._on_fees),
        ]
        headers = ("Tax", "Description", *figures(["On bills", "On fees", "Total"]))
        yield totalled("By tax", headers, summed(rows, 3), 3)
        bases = [
            (c.code, c.schedule, c.customer_class, c.quantity, c.amount) for c in self._on_bills
        ]
        headers = ("Tax", "Schedule", "Class", "Charged on>", "Amount>")
        yield totalled("On bills", headers, summed(bases, 2), 1)
        yield totalled("On fees", ("Tax", "Kind", "Fee", "Amount>"), self._on_fees, 1)

    def ties(self) -> Iterator[Tie]:
        amounts = [*(each.amount for each in self._on_bills), *(row[-1] for row in self._on_fees)]
        owed = -movements(self.utility, self.period)[GL.TAX_PAYABLE]
        yield Tie("Tax charged", sum(amounts, NO_MONEY), owed)

    @cached_property
    def _on_bills(self) -> list[Charge]:
        charges = charges_billed(self.utility, self.period)
        return [each for each in charges if each.category is Category.TAX]

    @cached_property
    def _on_fees(self) -> list[tuple[str, str, str, Decimal]]:
        return other_tax(self.utility, self.period)
