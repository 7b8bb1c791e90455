"""What a crew does at the premises."""

import secrets
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from billing.models import Payment
from common.money import format_money
from common.refusals import Refusal
from common.staff import fields
from common.staff.jobs import Done
from orders.admin.work_fields import WorkFields, attach_photos, told_field
from orders.documents.crews import about_report, withholding_reasons
from orders.models import Crew, FieldReport, Order
from orders.operations import field
from orders.operations.go_aheads import give_go_ahead
from orders.queries.briefings import briefing
from orders.queries.crews import is_in_hand, unsettled_report
from orders.queries.guard import go_ahead_covering
from orders.rules.orders import NOTICED, Status, Told
from orders.views.steps.base import OnWhatWasSeen, Step


def _lacks_go_ahead(order: Order) -> bool:
    return order.needs_go_ahead and go_ahead_covering(order, timezone.now()) is None


class AskForGoAhead(Step):
    title = "Ask for the go-ahead"
    explanation = "Ask at the meter, once you are ready. If it is refused, leave the gas on."

    told = told_field()

    @classmethod
    def reach(cls, crew: Crew) -> QuerySet[Order]:
        return super().reach(crew).filter(ground__in=NOTICED)

    @classmethod
    def is_offered(cls, order: Order, crew: Crew) -> bool:
        return is_in_hand(order, crew) and _lacks_go_ahead(order)

    def perform(self, told: str) -> str:
        """It leaves no message, which would outlast the go-ahead. The order's page shows that."""
        with withholding_reasons(self.target, self.now):
            give_go_ahead(self.target, self.crew, Told(told), **self.stamp)
        return ""


class Complete(WorkFields, OnWhatWasSeen):
    title = "Complete"

    @classmethod
    def is_offered(cls, order: Order, crew: Crew) -> bool:
        return is_in_hand(order, crew) and not _lacks_go_ahead(order)

    def prepare(self) -> None:
        super().prepare()
        order, earlier = self.target, unsettled_report(self.target, self.crew)
        self.ask_for_work(
            order, briefing(order, self.crew, self.now).meters, earlier.work if earlier else None
        )
        if order.needs_go_ahead:
            self.ask_when_shut_off(self.fields["done_at"])

    def ask_when_shut_off(self, when: forms.Field) -> None:
        """Timed from when the form is opened, since the go-ahead may run out before it is sent."""
        when.label, when.help_text = "When the gas was shut off", ""
        when.initial = when.initial or self.now

    def perform(self, version: int, **_: Any) -> Done:
        order, work = self.target, self.described_work(self.now)
        result = field.report_work(order, self.crew, work, version=version, **self.stamp)
        # Nothing from here on may refuse: that would roll the report back.
        attach_photos(self.request, order, work.done_at)
        if isinstance(result, FieldReport) and result.settled_at:
            return Done(" ".join(about_report(result)), level=messages.ERROR)
        if isinstance(result, FieldReport):
            text = (
                "The order was not completed. The dispatcher has your report, so nothing is lost."
            )
            return Done(text, level=messages.WARNING)
        return Done(f"Order {order.pk} is completed.", reverse("crew:today"))


class _AfterTheFact(Complete):
    can_be_next = False

    def ask_when_shut_off(self, when: forms.Field) -> None:
        """Whether it was lawful turns on its time, so the crew must give that."""
        when.label, when.help_text, when.required = "When the gas was shut off", "", True


class ReportShutOff(_AfterTheFact):
    title = "Report a shut-off already made"
    explanation = "Only if the gas is off now. Give the true time."

    @classmethod
    def is_offered(cls, order: Order, crew: Crew) -> bool:
        return is_in_hand(order, crew) and _lacks_go_ahead(order)


class ReportAnyway(_AfterTheFact):
    """The crew no longer gets the order's briefing, so it has to name the meter itself."""

    title = "Report work already done"
    explanation = "If you did the work before you heard of the change, the dispatcher needs this."

    other_meter = fields.text("Meter's number", 64, required=False)
    other_read = fields.quantity("Its read", required=False)

    @classmethod
    def is_offered(cls, order: Order, crew: Crew) -> bool:
        finished_it = order.crew_id == crew.pk and order.status == Status.COMPLETED
        return not (is_in_hand(order, crew) or finished_it or order.shutoffs.filter(wrongful=True))

    def clean(self) -> None:
        super().clean()
        if self["other_meter"].data or self["other_read"].data:
            self.insist_on(("other_meter", "other_read"), "Fill this in too.")

    def described_reads(self) -> dict[str, Decimal]:
        number, value = self.cleaned_data["other_meter"], self.cleaned_data["other_read"]
        return super().described_reads() | ({number: value} if number else {})


class TakePayment(Step):
    title = "Take a payment"
    explanation = "You cannot agree a payment plan. For that, the customer must call the office."
    can_be_next = False

    amount = fields.amount("Amount")
    method = forms.ChoiceField(
        label="Paid by",
        choices=[(m.value, m.label) for m in (Payment.Method.CASH, Payment.Method.CHECK)],
        widget=forms.RadioSelect,
    )
    reference = fields.text(
        "Check or receipt number", 64, required=False, help_text="Made up for cash, if blank."
    )

    @classmethod
    def is_offered(cls, order: Order, crew: Crew) -> bool:
        return order.account_id is not None and order.crew_id == crew.pk

    def perform(self, amount: Decimal, method: str, reference: str) -> str:
        if method == Payment.Method.CHECK and not reference:
            raise Refusal("Enter the check's number.")
        payment = field.take_payment_at_the_door(
            self.target,
            amount,
            method=method,
            reference=reference or f"R{secrets.token_hex(4).upper()}",
            done_at=self.now,
            **self.stamp,
        )
        return f"{format_money(payment.amount)} is on record, with reference {payment.reference}."
