from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from accounts.admin.base import AccountJob
from accounts.admin.jobs import EnterRead
from accounts.queries import reads_of
from accounts.rules.reads import ReadType
from billing.admin.reads import CorrectRead, reads_grid
from billing.admin.service_jobs import BillNow, bill_and_report, report_bills
from billing.admin.usage import usage_chart
from billing.models import QueueItem
from billing.operations import reviews
from billing.operations.corrections import Why
from billing.rules.findings import HOLDS_THE_BILL, Problem
from common.staff import fields
from common.staff.lists import NarrowedAtFirst
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Notice, Section, badge


class _Decision(AccountJob[QueueItem]):
    permission = "billing.change_queueitem"

    reason = fields.reason()

    def sections(self) -> Iterator[Section]:
        yield Notice(self.target.reason, "warning")


class Accept(_Decision):
    title = "Accept"

    @classmethod
    def applies_to(cls, target: QueueItem) -> bool:
        return not target.closed_date and (target.read is not None or not target.holds_the_bill)

    def prepare(self) -> None:
        if self.target.problem == Problem.LOWER_READ:
            label = "The register really did pass zero; bill the whole quantity above"
            self.fields["confirmed"] = fields.tick(label)
            self.fields["confirmed"].required = True

    def perform(self, reason: str, **_: Any) -> str:
        decided = reviews.accept(self.target, reason=reason, actor=self.actor, today=self.today)
        return _report("Accepted.", self.target, decided)


class Correct(CorrectRead):
    permission = "billing.change_queueitem"

    @classmethod
    def applies_to(cls, target: QueueItem) -> bool:
        return not target.closed_date and super().applies_to(target)

    def perform(self, value: Decimal, type: str, rollover: bool, **_: Any) -> str:
        decided = reviews.correct(
            self.target, value, self.why(), type=ReadType(type), rollover=rollover
        )
        return _report("The read is corrected.", self.target, decided)


class Estimate(_Decision):
    title = "Estimate instead"
    explanation = "The read is voided, and the account's model gives an estimate in its place."

    @classmethod
    def applies_to(cls, target: QueueItem) -> bool:
        return target.problem != Problem.USE_WHILE_INACTIVE and Correct.applies_to(target)

    def perform(self, reason: str) -> str:
        why = Why(reason=reason, actor=self.actor, today=self.today)
        return _report("Estimated.", self.target, reviews.estimate_instead(self.target, why))


class _EnterMissingRead(EnterRead):
    permission = "billing.change_queueitem"
    explanation = "An actual read, or your own estimate. The account is then billed."
    target: Any

    @classmethod
    def applies_to(cls, target: Any) -> bool:
        return not target.closed_date and target.problem == Problem.MISSING_READ

    def prepare(self) -> None:
        super().prepare()
        self.initial = {"day": self.target.date}

    def sections(self) -> Iterator[Section]:
        yield Notice(self.target.reason, "warning")

    def perform(self, meter: str, day: date, value: Decimal, type: str) -> str:
        entered = super().perform(meter, day, value, type)
        return f"{entered} {bill_and_report(self.account, today=self.today, actor=self.actor)}"


def _report(done: str, item: QueueItem, decided: reviews.Decided) -> str:
    sentences = [done]
    if decided.rebilled.cancelled:
        sentences.append(str(decided.rebilled))
    if item.holds_the_bill:
        sentences.append(report_bills(item.account, decided.bills).strip())
    return " ".join(sentences)


class _StateFilter(NarrowedAtFirst):
    title = "state"
    parameter_name = "state"
    at_first = "Open"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("held", "Holding a bill"), ("closed", "Closed")]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        queryset = queryset.filter(closed_date__isnull=self.value() != "closed")
        return queryset.filter(problem__in=HOLDS_THE_BILL) if self.value() == "held" else queryset


@admin.register(QueueItem)
class QueueItemAdmin(RecordAdmin):
    list_display = ("what", "account", "reason", "raised_date")
    list_filter = (_StateFilter, "problem", "account__utility")
    list_select_related = ("account__customer",)
    search_fields = ("account__number", "account__customer__name")
    jobs = (Accept, Correct, Estimate, _EnterMissingRead, BillNow)

    @admin.display(description="Problem", ordering="problem")
    def what(self, item: QueueItem) -> str:
        return badge(item.get_problem_display(), "bad" if item.holds_the_bill else "warning")

    def sections(self, request: HttpRequest, record: QueueItem) -> Iterator[Section]:
        is_held = record.holds_the_bill and not record.closed_date
        yield Notice(
            record.reason, "plain" if record.closed_date else "bad" if is_held else "warning"
        )
        yield Details(
            record.get_problem_display(),
            {
                "Account": record.account,
                "Address": record.account.premises.address,
                "Holds the bill": is_held,
                "Raised": record.raised_date,
                "Closed": record.closed_date,
                "Resolution": record.resolution,
            },
        )
        yield from usage_chart(record.account, record.read if is_held else None)
        yield reads_grid(reads_of(record.account)[:14])
