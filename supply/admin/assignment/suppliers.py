from collections.abc import Iterator

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from common.staff.records import Links, RecordAdmin
from common.staff.sections import Details, Section, Tone, badge, list_url
from supply.admin.assignment import offers, remittances, supplier_jobs
from supply.admin.base import ROWS, history_grid
from supply.models import Supplier, SupplyChange
from supply.queries.assignment.participation import assigned_customers, latest_participation
from supply.rules.assignment.participation import Ending, describe_standing

_TONES: dict[str, Tone] = {"": "good", Ending.DISQUALIFIED: "bad"}


@admin.register(Supplier)
class SupplierAdmin(RecordAdmin):
    list_display = ("name", "utility", "email", "phone", "standing")
    list_filter = ("utility",)
    list_select_related = ("utility__edition",)
    ordering = ("name",)
    search_fields = ("name", "email")
    search_help_text = "Name or e-mail"
    list_jobs = (supplier_jobs.AddSupplier, remittances.WhatIsOwed)
    jobs = (*offers.JOBS, *remittances.JOBS, *supplier_jobs.JOBS)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Supplier]:
        suppliers: QuerySet[Supplier] = super().get_queryset(request)
        return suppliers.prefetch_related("participations")

    @admin.display(description="Assignment of customers")
    def standing(self, supplier: Supplier) -> str:
        if not supplier.utility.book.supplier_assignment:
            return ""
        latest = latest_participation(supplier)
        words = describe_standing(latest.tenure if latest else None, supplier.utility.today())
        is_in = latest is not None and latest.qualified
        return badge(words, _TONES.get(latest.ending, "warning") if latest and is_in else "plain")

    def links(self, request: HttpRequest, record: Supplier) -> Links:
        if request.user.has_perm("supply.view_supplychange") and record.changes.exists():
            return {"Customers gained": list_url(SupplyChange, supplier=record.pk)}
        return {}

    def sections(self, request: HttpRequest, record: Supplier) -> Iterator[Section]:
        utility, latest = record.utility, latest_participation(record)
        yield Details(
            "Supplier",
            {
                "Utility": utility.name,
                "Address": record.address,
                "E-mail": record.email,
                "Phone": record.phone,
            },
        )
        if utility.book.supplier_assignment:
            yield Details(
                "Assignment of customers",
                {
                    "Standing": self.standing(record),
                    "Applied from": latest and latest.joined_date,
                    "Its own customers then": latest and f"{latest.customers:,}",
                    "Their Mcf a year": latest and latest.annual_mcf,
                    "Assigned customers now": assigned_customers(record, utility.today()).count(),
                },
            )
        yield remittances.owed_details(record)
        yield offers.recent_prices(record, ROWS)
        yield remittances.remittances_grid(record)
        yield history_grid(record.events.all())
