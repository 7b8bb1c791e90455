from collections.abc import Iterator
from datetime import date

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern, reverse

from common import paper
from common.numbers import grouped
from common.paper.responses import pdf_response
from common.staff import fields
from common.staff.jobs import Done, unchanged
from common.staff.records import Links, RecordAdmin
from common.staff.sections import (
    Details,
    Grid,
    Included,
    Notice,
    Section,
    link,
    money,
    page_url,
    unbroken,
)
from orders.admin.base import DatedJob
from supply.admin.transportation.base import outcome_badge
from supply.documents.transportation.imbalances import Statement, statement_pdf
from supply.models import Settlement
from supply.operations.transportation.settlements import settle_again
from supply.operations.transportation.waivers import waive_imbalance
from supply.queries.transportation.agreements import live_settlements


class _StatementJob(DatedJob[Settlement]):
    reason = fields.reason(help_text="The customer reads this.")

    def done(self, message: str) -> Done:
        standing = live_settlements(self.target.agreement).get(month=self.target.month)
        return Done(message, page_url(standing))


class Waive(_StatementJob):
    title = "Waive"
    permission = "supply.add_waiver"
    explanation = (
        "For a customer who tried to balance and sought no advantage, or harmed nobody. What was "
        "charged or bought is reversed, for its whole group, and the gas is carried instead."
    )
    field_order = ["day"]

    day = fields.day("Only this day", required=False, help_text="Blank for the whole month.")

    @classmethod
    def applies_to(cls, target: Settlement) -> bool:
        return target.has_excess and not target.replaced

    def prepare(self) -> None:
        if self.target.is_monthly:
            del self.fields["day"]

    def perform(self, reason: str, day: date | None = None) -> Done:

        waiver = waive_imbalance(self.target, day, reason=reason, **self.dated)
        return self.done(f"{waiver} is granted.")


class _SettleAgain(_StatementJob):
    title = "Settle again"
    permission = "supply.add_settlement"
    explanation = "After a published price was corrected. Only what differs is reversed."

    @classmethod
    def applies_to(cls, target: Settlement) -> bool:
        return not target.replaced

    def perform(self, reason: str) -> Done:
        agreement, month = self.target.agreement, self.target.month

        changed = settle_again(agreement, month, reason=reason, **self.dated)
        if not changed:
            return unchanged("Nothing differs.")
        return self.done(f"Statements replaced: {len(changed)}.")


@admin.register(Settlement)
class SettlementAdmin(RecordAdmin):
    list_display = ("period", "account", "group", "carried", "amount", "outcome")
    list_filter = ("has_excess", "is_monthly", "replaced")
    list_select_related = ("agreement__account__customer", "group")
    ordering = ("-month", "agreement", "-pk")
    search_fields = (
        "agreement__account__number",
        "agreement__account__customer__name",
        "group__name",
    )
    search_help_text = "Account, name or group"
    jobs = (Waive, _SettleAgain)

    @admin.display(description="Month", ordering="month")
    def period(self, record: Settlement) -> str:
        return f"{record.month:%B %Y}"

    def account(self, record: Settlement) -> str:
        return str(record.agreement.account)

    def carried(self, record: Settlement) -> str:
        return f"{grouped(record.closing)} {record.agreement.unit_label}"

    @admin.display(ordering="total")
    def amount(self, record: Settlement) -> str:
        return money(record.total)

    def outcome(self, record: Settlement) -> str:
        return outcome_badge(record)

    def get_urls(self) -> list[URLPattern]:
        return [self.route("<int:object_id>/pdf/", self.pdf_view, "pdf"), *super().get_urls()]

    def pdf_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        record = self.visible_record(request, object_id)
        return pdf_response(
            f"imbalance-{record.month:%Y-%m}-{record.pk}.pdf", statement_pdf(record)
        )

    def links(self, request: HttpRequest, record: Settlement) -> Links:
        return {"PDF": reverse("admin:supply_settlement_pdf", args=[record.pk])}

    def sections(self, request: HttpRequest, record: Settlement) -> Iterator[Section]:
        statement, later = Statement(record), getattr(record, "replacement", None)
        yield from (Notice(remark, "warning") for remark in statement.remarks())
        yield Details(
            "Statement",
            {
                "Account": link(record.agreement, record.agreement.account),
                "Outcome": outcome_badge(record),
                **statement.particulars(),
                "Total, with tax": money(record.total),
                "Settled": f"{record.date}, by {record.actor}",
                "Replaces": record.replaces
                and link(record.replaces, record.replaces.date.isoformat()),
                "Replaced by": later and link(later, later.date.isoformat()),
            },
        )
        yield Details("Gas", dict(statement.summary()))
        if charges := statement.charges():
            yield _grid("Charges and credits", charges)
        yield Included("supply/sections/imbalance_chart.html", {"chart": statement.chart()})
        yield _grid(f"Days, in {record.agreement.unit_label}", statement.days())


def _grid(title: str, table: paper.Table) -> Grid:
    headers = [text + ">" * (place in table.figures) for place, text in enumerate(table.headers)]
    rows = [
        [unbroken(cell) if isinstance(cell, str) else f"{cell.text}. {cell.note}" for cell in row]
        for row in (*table.rows, table.total)
    ]
    return Grid(title, headers, rows)
