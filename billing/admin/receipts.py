from collections.abc import Iterator
from typing import Any

from django.contrib import admin
from django.db.models import Prefetch, QuerySet
from django.http import HttpRequest
from django.utils.html import format_html_join
from django.utils.http import urlencode

from billing.admin.receipt_jobs import JOBS, ApplyReceipt
from billing.models import Receipt, ReceiptPart
from billing.queries.balances import balance_from
from billing.queries.suspense import likely_accounts
from common.money import format_money
from common.staff.lists import NarrowedAtFirst
from common.staff.records import RecordAdmin
from common.staff.sections import (
    Details,
    Grid,
    Notice,
    Section,
    anchor,
    badge,
    link,
    money,
)


def _state(receipt: Receipt) -> str:
    if receipt.returned_date:
        return badge("Returned", "bad")
    if receipt.waiting:
        return badge(f"{format_money(receipt.waiting)} in suspense", "warning")
    if receipt.refunded or receipt.cancelled:
        return badge("Refunded" if receipt.refunded else "Cancelled")
    return badge("Applied", "good")


def receipts_grid(receipts: QuerySet[Receipt]) -> Grid:
    live = ReceiptPart.objects.filter(payment__posting__reversal=None).order_by("pk")
    parts = Prefetch("parts", live.select_related("payment__account__customer"))
    rows = [
        (
            link(each, f"{each.get_method_display()} {each.reference}"),
            each.payer,
            format_html_join(", ", "{}", ([link(p.payment.account)] for p in each.parts.all())),
            money(each.amount),
            _state(each),
        )
        for each in receipts.prefetch_related(parts)
    ]
    return Grid("Receipts", ("Receipt", "Payer", "Paid to", "Amount>", "State"), rows)


class _WaitingFilter(NarrowedAtFirst):
    title = "state"
    parameter_name = "show"
    at_first = "In suspense"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("all", "Every receipt")]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset if self.value() or request.GET.get("q") else queryset.filter(waiting__gt=0)


@admin.register(Receipt)
class ReceiptAdmin(RecordAdmin):
    list_display = ("date", "payer", "reference", "state", "why")
    list_display_links = ("date", "payer")
    list_filter = (_WaitingFilter, "utility")
    search_fields = ("payer", "reference__exact", "remarks")
    search_help_text = "Any receipt, by its payer, check number or remarks"
    ordering = ("date", "pk")
    jobs = JOBS

    @admin.display(description="State", ordering="waiting")
    def state(self, receipt: Receipt) -> str:
        return _state(receipt)

    @admin.display(description="Why it waits")
    def why(self, receipt: Receipt) -> str:
        return receipt.query if receipt.waiting else ""

    def sections(self, request: HttpRequest, record: Receipt) -> Iterator[Section]:
        if record.waiting:
            yield Notice(record.query, "warning")
        yield Details(
            "Received",
            {
                "State": _state(record),
                "Amount": money(record.amount),
                "Date": record.date,
                "Utility": record.utility.name,
                "Batch": record.batch or "Loaded from a table of payments",
                "Returned": record.returned_date,
            },
        )
        yield Details(
            record.get_method_display(),
            {
                "Payer": record.payer,
                "Number": record.reference,
                "Written": record.written,
                "Bank account": record.bank_ending and f"Ends in {record.bank_ending}",
                "Came with it": record.remarks,
            },
        )
        if record.waiting:
            yield _suggestions(record, may_apply=request.user.has_perm(ApplyReceipt.permission))
        parts = record.parts.select_related("payment__account__customer").order_by("pk")
        yield Grid(
            "Payments",
            ("Payment", "Account", "Note"),
            [(each.payment, each.payment.account, _note(each)) for each in parts],
        )
        yield Grid(
            "In and out of suspense",
            ("Date", "What", "Debit", "Credit", "Amount>", "By", "Why"),
            [
                (
                    e.date,
                    e.get_move_display(),
                    e.debit,
                    e.credit,
                    money(e.amount),
                    e.actor,
                    e.reason,
                )
                for e in record.rows.order_by("pk")
            ],
        )


def _note(part: ReceiptPart) -> str:
    if reversal := getattr(part.payment.posting, "reversal", None):
        return f"Reversed on {reversal.date}"
    return "It had been keyed before" if part.was_keyed else ""


def _suggestions(receipt: Receipt, *, may_apply: bool) -> Grid:
    job = ApplyReceipt.url_on(receipt)
    rows = [
        (
            account,
            account.premises.address,
            money(balance_from(account).total),
            f"{'. '.join(clues)}.",
            anchor(f"{job}?{urlencode({'to': account.number})}", ApplyReceipt.title)
            if may_apply
            else "",
        )
        for account, clues in likely_accounts(receipt)
    ]
    headers = ("Account", "Address", "Balance>", "Clues", "Next")
    return Grid("Likely accounts", headers, rows, empty="Nothing points to any account.")
