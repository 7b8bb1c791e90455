"""Use without supply."""

from collections.abc import Iterator
from datetime import date

from django.contrib import admin
from django.http import HttpRequest

from accounts.admin.base import AccountJob
from common.staff import fields
from common.staff.jobs import Done
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Section, badge, page_url
from orders.admin.cases import cases_grid
from supply.admin.elections.choices import SupplyOptionsJob
from supply.models import SupplyLapse
from supply.operations.elections import lapses


class ReportLapse(SupplyOptionsJob):
    title = "Record use without supply"
    permission = "supply.add_supplylapse"
    explanation = "For a third-party customer whose operator stopped delivering. It is told."

    start_date = fields.day("No supply since")
    reason = fields.reason("What was found", help_text="The customer reads this.")

    def prepare(self) -> None:
        self.initial = {"start_date": self.today}

    def perform(self, start_date: date, reason: str) -> Done:
        lapse = lapses.report_lapse(
            self.account, start_date, reason=reason, actor=self.actor, today=self.today
        )
        return Done("Its use is flagged for the as-available rate.", page_url(lapse))


class _OnAnOpenLapse(AccountJob[SupplyLapse]):
    permission = "supply.change_supplylapse"

    @classmethod
    def applies_to(cls, target: SupplyLapse) -> bool:
        return target.end_date is None


class _GiveNotice(_OnAnOpenLapse):
    title = "Give notice of disconnection"
    explanation = "The letter is dated today, so print it and mail it today."

    def perform(self) -> Done:
        case = lapses.give_notice_for_lapse(self.target, actor=self.actor, today=self.today)
        return Done(f"Notice is given, for {case.notice.earliest_date} on.", page_url(case))


class End(_OnAnOpenLapse):
    title = "End"
    explanation = (
        "Any notice of disconnection is cured, and the days are billed at the as-available rate. "
        "If it was recorded by mistake, end it on its first day."
    )

    end_date = fields.day("Supplied again, or shut off, from")
    reason = fields.reason()

    def prepare(self) -> None:
        self.initial = {"end_date": self.today}

    def perform(self, end_date: date, reason: str) -> str:
        lapses.end_lapse(self.target, end_date, reason=reason, actor=self.actor, today=self.today)
        return "It is ended."


@admin.register(SupplyLapse)
class SupplyLapseAdmin(RecordAdmin):
    list_display = ("start_date", "end_date", "account", "state")
    list_filter = (("end_date", admin.EmptyFieldListFilter),)
    list_select_related = ("account__customer",)
    ordering = ("-start_date", "-pk")
    search_fields = ("account__number__exact", "account__customer__name")
    search_help_text = "An account's number, or a name"
    jobs = (_GiveNotice, End)

    def state(self, lapse: SupplyLapse) -> str:
        if lapse.end_date is None:
            return badge("No supply", "bad")
        return badge("Settled") if lapse.is_priced else badge("Waiting for the rate", "warning")

    def sections(self, request: HttpRequest, record: SupplyLapse) -> Iterator[Section]:
        yield Details(
            "Use without supply",
            {
                "Account": record.account,
                "State": self.state(record),
                "From": record.start_date,
                "Until": record.end_date,
                "What was found": record.reason,
            },
        )
        if request.user.has_perm("orders.view_case"):
            yield cases_grid(record.account)
