from collections.abc import Iterator

from django.contrib import admin
from django.db.models import F
from django.http import HttpRequest
from django.utils import timezone

from common.staff import fields
from common.staff.jobs import Job
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Section, badge
from orders.admin.base import local
from orders.models import Shutoff
from orders.operations.reconnections import clear_cause
from orders.queries.premises import uncleared_hazards
from orders.rules.orders import Ground


class ClearHazard(Job[Shutoff]):
    title = "Clear the hazard"
    permission = "orders.change_order"
    explanation = "The gas stays off until a crew reconnects it, with a leak test."

    how = fields.reason("How it was put right, and by whom")

    @classmethod
    def applies_to(cls, target: Shutoff) -> bool:
        return uncleared_hazards(target.premises).filter(pk=target.pk).exists()

    def perform(self, how: str) -> str:
        clear_cause(self.target, how=how, actor=self.actor, now=timezone.now())
        return "The hazard is recorded as cleared."


def shutoff_badge(shutoff: Shutoff) -> str:
    if shutoff.restored_at:
        return badge("Restored", "good")
    if shutoff.ground == Ground.SAFETY and not shutoff.cleared:
        return badge("Hazard not cleared", "bad")
    return badge("Still off", "warning")


@admin.register(Shutoff)
class ShutoffAdmin(RecordAdmin):
    list_display = ("premises", "state", "ground", "account", "since")
    list_filter = ("ground", "order__utility")
    list_select_related = ("premises", "account__customer", "order__utility__edition")
    ordering = (F("restored_at").desc(nulls_first=True), "-off_at")
    search_fields = ("account__number__exact", "premises__address")
    search_help_text = "An account's number, or an address"
    jobs = (ClearHazard,)

    def state(self, shutoff: Shutoff) -> str:
        return shutoff_badge(shutoff)

    @admin.display(description="Shut off", ordering="off_at")
    def since(self, shutoff: Shutoff) -> str:
        return local(shutoff.off_at, shutoff.order.utility)

    def sections(self, request: HttpRequest, record: Shutoff) -> Iterator[Section]:
        work = record.order.work
        yield Details(
            str(record),
            {
                "State": shutoff_badge(record),
                "Address": record.premises.address,
                "Account": record.account,
                "Order": record.order,
                "Shut off": self.since(record),
                "The crew's notes": work and work.notes,
                "Cleared": record.cleared,
                "Restored": local(record.restored_at, record.order.utility),
            },
        )
