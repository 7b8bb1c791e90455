"""Terminations for overrunning a curtailment."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.contrib import admin
from django.db.models import Q
from django.http import HttpRequest

from billing.documents.wording import gas
from common.staff import fields
from common.staff.jobs import Done
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Section, badge
from orders.admin.base import DatedJob, raised
from orders.admin.sections import orders_grid
from orders.admin.standing import standing_card
from orders.models import Case
from orders.operations.cases import withdraw_notice
from orders.rules.orders import Ground, Kind
from supply.models import OverrunTermination
from supply.operations.curtailment import terminations
from supply.queries.curtailment.standing import shutoff_under, stay_in_force


def state_badge(termination: OverrunTermination) -> str:
    if shutoff := shutoff_under(termination):
        return badge("To be restored", "warning") if shutoff.cleared else badge("Gas is off", "bad")
    if _is_stayed(termination):
        return badge("Stayed", "active")
    if termination.case.status == Case.Status.DISCONNECTED:
        return badge("Restored", "good")
    return badge("Notice given", "warning") if _is_pending(termination) else badge("Cancelled")


def _is_pending(termination: OverrunTermination) -> bool:
    return termination.case.status == Case.Status.OPEN


def _is_stayed(termination: OverrunTermination) -> bool:
    return stay_in_force(termination, termination.curtailment.utility.today()) is not None


class _WhilePending(DatedJob[OverrunTermination]):
    permission = "supply.change_overruntermination"

    @classmethod
    def applies_to(cls, target: OverrunTermination) -> bool:
        return _is_pending(target)


class _OrderIt(_WhilePending):
    title = "Order the termination"
    explanation = "It is refused until the notice has run. The crew asks again at the meter."

    @classmethod
    def applies_to(cls, target: OverrunTermination) -> bool:
        return _is_pending(target) and not _is_stayed(target)

    def sections(self) -> Iterator[Section]:
        yield standing_card(self.request, self.target.account)

    def perform(self) -> Done:
        return raised(terminations.order_termination(self.target, **self.stamp))


class RecordStay(_WhilePending):
    title = "Record the commission's stay"
    explanation = "Any order is cancelled. If the gas is off already, it goes back on."

    reason = fields.reason("The commission's order")
    last_day = fields.day("Last day", required=False, help_text="If blank, until it is lifted.")

    @classmethod
    def applies_to(cls, target: OverrunTermination) -> bool:
        is_live = target.end_date is None and (_is_pending(target) or shutoff_under(target))
        return bool(is_live) and not _is_stayed(target)

    def perform(self, reason: str, last_day: date | None) -> str:
        terminations.record_stay(self.target, reason=reason, last_day=last_day, **self.stamp)
        return "The termination is stayed."


class _LiftStay(_WhilePending):
    title = "Lift the stay"
    explanation = "It still covers today."

    reason = fields.reason("The commission's order")

    @classmethod
    def applies_to(cls, target: OverrunTermination) -> bool:
        return _is_stayed(target)

    def perform(self, reason: str) -> str:
        terminations.lift_stay(self.target, reason=reason, **self.dated)
        return "The stay is lifted."


class Withdraw(_WhilePending):
    title = "Withdraw the notice"
    explanation = "Any order under it is cancelled."

    reason = fields.reason()

    def perform(self, reason: str) -> str:
        withdraw_notice(self.target.case, reason=reason, **self.stamp)
        return "The notice is withdrawn."


@admin.register(OverrunTermination)
class OverrunTerminationAdmin(RecordAdmin):
    list_display = ("__str__", "state", "account", "curtailment", "last_overrun", "end_date")
    list_select_related = ("case__account__customer", "curtailment__utility__edition", "stay")
    list_prefetch_related = ("case__shutoffs",)
    ordering = ("-pk",)
    search_fields = ("case__account__number__exact", "case__account__customer__name")
    search_help_text = "An account's number, or a name"
    jobs = (_OrderIt, RecordStay, _LiftStay, Withdraw)

    @admin.display(description="Status")
    def state(self, record: OverrunTermination) -> str:
        return state_badge(record)

    def sections(self, request: HttpRequest, record: OverrunTermination) -> Iterator[Section]:
        account, notice = record.account, record.case.notice
        if _is_pending(record):
            yield standing_card(request, account)
        volume = gas(Decimal(record.authorized), record.curtailment.unit)
        yield Details(
            str(record),
            {
                "Status": state_badge(record),
                "Account": account,
                "Under": record.curtailment,
                "Overran": f"{volume} a day, on {record.last_overrun}",
                "Notice": notice,
                "Sent to": ", ".join(copy.name for copy in notice.copies.all()),
                "Earliest day": notice.earliest_date,
                "Case": record.case,
                "Stay": record.stay,
                "Ended": record.end_date,
                "Outcome": record.outcome or record.case.outcome,
            },
        )
        calendar = account.utility.calendar
        orders = account.orders.filter(
            Q(ground=Ground.CURTAILMENT) | Q(kind=Kind.RECONNECT),
            requested_at__gte=calendar.at(notice.date),
        )
        if record.end_date:
            orders = orders.filter(requested_at__lt=calendar.at(record.end_date + date.resolution))
        yield orders_grid("Orders", orders.order_by("pk"))
