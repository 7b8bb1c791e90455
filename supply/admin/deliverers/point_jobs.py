"""What staff do on a receipt point's page, apart from testing its gas."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms

from accounts.admin.base import AccountNumberField
from common.db.choices import choices_of
from common.money import format_money
from common.numbers import ZERO
from common.staff import fields
from common.staff.jobs import Done
from common.staff.sections import Section, page_url
from orders.admin.base import DatedJob
from supply.admin.deliverers import limit_jobs, metering
from supply.admin.deliverers.base import costs_grid
from supply.admin.deliverers.point_sections import unmet_conditions
from supply.admin.deliverers.track_record import track_record
from supply.models import ReceiptPoint
from supply.operations.deliverers.costs import record_cost
from supply.operations.deliverers.points import Progress, accept_gas, record_progress
from supply.operations.deliverers.stoppages import refuse_deliveries, resume_deliveries
from supply.rules.deliverers.points import STOPPED, Expense, Status


class _PointJob(DatedJob[ReceiptPoint]):
    permission = "supply.change_receiptpoint"


class RecordProgress(_PointJob):
    title = "Record the interconnection"
    group = "Deliverer"

    location = fields.text("Location", 300, required=False)
    bears_costs = fields.tick("The deliverer agrees to bear the cost of studies and equipment")
    studied_on = fields.day("Studies finished", required=False)
    equipped_on = fields.day(
        "Equipment approved",
        required=False,
        help_text="With its analysers, and pressure enough to deliver.",
    )
    agreement_signed_on = fields.day("Interconnection agreement signed", required=False)
    end_user = AccountNumberField(
        label="End user's account", required=False, help_text="A transportation customer."
    )
    meter = fields.text("Meter's number", 64, required=False)
    shutoff_required = fields.tick("The company requires an automatic shut-off")
    has_shutoff = fields.tick("An automatic shut-off is fitted")

    def prepare(self) -> None:
        self.initial.update({name: getattr(self.target, name) for name in vars(Progress())})
        self.initial["end_user"] = self.target.end_user and self.target.end_user.number

    def perform(self, **progress: Any) -> str:
        record_progress(self.target, Progress(**progress), **self.dated)
        return "The interconnection is recorded."


class _AcceptGas(_PointJob):
    title = "Accept gas"

    start = fields.day("From")

    @classmethod
    def applies_to(cls, target: ReceiptPoint) -> bool:
        return target.status == Status.APPLIED

    def prepare(self) -> None:
        self.start_today("start")

    def sections(self) -> Iterator[Section]:
        yield from unmet_conditions(self.target)
        yield from track_record([self.target])

    def perform(self, start: date) -> str:
        accept_gas(self.target, start, **self.dated)
        return f"Gas is accepted from {start}."


class _RefuseDeliveries(_PointJob):
    title = "Refuse deliveries"
    explanation = "It raises an urgent order to shut the point in, and writes to the deliverer."

    reason = fields.reason(help_text="The deliverer reads this.")
    daily_limit = fields.quantity(
        "Mcf a day that are still accepted", required=False, help_text="If blank, none."
    )

    @classmethod
    def applies_to(cls, target: ReceiptPoint) -> bool:
        return target.is_flowing

    def sections(self) -> Iterator[Section]:
        return track_record([self.target])

    def perform(self, reason: str, daily_limit: Decimal | None) -> str:
        stoppage = refuse_deliveries(
            self.target, reason=reason, daily_limit=daily_limit or ZERO, **self.stamp
        )
        return f"Deliveries are refused, and order {stoppage.order_id} is raised."


class _ResumeDeliveries(_PointJob):
    title = "Resume deliveries"
    explanation = "If a crew has shut the point in, it raises an order to reopen it."

    reason = fields.reason("What shows that the gas conforms")

    @classmethod
    def applies_to(cls, target: ReceiptPoint) -> bool:
        return target.status in STOPPED

    def sections(self) -> Iterator[Section]:
        yield from unmet_conditions(self.target)
        yield from track_record([self.target])

    def perform(self, reason: str) -> str:
        resume_deliveries(self.target, reason=reason, **self.stamp)
        return "Deliveries are resumed."


class RecordCost(_PointJob):
    title = "Invoice a cost"
    permission = "supply.invoice_deliverer"
    group = "Deliverer"
    explanation = "The company bears a point's first Btu determination, and the deliverer the rest."

    expense = forms.ChoiceField(
        label="Kind", choices=[e for e in choices_of(Expense) if e[0] != Expense.METER_TEST]
    )
    description = fields.text("Words for the invoice", 120)
    amount = fields.amount("Amount")

    def sections(self) -> Iterator[Section]:
        yield costs_grid(self.target.costs.all())

    def perform(self, expense: str, description: str, amount: Decimal) -> Done:
        cost = record_cost(self.target, Expense(expense), description, amount, **self.dated)
        outcome = "is invoiced" if cost.posting else "is borne by the company"
        return Done(f"{format_money(cost.amount)} {outcome}.", page_url(self.target))


JOBS = (
    _AcceptGas,
    _RefuseDeliveries,
    _ResumeDeliveries,
    RecordProgress,
    RecordCost,
    *limit_jobs.JOBS,
    *metering.JOBS,
)
