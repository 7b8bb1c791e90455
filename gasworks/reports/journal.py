from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import cached_property

from django.db.models import Sum

from billing.queries.books import balances_before, movements, postings_booked
from billing.queries.journal import Coded, chart_of, daily_movements
from billing.rules.chart import GL
from common.money import NO_MONEY
from common.staff.sections import Notice, Section
from common.tables.sheets import Sheet, figures, totalled
from gasworks.reports.base import MoneyReport, Tie

_ACCOUNT = ("GL account", "Name", "Ledger account")


class Journal(MoneyReport):
    slug = "journal"
    title = "General ledger journal"
    explanation = (
        "A balanced entry for each day under the utility's own account codes, and a trial balance."
    )

    def remarks(self) -> Iterator[Section]:
        if uncoded := sorted(gl for gl in self._moved if self._chart[gl].code == gl):
            names = ", ".join(uncoded)
            yield Notice(f"These have no code yet under Account codes: {names}.", "warning")

    def sheets(self) -> Iterator[Sheet]:
        entries = sorted(
            (day, *self._chart[gl], *_sides(net)) for (day, gl), net in self._days.items()
        )
        yield totalled("Journal", ("Date", *_ACCOUNT, "Debit>", "Credit>"), entries, 2)
        opening = balances_before(self.utility, self.period.start)
        balances = sorted(
            (*self._chart[gl], opening[gl], moved, *_sides(opening[gl] + moved))
            for gl in GL
            if (moved := self._moved.get(gl, NO_MONEY)) or opening[gl]
        )
        amounts = figures(["Opening", "Change", "Closing debit", "Closing credit"])
        yield totalled("Trial balance", (*_ACCOUNT, *amounts), balances, len(amounts))

    def ties(self) -> Iterator[Tie]:
        ledger = movements(self.utility, self.period)
        for side, label in enumerate(["Net debits", "Net credits"]):
            reported, posted = (
                sum((_sides(net)[side] for net in each.values()), NO_MONEY)
                for each in (self._moved, ledger)
            )
            yield Tie(label, reported, posted)
        owed = postings_booked(self.utility, self.period).aggregate(net=Sum("amount", default=0))
        yield Tie("Posted to customers' accounts", owed["net"], ledger[GL.RECEIVABLE])

    @cached_property
    def _chart(self) -> dict[str, Coded]:
        return chart_of(self.utility)

    @cached_property
    def _days(self) -> dict[tuple[date, str], Decimal]:
        return daily_movements(self.utility, self.period)

    @cached_property
    def _moved(self) -> dict[str, Decimal]:
        moved: dict[str, Decimal] = defaultdict(Decimal)
        for (_, gl), net in self._days.items():
            moved[gl] += net
        return moved


def _sides(net: Decimal) -> tuple[Decimal, Decimal]:
    return max(NO_MONEY, net), max(NO_MONEY, -net)
