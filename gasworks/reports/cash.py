from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property, partial

from django.db.models import Sum

from billing.queries.books import balances_before, movements
from billing.queries.cash import Flow, cash_flows, receipts_waiting_on
from billing.rules.chart import GL
from common.exports import streamed
from common.money import NO_MONEY
from common.tables.sheets import Sheet, column_totals, figures, summed, totalled
from gasworks.reports.base import Report, Tie

_FIGURES = figures([*Flow, "Net"])


class CashReceipts(Report):
    slug = "cash-receipts"
    title = "Cash receipts"
    explanation = (
        "Money received by day and method, less returns, reversals and refunds. It counts once, "
        "whether it went to an account or to suspense."
    )
    permission = "billing.view_cashreport"

    def sheets(self) -> Iterator[Sheet]:
        count = len(_FIGURES)
        yield totalled("By day", ("Booked", "Method", *_FIGURES), self._days, count)
        by_method = summed((row[1:] for row in self._days), count)
        yield totalled("By method", ("Method", *_FIGURES), by_method, count)
        receipts = receipts_waiting_on(self.utility, self.last_day).order_by("date", "pk")
        columns = ("pk", "date", "method", "reference", "payer", "amount", "waiting_then")
        yield Sheet(
            "In suspense on the last day",
            ("Receipt", "Received", "Method", "Reference", "Payer", "Amount>", "Waiting>"),
            partial(streamed, receipts.values_list(*columns)),
            ("Total", "", "", "", "", "", self._waiting),
        )

    def ties(self) -> Iterator[Tie]:
        (net,) = column_totals(self._days, 1)
        yield Tie("Change in cash", net, movements(self.utility, self.period)[GL.CASH])
        held = -balances_before(self.utility, self.period.end)[GL.SUSPENSE]
        yield Tie("In suspense on the last day", self._waiting, held)

    @cached_property
    def _days(self) -> list[tuple[object, ...]]:
        return [
            (*key, *flows.values(), sum(flows.values(), NO_MONEY))
            for key, flows in cash_flows(self.utility, self.period).items()
        ]

    @cached_property
    def _waiting(self) -> Decimal:
        receipts = receipts_waiting_on(self.utility, self.last_day)
        total: Decimal = receipts.aggregate(total=Sum("waiting_then", default=0))["total"]
        return total
