"""The record of changes of supply, and of the yearly draws."""

from collections.abc import Iterator

from django.contrib import admin
from django.db.models import Count
from django.http import HttpRequest

from common.staff.records import Links, RecordAdmin
from common.staff.sections import Details, Grid, Notice, Section, list_url
from supply.models import Draw, SupplyChange
from supply.queries.assignment.register import replay
from supply.rules.assignment.cycle_months import month_name


@admin.register(SupplyChange)
class SupplyChangeAdmin(RecordAdmin):
    list_display = ("account", "first_day", "service", "supplier", "why")
    list_filter = ("cause", "supplier", "draw")
    list_select_related = ("account__customer", "account__utility__edition", "supplier")
    ordering = ("-pk",)
    search_fields = ("account__number", "account__customer__name")
    search_help_text = "Account or name"

    @admin.display(description="From", ordering="start_date")
    def first_day(self, change: SupplyChange) -> str:
        return change.start_date.isoformat()

    def service(self, change: SupplyChange) -> str:
        versions = change.account.utility.book.schedules.get(change.schedule)
        return versions[-1].title if versions else change.schedule

    @admin.display(ordering="cause")
    def why(self, change: SupplyChange) -> str:
        return change.get_cause_display() + (", then undone" if change.undone else "")

    def sections(self, request: HttpRequest, record: SupplyChange) -> Iterator[Section]:
        yield Details(
            "Change of supply",
            {
                "Account": record.account,
                "From": record.start_date,
                "Service": self.service(record),
                "Supplier": record.supplier,
                "Why": self.why(record),
                "For the cycle of": record.month and month_name(record.month),
                "Draw": record.draw,
                "Recorded": record.recorded_at,
                "By": record.actor,
            },
        )


@admin.register(Draw)
class DrawAdmin(RecordAdmin):
    list_display = ("__str__", "utility", "date", "accounts", "seed")
    list_select_related = ("utility",)
    ordering = ("-month",)

    def links(self, request: HttpRequest, record: Draw) -> Links:
        if request.user.has_perm("supply.view_supplychange"):
            return {"Customers drawn": list_url(SupplyChange, draw=record.pk)}
        return {}

    def sections(self, request: HttpRequest, record: Draw) -> Iterator[Section]:
        if differences := list(replay(record)):
            yield Notice("Made again from its seed, this draw differs.", "bad", differences)
        else:
            yield Notice("Made again from its seed just now, this draw comes out the same.", "good")
        yield Details(
            "Draw",
            {
                "Utility": record.utility.name,
                "Drawn on": record.date,
                "By": record.actor,
                "Seed": record.seed,
                "Customers": record.accounts,
            },
        )
        shares = dict(record.changes.values_list("supplier__name").annotate(Count("pk")))
        rows = [(name, shares.get(name, 0)) for name in record.suppliers]
        yield Grid("Shares", ("Supplier", "Customers>"), rows)
