"""Debits, the queue of those held for review, and their authorizations."""

from collections.abc import Iterable, Iterator

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from accounts.admin.base import AccountJob, AccountRecordAdmin
from billing.models import Authorization, Debit, HeldDebit
from billing.operations.debits.autopay import release_debit
from billing.operations.debits.cancelling import cancel_debit
from billing.operations.debits.returning import return_debit
from billing.queries.balances import live_bills
from billing.queries.dues import due_from
from billing.rules.debits.codes import RETURN_CODES
from common.staff import fields
from common.staff.jobs import Done
from common.staff.lists import money_column
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Grid, Notice, Section, Tone, badge, link, list_url, money

_ROWS = 13
_TONES: dict[str, Tone] = {
    Debit.Status.HELD: "warning",
    Debit.Status.SCHEDULED: "active",
    Debit.Status.PAID: "active",
    Debit.Status.FILED: "good",
    Debit.Status.RETURNED: "bad",
}


class _DebitJob(AccountJob[Debit]):
    def done(self, message: str) -> Done:
        """One that has left the queue has no page there."""
        return Done(message, list_url(HeldDebit) if isinstance(self.target, HeldDebit) else "")


class Release(_DebitJob):
    title = "Release"
    permission = "billing.change_helddebit"
    explanation = "If the bill is wrong, correct it instead: autopay will follow the new bill."

    reason = fields.reason("Why the amount is right")

    @classmethod
    def applies_to(cls, target: Debit) -> bool:
        return target.status == Debit.Status.HELD

    def perform(self, reason: str) -> Done:
        release_debit(self.target, reason=reason, actor=self.actor, today=self.today)
        return self.done("Released. It takes no more than is still owed.")


class Cancel(_DebitJob):
    title = "Cancel the debit"
    permission = "billing.change_debit"
    explanation = "Any payment that it made is reversed. Autopay goes on with the next bill."

    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Debit) -> bool:
        return target.is_unfiled

    def perform(self, reason: str) -> Done:
        cancel_debit(self.target, reason=reason, actor=self.actor, today=self.today)
        return self.done("Cancelled, and the customer will be told.")


class RecordReturn(_DebitJob):
    title = "Record a return"
    permission = "billing.add_bankresponse"
    explanation = "For a return that the bank reported some other way than in a file."

    code = forms.ChoiceField(
        choices=[("", ""), *((code, f"{code} {e.meaning}") for code, e in RETURN_CODES.items())]
    )

    @classmethod
    def applies_to(cls, target: Debit) -> bool:
        return target.status == Debit.Status.FILED

    def perform(self, code: str) -> str:
        return return_debit(self.target, code, actor=self.actor, today=self.today)


@admin.register(Debit)
class DebitAdmin(RecordAdmin):
    list_display: tuple[str, ...] = ("reference", "date", "account", "sum", "kind", "state")
    list_filter: tuple[str, ...] = ("status", "authorization__is_autopay", "account__utility")
    list_select_related = ("account__customer",)
    search_fields = (
        "account__number__exact",
        "account__customer__name",
        "payment__reference__exact",
        "entry__trace__exact",
    )
    search_help_text = "Account, name, payment reference or trace number"
    jobs = (Release, Cancel, RecordReturn)
    linked_by = ("entry__file",)
    sum = money_column("amount", "Amount")

    def kind(self, debit: Debit) -> str:
        return _kind(debit)

    def state(self, debit: Debit) -> str:
        return _state(debit)

    def sections(self, request: HttpRequest, record: Debit) -> Iterator[Section]:
        entry = getattr(record, "entry", None)
        yield Details(
            "Debit",
            {
                "Account": record.account,
                "State": _state(record),
                "Why": record.ending,
                "Amount": money(record.amount),
                "Announced": money(record.announced) if record.announced > record.amount else "",
                "For": record.bill,
                "Counts as paid by": record.date,
                "Drawn no sooner than": record.draw_date,
                "Held as over": money(record.held_over),
                "Released by": record.released_by,
                "Payment": record.payment,
            },
        )
        yield Details(
            "At the bank",
            {
                "Bank account": str(record.authorization.bank_account),
                "Authorization": record.authorization,
                "File": entry and entry.file,
                "Effective date": entry and entry.file.effective_date,
                "Trace number": entry and entry.trace,
            },
        )
        if record.status == Debit.Status.HELD:
            due = due_from(record.account, record.account.utility.today())
            yield Details("Now", {"Amount due": money(due.amount), "Plan": due.plan})
            yield Grid(
                "Bills",
                ("Bill", "To", "Usage>", "Estimated", "New charges>", "Other charges>"),
                [
                    (e, e.end_date, e.usage, e.estimated, money(e.total), money(e.other_charges))
                    for e in live_bills(record.account).reverse()[:_ROWS]
                ],
            )
        yield Grid(
            "Returns and changes",
            ("Read on", "Code", "Outcome"),
            [(e.date, link(e, e.code), e.outcome) for e in record.responses.order_by("pk")],
        )


@admin.register(HeldDebit)
class HeldDebitAdmin(DebitAdmin):
    list_display = ("reference", "date", "account", "sum", "limit")
    list_filter = ("account__utility",)
    ordering = ("date", "pk")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Debit]:
        debits: QuerySet[Debit] = super().get_queryset(request)
        return debits.filter(status=Debit.Status.HELD)

    @admin.display(description="Held as over")
    def limit(self, debit: Debit) -> str:
        return money(debit.held_over)


@admin.register(Authorization)
class AuthorizationAdmin(AccountRecordAdmin):
    list_display = ("date", "account", "bank_account", "is_autopay", "entry_class", "revoked_date")
    list_filter = ("is_autopay", ("revoked_date", admin.EmptyFieldListFilter), "account__utility")
    list_select_related = ("account__customer", "bank_account")

    def sections(self, request: HttpRequest, record: Authorization) -> Iterator[Section]:
        terms, *particulars = record.words.split("\n")
        yield Notice(terms, points=particulars)
        yield Details(
            "Authorization",
            {
                "Account": record.account,
                "Bank account now": str(record.bank_account),
                "Limit for one bill": money(record.cap),
                "Entry class": record.entry_class,
                "Given": record.given_at,
                "By": record.actor,
                "From": record.source,
                "Revoked on": record.revoked_date,
                "Why": record.revocation,
            },
        )
        yield debits_grid(record.debits.order_by("-pk")[:_ROWS])


def debits_grid(debits: Iterable[Debit]) -> Section:
    return Grid(
        "Bank debits",
        ("Debit", "Date", "Amount>", "Kind", "State"),
        [(link(e, e.reference), e.date, money(e.amount), _kind(e), _state(e)) for e in debits],
    )


def _kind(debit: Debit) -> str:
    return "Autopay" if debit.is_autopay else "Once"


def _state(debit: Debit) -> str:
    return badge(debit.get_status_display(), _TONES.get(debit.status, "plain"))
