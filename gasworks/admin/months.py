"""Closing and reopening months. It is here because its checklist reads the reports."""

from collections.abc import Iterator

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.http import urlencode

from billing.models import BillRun, Month, MonthEvent
from billing.operations.months import reopen_month
from billing.queries.months import closed_months, closing_balances, next_to_close, unfinished_runs
from billing.rules.chart import GL
from common.periods import Period, to_month
from common.staff import fields
from common.staff.jobs import Done, Job
from common.staff.records import RecordAdmin
from common.staff.sections import (
    Grid,
    Notice,
    Section,
    Tone,
    anchor,
    badge,
    list_url,
    money,
    page_url,
    show,
)
from gasworks.month_end import check_and_close, check_month
from tariffs.models import Utility
from tariffs.queries import utilities


class _CloseMonth(Job[None]):
    title = "Close a month"
    permission = "billing.close_month"
    is_one_transaction = False

    # The form names its month, so that one left open cannot close the month after.
    utility = forms.ModelChoiceField(utilities(), widget=forms.HiddenInput)
    month = forms.CharField(widget=forms.HiddenInput, required=False)
    reason = fields.reason(initial="Month end")

    def prepare(self) -> None:
        self._due = {each: days for each in utilities() if (days := next_to_close(each))}
        asked = (each for each in self._due if each.code == self.request.GET.get("utility"))
        self._chosen = next(asked, None) or min(self._due, key=self._due.__getitem__, default=None)
        if self._chosen:
            start = self._due[self._chosen].start
            self.initial = {"utility": self._chosen, "month": f"{start:%Y-%m}"}
            self.fields["reason"].label = f"Reason for closing {start:%B %Y} for {self._chosen}"

    def has_nothing_to_send(self) -> bool:
        return self._chosen is None

    def sections(self) -> Iterator[Section]:
        rows = [
            (
                anchor(f"?{urlencode({'utility': each.code})}", each),
                f"{days.start:%B %Y}",
                badge("Checked below", "active") if each == self._chosen else "",
            )
            for each, days in self._due.items()
        ]
        nothing = "There is no month to close: nothing is booked in any open month."
        yield Grid("Next to close", ("Utility", "Month", ""), rows, empty=nothing)
        if self._chosen:
            yield from _checklist(self._chosen, self._due[self._chosen])

    def perform(self, utility: Utility, month: str, reason: str) -> Done:
        days = to_month(month, "The month")
        closed = check_and_close(
            utility, days, reason=reason, actor=self.actor, today=utility.today()
        )
        return Done(f"Closed. The first open day is {closed.end_date}.", page_url(closed))


class _ReopenMonth(Job[Month]):
    title = "Reopen"
    permission = "billing.reopen_month"
    explanation = "It takes postings again. What has been booked in the next month stays there."

    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Month) -> bool:
        return closed_months().filter(utility=target.utility).last() == target

    def perform(self, reason: str) -> str:
        reopen_month(self.target, reason=reason, actor=self.actor)
        return "Reopened."


@admin.register(Month)
class MonthAdmin(RecordAdmin):
    list_display = ("month", "utility", "state", "when", "by", "reason")
    list_filter = ("utility",)
    ordering = ("-start_date", "utility")
    jobs = (_ReopenMonth,)
    list_jobs = (_CloseMonth,)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Month]:
        months: QuerySet[Month] = super().get_queryset(request)
        return months.select_related("utility").prefetch_related("events")

    def month(self, month: Month) -> str:
        return f"{month.start_date:%B %Y}"

    def state(self, month: Month) -> str:
        return badge("Closed", "good") if month.is_closed else badge("Reopened", "warning")

    def when(self, month: Month) -> str:
        return show(_last_event(month).recorded_at)

    def by(self, month: Month) -> str:
        return _last_event(month).actor

    def reason(self, month: Month) -> str:
        return _last_event(month).reason

    def sections(self, request: HttpRequest, record: Month) -> Iterator[Section]:
        if record.is_closed:
            yield Notice(f"Closed. Nothing more is booked before {record.end_date}.", "good")
        else:
            yield Notice("Reopened. The balances below are those of its last close.", "warning")
        yield Grid(
            "History",
            ("What", "When", "By", "Reason"),
            [(e.get_kind_display(), e.recorded_at, e.actor, e.reason) for e in record.events.all()],
        )
        kept = closing_balances(record)
        yield Grid(
            f"Closing balances, {record.utility.currency}",
            ("GL account", "Debit>", "Credit>"),
            [
                (gl.value, money(net) if net > 0 else "", money(-net) if net < 0 else "")
                for gl in GL
                if (net := kept.get(gl))
            ],
            empty="Every balance was zero.",
        )


def _last_event(month: Month) -> MonthEvent:
    return list(month.events.all())[-1]


def _checklist(utility: Utility, days: Period) -> Iterator[Section]:
    checklist = check_month(utility, days, utility.today())
    name = f"{days.start:%B %Y}, {utility}"
    if checklist.obstacles:
        yield Notice(f"{name}, cannot be closed yet.", "bad", checklist.obstacles)
    elif checklist.warnings:
        advice = f"{name}, can be closed. Whatever comes of these is then booked in the next month."
        yield Notice(advice, "warning", checklist.warnings)
    else:
        yield Notice(f"{name}, is ready to close.", "good")
    runs = unfinished_runs(utility, days).count()
    yield Grid(
        "Work left from the month",
        ("What", "Number>", ""),
        [
            (anchor(list_url(BillRun), "Runs not finished"), runs, _verdict(not runs, "bad")),
            *(
                (anchor(list_url(model), label), number, _verdict(not number, "warning"))
                for label, number, model in checklist.loose_ends
            ),
        ],
    )
    yield Grid(
        f"Reports against the ledger, {utility.currency}",
        ("Report", "Figure", "In the report>", "In the ledger>", ""),
        [
            (title, label, money(reported), money(ledger), _verdict(reported == ledger, "bad"))
            for title, (label, reported, ledger) in checklist.ties
        ],
    )


def _verdict(passes: bool, otherwise: Tone) -> str:
    if passes:
        return badge("OK", "good")
    return badge("Stops the close" if otherwise == "bad" else "Look first", otherwise)
