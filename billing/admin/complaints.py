"""Complaints, which customers send online or make to staff."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.contrib import admin
from django.db.models import F
from django.http import HttpRequest
from django.utils import timezone

from accounts.admin.base import AccountJob, AccountRecordAdmin
from accounts.admin.notes import channel_field
from accounts.models import Account, Note
from billing.admin.rebilling import BillField
from billing.models import Complaint
from billing.operations.complaints import answer_complaint, send_complaint, set_aside
from billing.queries.balances import live_bills
from common.money import format_money
from common.staff import fields
from common.staff.jobs import Job
from common.staff.sections import Details, Section, badge, money


def _details(complaint: Complaint) -> Section:
    return Details(
        "Complaint",
        {
            "Account": complaint.account,
            "Sent on": complaint.date,
            "Bill": complaint.bill,
            "Sum contested": money(complaint.amount),
            "Set aside": money(complaint.dispute.amount) if complaint.dispute else "Nothing",
            "Dispute": complaint.dispute,
            "In the customer's words": complaint.reason,
            "Closed on": complaint.closed_date,
            "Answer": complaint.answer,
        },
    )


class LogComplaint(AccountJob[Account]):
    title = "Log a complaint"
    permission = "billing.add_complaint"
    explanation = (
        "The customer is sent a letter, and can read the complaint online. It stays open until "
        "it is answered."
    )

    channel = channel_field()
    reason = fields.reason("The complaint, in the customer's words")
    bill = BillField(required=False, empty_label="It is not about a bill")
    amount = fields.amount("Sum contested", required=False)

    def prepare(self) -> None:
        self.offer("bill", live_bills(self.account).reverse())

    def perform(self, channel: Note.Channel, **details: Any) -> str:
        complaint = send_complaint(
            self.account, **details, how=channel.label.lower(), actor=self.actor, now=timezone.now()
        )
        aside = format_money(complaint.dispute.amount) if complaint.dispute else "Nothing"
        return f"{complaint} is logged. {aside} is set aside."


class _SetAside(Job[Complaint]):
    title = "Set a sum aside"
    permission = "billing.add_dispute"
    explanation = "Opens a dispute, dated from the complaint. The sum is not demanded meanwhile."

    amount = fields.amount("Sum in dispute")

    @classmethod
    def applies_to(cls, target: Complaint) -> bool:
        return not (target.closed_date or target.dispute_id)

    def prepare(self) -> None:
        self.initial = {"amount": self.target.amount}

    def sections(self) -> Iterator[Section]:
        yield _details(self.target)

    def perform(self, amount: Decimal) -> str:
        set_aside(self.target, amount, actor=self.actor, now=timezone.now())
        return f"{format_money(amount)} is in dispute."


class Answer(Job[Complaint]):
    title = "Answer"
    permission = "billing.change_dispute"
    explanation = (
        "Sends a letter, and ends its dispute. If the customer is right, rebill or adjust first."
    )

    answer = fields.reason("The outcome, in words for the customer")

    @classmethod
    def applies_to(cls, target: Complaint) -> bool:
        return target.closed_date is None

    def sections(self) -> Iterator[Section]:
        yield _details(self.target)

    def perform(self, answer: str) -> str:
        answer_complaint(self.target, answer=answer, actor=self.actor, now=timezone.now())
        return "The complaint is answered."


@admin.register(Complaint)
class ComplaintAdmin(AccountRecordAdmin):
    list_display = ("date", "account", "state", "contested")
    list_filter = ("account__utility",)
    ordering = (F("closed_date").desc(nulls_first=True), "pk")
    jobs = (Answer, _SetAside)

    def state(self, complaint: Complaint) -> str:
        if complaint.closed_date:
            return badge("Closed")
        return badge("Set aside", "active") if complaint.dispute_id else badge("Open", "warning")

    def contested(self, complaint: Complaint) -> str:
        return money(complaint.amount)

    def sections(self, request: HttpRequest, record: Complaint) -> Iterator[Section]:
        yield _details(record)
