from collections.abc import Iterable, Iterator

from django import forms
from django.contrib import admin
from django.db.models import Q
from django.http import HttpRequest

from accounts.admin.base import AccountJob
from billing.models import Allocation, Payment, Posting
from billing.operations.charges import REVERSIBLE_KINDS, reverse_charge
from billing.operations.payments import reverse_payment
from billing.operations.returns import return_payment
from billing.queries.cards import attempt_behind
from common.money import format_money
from common.staff import fields
from common.staff.lists import money_column
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Grid, Notice, Section, link, money


class _ReverseCharge(AccountJob[Posting]):
    title = "Reverse"
    permission = "billing.adjust_balance"

    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Posting) -> bool:
        is_fresh = not target.reverses_id and not hasattr(target, "reversal")
        return is_fresh and target.kind in REVERSIBLE_KINDS

    def perform(self, reason: str) -> str:
        reverse_charge(self.target, reason=reason, actor=self.actor, today=self.today)
        return "Reversed."


class _ReversePayment(AccountJob[Payment]):
    title = "Reverse a mistaken payment"
    permission = "billing.reverse_payment"
    explanation = "What it paid is owed again. No fee is charged."

    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Payment) -> bool:
        return not hasattr(target.posting, "reversal") and not hasattr(target, "debit")

    def perform(self, reason: str) -> str:
        reverse_payment(self.target, reason=reason, actor=self.actor, today=self.today)
        return "Reversed."


class ReturnPayment(AccountJob[Payment]):
    title = "Returned by the bank"
    permission = "billing.reverse_payment"
    explanation = "What it paid is owed again. The tariff's fee is charged only for want of funds."

    cause = forms.ChoiceField(
        choices=[("funds", "Insufficient funds"), ("other", "Any other cause")],
        widget=forms.RadioSelect,
    )
    reason = fields.reason("What the bank said")
    waiver = fields.reason("To waive the fee, say why", required=False)

    @classmethod
    def applies_to(cls, target: Payment) -> bool:
        can_bounce = target.method != Payment.Method.CASH and not attempt_behind(target)
        return can_bounce and _ReversePayment.applies_to(target)

    def perform(self, cause: str, reason: str, waiver: str) -> str:
        fee = return_payment(
            self.target,
            reason=reason,
            insufficient_funds=cause == "funds",
            waiver=waiver,
            actor=self.actor,
            today=self.today,
        ).fee
        return f"Reversed, with {f'a fee of {format_money(fee.amount)}' if fee else 'no fee'}."


def postings_grid(postings: Iterable[Posting], more: str) -> Grid:
    return Grid(
        "Ledger",
        ("Date", "What", "Amount>", "Still open>", "Due"),
        [
            (
                each.date,
                link(each, each.description),
                money(each.amount),
                money(each.open_amount or None),
                each.due_date if each.open_amount > 0 else None,
            )
            for each in postings
        ],
        empty="Nothing has been posted yet.",
        more=more,
    )


def _posting_sections(posting: Posting) -> Iterator[Section]:
    if reversal := getattr(posting, "reversal", None):
        yield Notice(
            f"Reversed on {reversal.date} by {reversal.actor}: {reversal.reason}", "warning"
        )
    yield Details(
        posting.description,
        {
            "Account": posting.account,
            "Date": posting.date,
            "Booked": posting.booked_date if posting.booked_date != posting.date else None,
            "Amount": money(posting.amount),
            "Still open": money(posting.open_amount),
            "Due": posting.due_date,
            "Payment": getattr(posting, "payment", None),
            "Reverses": posting.reverses,
            "Shown on": posting.shown_on or "The next bill",
        },
    )
    yield Details(
        "Record", {"Recorded": posting.recorded_at, "By": posting.actor, "Reason": posting.reason}
    )
    yield Grid(
        "Double entry",
        ("Debit", "Credit", "Amount>"),
        [(row.debit, row.credit, money(row.amount)) for row in posting.rows.order_by("pk")],
    )
    allocations = Allocation.objects.filter(Q(credit=posting) | Q(debit=posting)).order_by("pk")
    yield Grid(
        "Allocations",
        ("Date", "Credit", "Debt", "Amount>"),
        [
            (each.date, each.credit, each.debit, money(each.amount))
            for each in allocations.select_related("credit", "debit")
        ],
    )


class _OfAnAccount(RecordAdmin):
    list_select_related = ("account__customer",)
    sum = money_column("amount", "Amount")


@admin.register(Posting)
class PostingAdmin(_OfAnAccount):
    list_display = ("date", "account", "description", "sum", "actor")
    list_filter = ("kind", "account__utility")
    search_fields = ("account__number__exact",)
    search_help_text = "An account's number"
    jobs = (_ReverseCharge,)

    def sections(self, request: HttpRequest, record: Posting) -> Iterator[Section]:
        return _posting_sections(record)


@admin.register(Payment)
class PaymentAdmin(_OfAnAccount):
    list_display = ("date", "account", "reference", "method", "sum")
    list_filter = ("method", "account__utility")
    search_fields = ("account__number__exact", "reference__exact")
    search_help_text = "An account's number, or a reference"
    jobs = (ReturnPayment, _ReversePayment)

    def sections(self, request: HttpRequest, record: Payment) -> Iterator[Section]:
        if returned := getattr(record, "returned", None):
            text = f"The bank returned it on {returned.date}."
            yield Notice(text, "bad", [link(returned.fee)] if returned.fee else ())
        if part := getattr(record, "part", None):
            text = "Its money was deposited. If it is reversed as a mistake, it goes to suspense."
            yield Notice(text, points=[link(part.receipt)])
        if debit := getattr(record, "debit", None):
            text = "To cancel it, or to record its return, go to its bank debit."
            yield Notice(text, points=[link(debit)])
        if attempt := attempt_behind(record):
            text = "Refund it at Stripe. Reversing it here sends nothing to the card."
            yield Notice(text, points=[link(attempt)])
        yield from _posting_sections(record.posting)
