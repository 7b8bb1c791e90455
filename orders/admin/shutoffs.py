from collections.abc import Iterator

from django.contrib import admin
from django.db.models import F
from django.http import HttpRequest

from common.staff import fields
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Section, badge
from orders.admin.base import TimedJob, local
from orders.models import Shutoff
from orders.operations import reconnections
from orders.rules.orders import NEEDS_NO_CLEARING, Ground


def _has_cause_to_clear(shutoff: Shutoff) -> bool:
    is_settled = shutoff.restored_at or shutoff.cleared or shutoff.wrongful
    return not is_settled and shutoff.ground not in NEEDS_NO_CLEARING


class _OnAShutoff(TimedJob[Shutoff]):
    permission = "orders.change_case"

    def sections(self) -> Iterator[Section]:
        yield _details(self.target)


class _Clear(_OnAShutoff):
    how = fields.reason("How it was put right, and by whom")

    def perform(self, how: str) -> str:
        reconnections.clear_cause(self.target, how=how, **self.stamp)
        return "It is recorded as cleared."


class _ClearHazard(_Clear):
    title = "Clear the hazard"
    permission = "orders.change_order"
    explanation = "The gas stays off until a crew reconnects it, with a leak test."

    @classmethod
    def applies_to(cls, target: Shutoff) -> bool:
        return target.ground == Ground.SAFETY and _has_cause_to_clear(target)


class _ClearCause(_Clear):
    title = "Clear the cause"
    explanation = "The account's page then shows whatever else must be done or paid."

    @classmethod
    def applies_to(cls, target: Shutoff) -> bool:
        return target.ground != Ground.SAFETY and _has_cause_to_clear(target)


class _RefuseForGood(_OnAShutoff):
    title = "Refuse service for good"
    explanation = "This customer then gets no gas from the utility again, here or elsewhere."

    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Shutoff) -> bool:
        return target.ground == Ground.TAMPERING and bool(target.account_id) and not target.barred

    def perform(self, reason: str) -> str:
        reconnections.refuse_for_good(self.target, reason=reason, **self.stamp)
        return "The customer is refused service for good."


class _Relent(_OnAShutoff):
    title = "Allow service again"

    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Shutoff) -> bool:
        return bool(target.barred)

    def perform(self, reason: str) -> str:
        reconnections.relent(self.target, reason=reason, actor=self.actor)
        return "The customer is no longer refused service."


def trouble_badge(shutoff: Shutoff) -> str:
    if shutoff.barred:
        return badge("Refused for good", "bad")
    if shutoff.wrongful and not shutoff.restored_at:
        return badge("Wrongful", "bad")
    cause = "Hazard" if shutoff.ground == Ground.SAFETY else "Cause"
    return badge(f"{cause} not cleared", "bad") if _has_cause_to_clear(shutoff) else ""


def _badge(shutoff: Shutoff) -> str:
    usual = badge("Restored", "good") if shutoff.restored_at else badge("Still off", "warning")
    return trouble_badge(shutoff) or usual


def _details(shutoff: Shutoff) -> Details:
    work, utility = shutoff.order.work, shutoff.order.utility
    return Details(
        str(shutoff),
        {
            "State": _badge(shutoff),
            "Address": shutoff.premises.address,
            "Account": shutoff.account,
            "Order": shutoff.order,
            "Case": shutoff.case,
            "Shut off": local(shutoff.off_at, utility),
            "Wrongful": "It had no valid go-ahead" * shutoff.wrongful,
            "The crew's notes": work and work.notes,
            "Cleared": shutoff.cleared,
            "Refused for good": shutoff.barred,
            "Restored": local(shutoff.restored_at, utility),
        },
    )


@admin.register(Shutoff)
class ShutoffAdmin(RecordAdmin):
    list_display = ("premises", "state", "ground", "account", "since")
    list_filter = ("ground", "wrongful", "order__utility")
    list_select_related = ("premises", "account__customer", "order__utility__edition")
    ordering = (F("restored_at").desc(nulls_first=True), "-off_at")
    search_fields = ("account__number__exact", "premises__address")
    search_help_text = "An account's number, or an address"
    jobs = (_ClearHazard, _ClearCause, _RefuseForGood, _Relent)

    def state(self, shutoff: Shutoff) -> str:
        return _badge(shutoff)

    @admin.display(description="Shut off", ordering="off_at")
    def since(self, shutoff: Shutoff) -> str:
        return local(shutoff.off_at, shutoff.order.utility)

    def sections(self, request: HttpRequest, record: Shutoff) -> Iterator[Section]:
        yield _details(record)
