from collections.abc import Iterator
from functools import cached_property, partial

from billing.queries.bill_register import Tally, issued_and_cancelled, register_lines
from billing.queries.books import movements
from billing.rules.chart import GL, Kind
from common.staff.sections import Details, Section, money
from common.tables.sheets import Sheet, figures
from gasworks.reports.base import MoneyReport, Tie

_HEADERS = (
    *("Booked", "Bill", "Event", "Account", "Name", "From", "To", "Unit"),
    *figures(["Usage", "Revenue", "Tax", "Suppliers", "Total"]),
)


class BillingRegister(MoneyReport):
    slug = "billing-register"
    title = "Billing register"
    explanation = "Every bill issued, and every cancellation as a negative on its own day."

    def remarks(self) -> Iterator[Section]:
        issued, cancelled = self._tallies
        yield Details(
            "New charges",
            {
                f"Issued: {issued.bills:,}": money(issued.total),
                f"Cancelled: {cancelled.bills:,}": money(-cancelled.total),
                "Net": money(issued.total - cancelled.total),
            },
        )

    def sheets(self) -> Iterator[Sheet]:
        issued, cancelled = self._tallies
        totals = ("Total", *[""] * (len(_HEADERS) - 2), issued.total - cancelled.total)
        yield Sheet("Bills", _HEADERS, partial(register_lines, self.utility, self.period), totals)

    def ties(self) -> Iterator[Tie]:
        issued, cancelled = self._tallies
        posted = movements(self.utility, self.period, Kind.BILL)[GL.RECEIVABLE]
        yield Tie("Charged by bills", issued.total - cancelled.total, posted)

    @cached_property
    def _tallies(self) -> list[Tally]:
        return issued_and_cancelled(self.utility, self.period)
