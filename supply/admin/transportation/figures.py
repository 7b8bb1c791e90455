from collections.abc import Iterator

from django.contrib import admin
from django.http import HttpRequest

from billing.documents.wording import gas
from common.money import format_rate
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Section, badge
from supply.models import DailyFigure
from supply.rules.transportation.balancing import Figure


@admin.register(DailyFigure)
class DailyFigureAdmin(RecordAdmin):
    list_display = ("date", "account", "kind", "figure", "state", "entered_by", "reason")
    list_filter = ("kind", "replaced")
    list_select_related = ("agreement__account__customer",)
    date_hierarchy = "date"
    ordering = ("-date", "agreement", "kind", "-pk")
    search_fields = ("agreement__account__number", "agreement__account__customer__name")
    search_help_text = "Account or name"

    def account(self, record: DailyFigure) -> str:
        return str(record.agreement.account)

    def figure(self, record: DailyFigure) -> str:
        if record.kind == Figure.PENALTY:
            return f"{format_rate(record.value)} per {record.agreement.unit_label}"
        return gas(record.value, record.agreement.unit)

    @admin.display(description="")
    def state(self, record: DailyFigure) -> str:
        return badge("Replaced") if record.replaced else ""

    def sections(self, request: HttpRequest, record: DailyFigure) -> Iterator[Section]:
        yield Details(
            str(record),
            {
                "Agreement": record.agreement,
                "Figure": self.figure(record),
                "State": self.state(record),
                "Entered by": record.entered_by,
                "Reason": record.reason,
            },
        )
